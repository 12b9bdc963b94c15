//! Edits one small file in memory, on any thread, with no effect that others could see.

use super::worker::{LARGEST_INPUT, Origin, Worker};
use crate::codec::{Census, Decoder, Encoder};
use crate::compile::{Piece, Program};
use crate::io::{Operand, Remark, StreamSettings, is_off_limits, remark_on_binary, remarks_on};
use crate::run::coverage::Coverage;
use crate::run::settings::RunSettings;
use crate::script::is_standard_stream;
use crate::system::{Access, Status, files, streams};
use std::fs::File;
use std::mem::take;

/// An operand that threads can share.
#[derive(Clone)]
pub struct Input {
    pub name: Vec<u8>,
    pub is_found: bool,
}

impl Input {
    pub fn of(operand: &Operand<'_>) -> Option<Self> {
        Some(Self {
            name: operand.file_name()?.to_vec(),
            is_found: matches!(operand, Operand::Found(_)),
        })
    }

    pub fn into_operand<'a>(self) -> Operand<'a> {
        if self.is_found {
            Operand::Found(self.name)
        } else {
            Operand::Named(self.name)
        }
    }
}

pub enum Verdict<'v> {
    /// A walk has found it, and it is not to be edited.
    LeftOut(Option<Remark>),
    Edited(Box<EditedFile<'v>>),
}

pub struct EditedFile<'e> {
    pub file: File,
    pub status: Status,
    /// What it holds, and what it would.
    pub texts: [&'e [u8]; 2],
    pub coverage: Coverage,
    pub remarks: Vec<Remark>,
}

pub struct FileEditor<'e> {
    worker: Option<Worker<'e>>,
    settings: &'e StreamSettings,
    /// The file's bytes, which lie at the start, and its result. Then the same two as clean text.
    raw: [Vec<u8>; 2],
    clean: [Vec<u8>; 2],
}

impl<'e> FileEditor<'e> {
    pub fn new(program: &'e Program<'e>, run: RunSettings, settings: &'e StreamSettings) -> Self {
        Self {
            worker: Worker::new(program, Piece::File, run),
            settings,
            raw: Default::default(),
            clean: Default::default(),
        }
    }

    /// `None` if there is anything unusual about it.
    pub fn edit(&mut self, Input { name, is_found }: &Input) -> Option<Verdict<'_>> {
        let is_plain = |file: &Status| file.is_regular() && file.length <= LARGEST_INPUT as u64;
        // Even opening a FIFO or a device can have an effect, and where a link leads can change.
        if !is_found {
            (files::status_of_entry(name).ok())
                .filter(|file| is_plain(file) && !is_standard_stream(name))?;
        }
        let file = files::open(name, Access::ReadAtOnce).ok()?;
        let status = files::status(&file).ok().filter(is_plain)?;
        if *is_found && is_off_limits(&status, self.settings) {
            return Some(Verdict::LeftOut(None));
        }
        let (length, [old, new]) = (status.length as usize, &mut self.raw);
        // Asking for a byte more shows whether it has grown.
        old.resize(old.len().max(length + 1), 0);
        (streams::read(&file, &mut old[..=length]).ok()? == length).then_some(())?;

        let (form, text, text_length, result) = if self.settings.as_text {
            let (mut decoder, [text, result]) = (Decoder::default(), &mut self.clean);
            text.clear();
            decoder.decode(&old[..length], true, text).ok()?;
            let length = text.len();
            (Some(decoder.uniform_form()), text, length, result)
        } else {
            (None, old, length, new)
        };
        if *is_found && memchr::memchr(0, &text[..text_length]).is_some() {
            let remark = remark_on_binary(&text[..text_length]);
            return Some(Verdict::LeftOut(
                remark.filter(|_| self.settings.makes_remarks),
            ));
        }
        let form = match form {
            // Mixed line ends are left to the main thread.
            Some(uniform) => Some(uniform?),
            None => None,
        };
        let origin = Origin {
            file_name: &name[..].into(),
            within: None,
        };
        // The reader may put a delimiter in the byte after the text.
        let edited = (self.worker.as_mut()?).edit(text, 0..text_length, &origin, take(result))?;
        *result = edited.text;
        if let Some(form) = form {
            let (mut encoder, new) = (Encoder::default(), &mut self.raw[1]);
            new.clear();
            encoder.begin(form);
            encoder.encode(&self.clean[1], new).ok()?;
            encoder.finish(true, new).ok()?;
        }
        let texts = [&self.raw[0][..length], &self.raw[1]];
        Some(Verdict::Edited(Box::new(EditedFile {
            file,
            status,
            texts,
            coverage: edited.coverage,
            remarks: self.remarks(texts),
        })))
    }

    fn remarks(&self, [old, new]: [&[u8]; 2]) -> Vec<Remark> {
        if !self.settings.makes_remarks {
            return Vec::new();
        }
        let mut remarks = remarks_on(old);
        if remarks.contains(&Remark::Crlf)
            && old != new
            && Census::of(new).is_mixed()
            && !Census::of(old).is_mixed()
        {
            remarks.push(Remark::MixedByEdit);
        }
        remarks
    }
}
