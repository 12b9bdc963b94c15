//! A unified diff that `patch -p0` applies, made from two texts as they arrive.

use super::changes::{changes, has_unique_line};
use crate::codec::Decoder;
use crate::io::names::entry_of;
use crate::system::names::{path, with_slashes};
use crate::text::Locale;
use crate::text::display::{Palette, Shown, Style};
use imara_diff::{Hunk, InternedInput, Token};
use std::io::{self, IsTerminal};
use std::ops::Range;
use std::path::{Component, PathBuf};

const CONTEXT: u32 = 3;

/// `labels` are what to call the two texts.
pub fn unified(labels: [&[u8]; 2], old: &[u8], new: &[u8], locale: &Locale) -> Vec<u8> {
    let differ = Differ {
        texts: [old.to_vec(), new.to_vec()],
        ..Differ::new(locale)
    };
    [header(labels), differ.finish()].concat()
}

pub fn header(labels: [&[u8]; 2]) -> Vec<u8> {
    let mut out = Vec::new();
    for (marker, label) in ["--- ", "+++ "].into_iter().zip(labels) {
        let line = [marker.as_bytes(), label].concat();
        Palette::for_stream(&io::stdout()).paint(Style::Heading, &line, &mut out);
        out.push(b'\n');
    }
    out
}

/// After a difference, first only so many lines of each text are compared. They are in step again
/// if so many in a row are then the same. Larger numbers find a shorter diff now and then, and cost
/// more for each small change.
const NEAR_LINES: usize = 256;
const LINES_IN_STEP: u32 = 64;

/// It holds the hunks, and of the texts only the part from the last hunk that could still grow.
pub struct Differ {
    /// The old text and the new, for the caller to add to.
    pub texts: [Vec<u8>; 2],
    /// How many bytes of those are done with, and how many lines in all. What follows is the context
    /// of the next hunk.
    done: [usize; 2],
    lines_done: [u64; 2],
    /// The size of the two at which to compare all of them again. It doubles while one long hunk
    /// keeps growing, so that the time stays linear.
    next_size: usize,
    writer: HunkWriter,
    /// Set if a person is to read a diff of decoded text. For each side, how much of it that is.
    decoders: Option<Box<[(Decoder, usize); 2]>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Near,
    /// All that has come.
    Far,
    /// That, and no more is to come.
    End,
}

struct HunkWriter {
    out: Vec<u8>,
    palette: Palette,
    /// Set if a person reads it.
    shown_in: Option<Locale>,
}

impl Differ {
    pub fn new(locale: &Locale) -> Self {
        Self {
            texts: Default::default(),
            done: [0; 2],
            lines_done: [0; 2],
            next_size: 0,
            decoders: None,
            writer: HunkWriter {
                out: Vec::new(),
                palette: Palette::for_stream(&io::stdout()),
                shown_in: io::stdout().is_terminal().then(|| locale.clone()),
            },
        }
    }

    /// Only a terminal gets that, since `patch` needs the bytes.
    pub fn show_as_text(&mut self) {
        self.decoders = self.writer.shown_in.is_some().then(Box::default);
    }

    /// Decodes what has been added to the texts. Malformed ones never come this far.
    fn decode(&mut self, is_last: bool) {
        let decoders = self.decoders.iter_mut().flat_map(|both| both.iter_mut());
        for ((decoder, length), text) in decoders.zip(&mut self.texts) {
            let raw = text.split_off(*length);
            let _ = decoder.decode(&raw, is_last, text);
            decoder.forget_line_ends();
        }
    }

    /// Writes the hunks that no further text can change, and drops what they cover. If the texts
    /// `correspond`, each ends at about the same place of the edit, which a long change needs.
    pub fn advance(&mut self, correspond: bool) {
        self.decode(false);
        while self.compare(Reach::Near) {}
        if correspond && self.size() >= self.next_size {
            self.compare(Reach::Far);
            self.next_size = 2 * self.size();
        }
        for (text, done) in self.texts.iter_mut().zip(&mut self.done) {
            text.drain(..std::mem::take(done));
        }
        let decoders = self.decoders.iter_mut().flat_map(|both| both.iter_mut());
        (decoders.zip(&self.texts)).for_each(|((_, length), text)| *length = text.len());
    }

    /// All the hunks.
    pub fn finish(mut self) -> Vec<u8> {
        self.advance(false);
        self.decode(true);
        self.compare(Reach::End);
        self.writer.out
    }

    fn size(&self) -> usize {
        self.texts[0].len() + self.texts[1].len() - self.done[0] - self.done[1]
    }

