//! `--debug`, in GNU sed's format down to its spacing. Each method returns the text to print.

use crate::script::{
    Action, Address, Command, CommandId, RangeEnd, RegexId, RegexRef, Replacement, Script,
    Selector, Substitution, Transliteration,
};
use crate::text::Case;
use std::io::Write;

pub struct Debugger<'a> {
    script: &'a Script,
    /// The same, as it is to be shown.
    listing: &'a Script,
    /// The blocks opened and not closed among the commands shown so far.
    depth: usize,
}

impl<'a> Debugger<'a> {
    pub fn new(script: &'a Script) -> Self {
        Self::with_listing(script, script)
    }

    pub fn with_listing(script: &'a Script, listing: &'a Script) -> Self {
        Self {
            script,
            listing,
            depth: 0,
        }
    }

    pub fn program(&mut self) -> Vec<u8> {
        let mut out = b"SED PROGRAM:\n".to_vec();
        for command in &self.listing.commands {
            out.extend(self.describe("  ", command));
        }
        out
    }

    pub fn input(&self, file: &[u8], line: u64, pattern: &[u8]) -> Vec<u8> {
        let file = if file == b"-" { b"STDIN" } else { file };
        [
            b"INPUT:   '",
            file,
            format!("' line {line}\n").as_bytes(),
            &space("PATTERN: ", pattern),
        ]
        .concat()
    }

    pub fn command(&mut self, id: CommandId) -> Vec<u8> {
        self.describe("COMMAND: ", &self.listing.commands[id])
    }

    /// The groups of the first match of an `s` that is about to run, up to the first unset one.
    pub fn first_match(
        &self,
        id: CommandId,
        last_regex: Option<RegexId>,
        pattern: &[u8],
    ) -> Vec<u8> {
        let Action::Substitute(substitution) = &self.script.commands[id].action else {
            return Vec::new();
        };
        let regex = substitution
            .regex
            .or(last_regex)
            .map(|id| &self.script.regexes[id].regex);
        let Some(Ok(Some(groups))) = regex.map(|regex| regex.captures(pattern)) else {
            return Vec::new();
        };
        let mut out = b"MATCHED REGEX REGISTERS\n".to_vec();
        for (number, span) in groups.into_iter().map_while(|group| group).enumerate() {
            let heading = format!("  regex[{number}] = {}-{} '", span.start, span.end);
            out.extend([heading.as_bytes(), &pattern[span], b"'\n"].concat());
        }
        out
    }

    /// The spaces that a command may have changed.
    pub fn effect(&self, id: CommandId, pattern: &[u8], hold: &[u8]) -> Vec<u8> {
        match self.script.commands[id].action {
            Action::Exchange => [space("PATTERN: ", pattern), space("HOLD:    ", hold)].concat(),
            Action::Get | Action::Hold | Action::HoldAppend => space("HOLD:    ", hold),
            Action::DeleteFirstLine
            | Action::GetAppend
            | Action::Next
            | Action::NextAppend
            | Action::Substitute(_)
            | Action::Transliterate(_)
            | Action::Zap => space("PATTERN: ", pattern),
            _ => Vec::new(),
        }
    }

    pub fn end_of_cycle(&self) -> Vec<u8> {
        b"END-OF-CYCLE:\n".to_vec()
    }

    fn describe(&mut self, heading: &str, command: &Command) -> Vec<u8> {
        if let Action::BlockEnd = command.action {
            self.depth = self.depth.saturating_sub(1);
        }
        let mut out = [heading, &"  ".repeat(self.depth)].concat().into_bytes();
        match command.selector {
            Selector::Always => {}
            Selector::One(address) => self.address(RangeEnd::At(address), &mut out),
            Selector::Range(first, end) => {
                self.address(RangeEnd::At(first), &mut out);
                out.push(b',');
                self.address(end, &mut out);
            }
        }
        out.extend(command.negated.then_some(b'!'));
        out.extend((command.selector != Selector::Always || command.negated).then_some(b' '));
        out.push(self.script.fragments[command.place.fragment].text[command.place.span.start]);
        self.arguments(&command.action, &mut out);
        out.push(b'\n');
        if let Action::BlockStart { .. } = command.action {
            self.depth += 1;
        }
        out
    }

    fn address(&self, address: RangeEnd, out: &mut Vec<u8>) {
        let _ = match address {
            RangeEnd::At(Address::Line(number)) => write!(out, "{number}"),
            RangeEnd::At(Address::Every { first, step }) => write!(out, "{first}~{step}"),
            RangeEnd::At(Address::Last) => write!(out, "$"),
            RangeEnd::LinesLater(0) | RangeEnd::NextMultiple(0) => write!(out, "[ADDR-NULL]"),
            RangeEnd::LinesLater(count) => write!(out, "+{count}"),
            RangeEnd::NextMultiple(step) => write!(out, "~{step}"),
            RangeEnd::At(Address::Regex(regex)) => {
                self.regex(regex, out);
                out.write_all(&self.modifiers(regex).to_ascii_uppercase())
            }
        };
    }

