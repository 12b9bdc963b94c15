//! A unified diff that `patch -p0` applies, made from two texts as they arrive.

use crate::io::names::{entry_of, path};
use crate::text::Locale;
use crate::text::display::{Palette, Shown, Style};
use imara_diff::{Algorithm, Diff, Hunk, InternedInput, Token};
use std::io::{self, IsTerminal};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, PathBuf};

const CONTEXT: u32 = 3;

/// `labels` are what to call the two texts.
pub fn unified(labels: [&[u8]; 2], old: &[u8], new: &[u8], locale: &Locale) -> Vec<u8> {
    let differ = Differ {
        old: old.to_vec(),
        new: new.to_vec(),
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

/// It holds the hunks, and of the texts only the part from the last hunk that could still grow.
pub struct Differ {
    /// The parts that are still needed, for the caller to add to. Each begins with the context of
    /// the next hunk.
    pub old: Vec<u8>,
    pub new: Vec<u8>,
    /// How many lines of each have been dropped.
    dropped: [u64; 2],
    /// The size of the two at which to compare them again. It doubles while one long hunk keeps
    /// growing, so that the time stays linear.
    next_size: usize,
    writer: HunkWriter,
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
            old: Vec::new(),
            new: Vec::new(),
            dropped: [0; 2],
            next_size: 0,
            writer: HunkWriter {
                out: Vec::new(),
                palette: Palette::for_stream(&io::stdout()),
                shown_in: io::stdout().is_terminal().then(|| locale.clone()),
            },
        }
    }

    /// Writes the hunks that no further text can change, and drops what they cover.
    pub fn advance(&mut self) {
        if self.old.len() + self.new.len() >= self.next_size {
            self.compare(false);
            self.next_size = 2 * (self.old.len() + self.new.len());
        }
    }

    /// All the hunks.
    pub fn finish(mut self) -> Vec<u8> {
        self.compare(true);
        self.writer.out
    }

    fn compare(&mut self, is_final: bool) {
        self.drop_common_start();
        let whole = |text: &[u8]| match memchr::memrchr(b'\n', text) {
            _ if is_final => text.len(),
            end => end.map_or(0, |end| end + 1),
        };
        let (old, new) = (&self.old[..whole(&self.old)], &self.new[..whole(&self.new)]);
        // With one side still to come, there is nothing to find.
        if !is_final && (old.starts_with(new) || new.starts_with(old)) {
            return;
        }
        let lines = InternedInput::new(old, new);
        let hunks: Vec<Hunk> = Diff::compute(Algorithm::Myers, &lines).hunks().collect();
        let is_near = |end: u32, start: u32| start - end <= 2 * CONTEXT;
        let ends = [lines.before.len() as u32, lines.after.len() as u32];
        let mut kept_from = ends;
        for group in hunks.chunk_by(|a, b| is_near(a.before.end, b.before.start)) {
            if !is_final && is_near(group[group.len() - 1].before.end, ends[0]) {
                kept_from = [group[0].before.start, group[0].after.start];
            } else {
                self.writer.write(group, &lines, self.dropped);
            }
        }
        let counts = kept_from.map(|line| line.saturating_sub(CONTEXT) as usize);
        let length = |side: &[Token]| side.iter().map(|&line| lines.interner[line].len()).sum();
        let lengths = [
            length(&lines.before[..counts[0]]),
            length(&lines.after[..counts[1]]),
        ];
        self.drop(lengths, counts);
    }

    /// Most of most texts is unchanged, and comparing bytes is far quicker than comparing lines.
    fn drop_common_start(&mut self) {
        const PIECE: usize = 256;
        let pairs = self
            .old
            .chunks_exact(PIECE)
            .zip(self.new.chunks_exact(PIECE));
        let common = PIECE * pairs.take_while(|(old, new)| old == new).count();
        let mut ends = memchr::memrchr_iter(b'\n', &self.old[..common]);
        if let Some(end) = ends.nth(CONTEXT as usize) {
            let count = memchr::memchr_iter(b'\n', &self.old[..=end]).count();
            self.drop([end + 1; 2], [count; 2]);
        }
    }

    fn drop(&mut self, lengths: [usize; 2], lines: [usize; 2]) {
        self.old.drain(..lengths[0]);
        self.new.drain(..lengths[1]);
        self.dropped = [0, 1].map(|side| self.dropped[side] + lines[side] as u64);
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
    let here = std::env::current_dir().ok().filter(|_| leaves);
    let inside = here.and_then(|here| entry_of(name).strip_prefix(here).map(PathBuf::from).ok());
    let name = inside
        .as_ref()
        .map_or(name, |inside| inside.as_os_str().as_bytes());
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"\"\\".contains(&byte);
    if name.iter().copied().all(is_plain) {
        return name.to_vec();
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