    /// Returns whether it has written a hunk.
    fn compare(&mut self, reach: Reach) -> bool {
        self.pass_common_start();
        let [old, new] = [0, 1].map(|side| {
            let text = &self.texts[side][self.done[side]..];
            let end = match reach {
                Reach::Near => memchr::memchr_iter(b'\n', text).take(NEAR_LINES).last(),
                Reach::Far => memchr::memrchr(b'\n', text),
                Reach::End => return text,
            };
            &text[..end.map_or(0, |end| end + 1)]
        });
        // With one side still to come, there is nothing to find.
        if reach != Reach::End && (old.starts_with(new) || new.starts_with(old)) {
            return false;
        }
        let lines = InternedInput::new(old, new);
        let mut hunks = changes(&lines);
        // An empty hunk at the end gives the last real one something to be near.
        let ends = [&lines.before, &lines.after].map(|side| side.len() as u32..side.len() as u32);
        hunks.push(Hunk {
            before: ends[0].clone(),
            after: ends[1].clone(),
        });
        let gap = |pair: &[Hunk]| pair[1].before.start - pair[0].before.end;
        let settled = match reach {
            // Lines that repeat are the same at more than one offset, and so prove nothing.
            Reach::Near => hunks.windows(2).position(|pair| {
                gap(pair) >= LINES_IN_STEP
                    && has_unique_line(&lines, pair[0].before.end..pair[1].before.start)
            }),
            Reach::Far => hunks.windows(2).rposition(|pair| gap(pair) > 2 * CONTEXT),
            Reach::End => hunks.len().checked_sub(2),
        };
        let Some(last) = settled else { return false };
        for group in hunks[..=last].chunk_by(|a, b| b.before.start - a.before.end <= 2 * CONTEXT) {
            self.writer.write(group, &lines, self.lines_done);
        }
        // The next hunk has come out of where the texts were cut, so it is to be found afresh.
        let next = &hunks[last + 1];
        for (side, (lines_of_side, start)) in [
            (&lines.before, next.before.start),
            (&lines.after, next.after.start),
        ]
        .into_iter()
        .enumerate()
        {
            let passed = &lines_of_side[..start.saturating_sub(CONTEXT) as usize];
            self.done[side] += passed
                .iter()
                .map(|&line| lines.interner[line].len())
                .sum::<usize>();
            self.lines_done[side] += passed.len() as u64;
        }
        true
    }

    /// Most of most texts is unchanged, and comparing bytes is far quicker than comparing lines.
    fn pass_common_start(&mut self) {
        const PIECE: usize = 64;
        let [old, new] = [0, 1].map(|side| &self.texts[side][self.done[side]..]);
        let pairs = old.chunks_exact(PIECE).zip(new.chunks_exact(PIECE));
        let common = PIECE * pairs.take_while(|(old, new)| old == new).count();
        if let Some(end) = memchr::memrchr_iter(b'\n', &old[..common]).nth(CONTEXT as usize) {
            let count = memchr::memchr_iter(b'\n', &old[..=end]).count() as u64;
            (self.done, self.lines_done) = (
                self.done.map(|done| done + end + 1),
                self.lines_done.map(|done| done + count),
            );
        }
    }
}

impl HunkWriter {
    /// Writes changes that share their context. `dropped` lines come before each side of `lines`.
    fn write(&mut self, group: &[Hunk], lines: &InternedInput<&[u8]>, dropped: [u64; 2]) {
        let (first, last) = (&group[0], &group[group.len() - 1]);
        let lead = first.before.start.min(CONTEXT);
        let trail = (lines.before.len() as u32 - last.before.end).min(CONTEXT);
        let before = line_range(
            dropped[0],
            first.before.start - lead..last.before.end + trail,
        );
        let after = line_range(dropped[1], first.after.start - lead..last.after.end + trail);
        let heading = format!("@@ -{before} +{after} @@");
        (self.palette).paint(Style::Note, heading.as_bytes(), &mut self.out);
        self.out.push(b'\n');
        let mut write = |sign, style, side: &[Token], range: Range<u32>| {
            for &line in &side[range.start as usize..range.end as usize] {
                self.write_line(sign, style, lines.interner[line]);
            }
        };
        let mut at = first.before.start - lead;
        for hunk in group {
            write(b' ', None, &lines.before, at..hunk.before.start);
            write(
                b'-',
                Some(Style::Failure),
                &lines.before,
                hunk.before.clone(),
            );
            write(b'+', Some(Style::Success), &lines.after, hunk.after.clone());
            at = hunk.before.end;
        }
        write(b' ', None, &lines.before, at..at + trail);
    }

    fn write_line(&mut self, sign: u8, style: Option<Style>, line: &[u8]) {
        let mut signed = [&[sign], line.strip_suffix(b"\n").unwrap_or(line)].concat();
        if let Some(locale) = &self.shown_in {
            signed = harmless(&signed, locale);
        }
        match style {
            Some(style) => self.palette.paint(style, &signed, &mut self.out),
            None => self.out.extend(signed),
        }
        self.out.push(b'\n');
        if !line.ends_with(b"\n") {
            self.out.extend(b"\\ No newline at end of file\n");
        }
    }
}

/// A line that cannot drive the terminal. Its tabs stay.
fn harmless(line: &[u8], locale: &Locale) -> Vec<u8> {
    let pieces = line.split(|&byte| byte == b'\t');
    pieces
        .map(|piece| Shown::new(piece, locale).bytes)
        .collect::<Vec<_>>()
        .join(&b'\t')
}

fn line_range(dropped: u64, lines: Range<u32>) -> String {
    let before = dropped + u64::from(lines.start);
    match lines.len() {
        0 => format!("{before},0"),
        1 => (before + 1).to_string(),
        count => format!("{},{count}", before + 1),
    }
}

/// `patch` refuses names that leave the working folder, and needs odd ones quoted as in C.
pub fn header_name(name: &[u8]) -> Vec<u8> {
    let leaves = path(name)
        .components()
        .any(|part| matches!(part, Component::RootDir | Component::ParentDir));
    let here = leaves.then(|| path(b".").canonicalize().ok()).flatten();
    let inside = here.and_then(|here| entry_of(name).strip_prefix(here).map(PathBuf::from).ok());
    let name = with_slashes(
        (inside.as_ref()).map_or(name, |inside| inside.as_os_str().as_encoded_bytes()),
    );
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"\"\\".contains(&byte);
    if name.iter().copied().all(is_plain) {
        return name;
    }
    let escape = |&byte: &u8| {
        if is_plain(byte) || byte == b' ' {
            char::from(byte).into()
        } else {
            format!("\\{byte:03o}")
        }
    };
    format!("\"{}\"", name.iter().map(escape).collect::<String>()).into()
}