    fn regex(&self, regex: RegexRef, out: &mut Vec<u8>) {
        let pattern = regex.map_or(&[][..], |id| self.script.regexes[id].regex.pattern());
        let pieces: Vec<_> = pattern.split(|&byte| byte == b'/').map(escaped).collect();
        out.extend([b"/", &pieces.join(&br"\/"[..])[..], b"/"].concat());
    }

    fn modifiers(&self, regex: RegexRef) -> Vec<u8> {
        let options = regex.map(|id| self.script.regexes[id].regex.options());
        let flags = options.map(|options| {
            [
                options.ignore_case.then_some(b'i'),
                options.multi_line.then_some(b'm'),
            ]
        });
        flags.into_iter().flatten().flatten().collect()
    }

    fn arguments(&self, action: &Action, out: &mut Vec<u8>) {
        let mut spaced = |argument: &[u8]| out.extend([b" ", argument].concat());
        match action {
            Action::Jump { label, .. } if !label.is_empty() => spaced(label),
            Action::Execute(text) | Action::ReadFile(text) | Action::PrependFile(text) => {
                spaced(text)
            }
            Action::ReadLine(file) => spaced(&self.script.line_files[*file]),
            Action::List {
                width: Some(number),
            }
            | Action::Quit {
                status: Some(number),
                ..
            } => {
                spaced(number.to_string().as_bytes());
            }
            Action::Label(label) => out.extend(label),
            Action::Append(text) | Action::Insert(text) | Action::Change(text) => {
                out.extend([b"\\", &text[..]].concat())
            }
            Action::Write(file) | Action::WriteFirstLine(file) => {
                out.extend(&self.script.written_files[*file])
            }
            Action::Substitute(substitution) => self.substitution(substitution, out),
            Action::Transliterate(map) => self.transliteration(map, out),
            _ => {}
        }
    }

    fn substitution(&self, substitution: &Substitution, out: &mut Vec<u8>) {
        self.regex(substitution.regex, out);
        replacement(&substitution.replacement, out);
        out.push(b'/');
        out.extend(self.modifiers(substitution.regex));
        let flags = [
            (substitution.global, b'g'),
            (substitution.execute, b'e'),
            (substitution.print.is_some(), b'p'),
        ];
        out.extend(
            flags
                .iter()
                .filter(|(is_set, _)| *is_set)
                .map(|(_, flag)| flag),
        );
        if let Some(number) = substitution.occurrence {
            out.extend(number.to_string().bytes());
        }
        if let Some(file) = substitution.write {
            out.extend([b"w", &self.script.written_files[file][..]].concat());
        }
    }

    /// In a single-byte locale GNU sed shows its table: in order, and only what changes.
    fn transliteration(&self, map: &Transliteration, out: &mut Vec<u8>) {
        let locale = &self.script.settings.locale;
        let mut pairs: Vec<_> = map
            .pairs(locale)
            .map(|(from, to)| (from.bytes, to.bytes))
            .collect();
        if !locale.is_multibyte() {
            let table: std::collections::BTreeMap<_, _> = pairs.into_iter().collect();
            pairs = table.into_iter().filter(|(from, to)| from != to).collect();
        }
        let (from, to): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        out.extend([b"/", &from.concat()[..], b"/", &to.concat(), b"/"].concat());
    }
}

fn replacement(replacement: &Replacement, out: &mut Vec<u8>) {
    let mut conversion = (None, None);
    for part in &*replacement.parts {
        if std::mem::replace(&mut conversion, (part.case, part.first_case))
            != (part.case, part.first_case)
        {
            out.extend(match conversion {
                (_, Some(Case::Upper)) => br"\u",
                (_, Some(Case::Lower)) => br"\l",
                (Some(Case::Upper), _) => br"\U",
                (Some(Case::Lower), _) => br"\L",
                (None, None) => br"\E",
            });
        }
        out.extend_from_slice(&part.literal);
        match part.group {
            Some(0) => out.push(b'&'),
            Some(number) => out.extend([b'\\', b'0' + number as u8]),
            None => {}
        }
    }
}

fn space(heading: &str, text: &[u8]) -> Vec<u8> {
    [heading.as_bytes(), &escaped(text), b"\n"].concat()
}

fn escaped(text: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    for &byte in text {
        match b"\\\x07\x0C\n\r\t\x0B"
            .iter()
            .position(|&special| special == byte)
        {
            Some(index) => out.extend([b'\\', b"\\afnrtv"[index]]),
            None if matches!(byte, b' '..=b'~') => out.push(byte),
            // GNU sed shows a byte above 127 as a negative number of 32 bits.
            None => drop(write!(out, "\\o{:03o}", i32::from(byte.cast_signed()))),
        }
    }
    out
}
