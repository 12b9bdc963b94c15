//! The `s` command and its flags.

use super::delimited::Purpose;
use super::regex::Modifiers;
use super::state::Parser;
use crate::diagnostics::{Fault, Result};
use crate::script::ast::{PrintTime, Substitution};
use crate::script::extension::Extension;

impl Parser<'_> {
    pub fn substitution(&mut self) -> Result<Substitution> {
        let delimiter = self.delimiter(Fault::UnterminatedSubstitution)?;
        let pattern = self.delimited(delimiter, Purpose::Regex);
        let parts = pattern
            .and_then(|pattern| Some((pattern, self.delimited(delimiter, Purpose::Replacement)?)));
        let (pattern, replacement) =
            parts.ok_or_else(|| self.scanner.error(Fault::UnterminatedSubstitution))?;
        let (pattern_span, replacement_span) = (pattern.span.clone(), replacement.span.clone());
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
                .error_in(replacement_span.clone(), Fault::NoSuchGroup(highest)));
        }
        if substitution.execute {
            self.allow_running_commands()?;
            self.refuse_values(pattern_span.start..replacement_span.end, "`s///e'")?;
        }
        Ok(substitution)
    }

    fn flags(&mut self, substitution: &mut Substitution) -> Result<Modifiers> {
        let start = self.scanner.at;
        let behaviour = *self.behaviour();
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
                    None | Some(b'\n' | b';') => {
                        self.scanner.command_end = Some(end_of_last);
                        break;
                    }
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
            self.note(Extension::NumberWithGlobal, start..end_of_last);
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
