//! The `s` command and its flags.

use super::delimited::Purpose;
use super::parser::Parser;
use super::regex::Modifiers;
use super::replacement::Part;
use super::{Extension, PrintTime, Substitution};
use crate::error::{Fault, Result};
use bre::trace::Meaning;

impl Parser<'_> {
    pub fn substitution(&mut self) -> Result<Substitution> {
        let delimiter = self.delimiter(Fault::UnterminatedSubstitution)?;
        let pattern = self.delimited(delimiter, Purpose::Regex);
        let parts = pattern
            .and_then(|pattern| Some((pattern, self.delimited(delimiter, Purpose::Replacement)?)));
        let (pattern, replacement) =
            parts.ok_or_else(|| self.scanner.error(Fault::UnterminatedSubstitution))?;
        let replacement_span = replacement.span.clone();
        let mut substitution = Substitution {
            replacement: self.replacement(replacement)?,
            ..Substitution::default()
        };
        let modifiers = self.flags(&mut substitution)?;
        substitution.regex = self.compile_regex(pattern, modifiers, false)?;

        substitution.ignores_case_of_last = substitution.regex.is_none()
            && modifiers.ignore_case
            && self.behaviour().modifies_empty_regex;

        let highest = substitution.replacement.groups_used - 1;
        let lacks_group = substitution
            .regex
            .is_some_and(|id| self.script.regexes[id].regex.group_count() < highest);
        if lacks_group && self.behaviour().rejects_likely_slips {
            return Err(self
                .scanner
                .error_in(replacement_span, Fault::NoSuchGroup(highest)));
        }
        if substitution.execute {
            self.allow_running_commands()?;
        }
        substitution.byte_swap = self.byte_swap(&substitution);
        Ok(substitution)
    }

    fn byte_swap(&self, substitution: &Substitution) -> Option<(u8, u8)> {
        let regex = &self.script.regexes[substitution.regex?].regex;
        let &[from] = regex.pattern() else {
            return None;
        };
        let [
            Part {
                literal,
                group: None,
                ..
            },
        ] = &substitution.replacement.parts[..]
        else {
            return None;
        };
        let &[to] = &literal[..] else { return None };
        let is_plain = from.is_ascii()
            && !regex.options().ignore_case
            && regex.options().record_separator.is_none()
            && regex
                .tokens()
                .iter()
                .all(|token| token.meaning == Meaning::Literal)
            && self.script.settings.locale.ascii_stands_alone();
        (is_plain && substitution.global && substitution.occurrence.is_none()).then_some((from, to))
    }

    fn flags(&mut self, substitution: &mut Substitution) -> Result<Modifiers> {
        let start = self.scanner.at;
        let behaviour = self.behaviour();
        let mut modifiers = Modifiers::default();
        let mut end_of_last = start;
        while !self.at_unseparated_end() {
            let is_flag = self
                .scanner
                .peek()
                .is_some_and(|byte| byte.is_ascii_alphanumeric() && byte != b'w');
            if is_flag && self.scanner.at > end_of_last {
                self.note(Extension::BlankBeforeFlag, end_of_last..self.scanner.at);
            }
            if self
                .scanner
                .peek()
                .is_some_and(|byte| byte.is_ascii_digit())
            {
                self.occurrence(substitution)?;
            } else {
                match self.scanner.next() {
                    None | Some(b'\n' | b';') => break,
                    Some(b'\r') if self.scanner.next() == Some(b'\n') => break,
                    Some(b'g')
                        if substitution.global
                            && (!behaviour.accepts_repeated_flags
                                || behaviour.global_excludes_number) =>
                    {
                        return Err(self.scanner.error(Fault::RepeatedFlag('g')));
                    }
                    Some(b'g') => substitution.global = true,
                    Some(b'p')
                        if substitution.print.is_some() && !behaviour.accepts_repeated_flags =>
                    {
                        return Err(self.scanner.error(Fault::RepeatedFlag('p')));
                    }
                    Some(b'p') => substitution.print = Some(PrintTime::AtEnd),
                    Some(b'i') => modifiers.ignore_case = true,
                    Some(b'w') => {
                        substitution.write = Some(self.written_file()?);
                        break;
                    }
                    Some(flag @ (b'I' | b'm' | b'M' | b'e'))
                        if behaviour.gnu_extensions
                            || flag == b'I' && behaviour.common_extensions =>
                    {
                        self.note(Extension::Flag(flag), self.scanner.last());
                        modifiers.ignore_case |= flag == b'I';
                        modifiers.multi_line |= matches!(flag, b'm' | b'M');
                        if flag == b'e' && !std::mem::replace(&mut substitution.execute, true) {
                            substitution.print =
                                substitution.print.and(Some(PrintTime::BeforeExecuting));
                        }
                    }
                    Some(_) => return Err(self.scanner.error(Fault::UnknownFlag)),
                }
            }
            end_of_last = self.scanner.at;
        }
        if substitution.global && substitution.occurrence.is_some() {
            if behaviour.global_excludes_number {
                return Err(self.scanner.error(Fault::RepeatedNumber));
            }
            self.note(Extension::NumberWithGlobal, start..start + 2);
        }
        Ok(modifiers)
    }

    fn occurrence(&mut self, substitution: &mut Substitution) -> Result<()> {
        if substitution.occurrence.is_some() {
            self.scanner.next();
            return Err(self.scanner.error(Fault::RepeatedNumber));
        }
        substitution.occurrence = Some(self.scanner.number()).filter(|&number| number > 0);
        substitution
            .occurrence
            .map(drop)
            .ok_or_else(|| self.scanner.error(Fault::ZeroOccurrence))
    }
}
