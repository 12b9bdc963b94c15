//! The addresses before a command.

use super::delimited::Purpose;
use super::regex::Modifiers;
use super::state::Parser;
use crate::diagnostics::{Fault, Result};
use crate::script::ast::{Address, RangeEnd, Selector};
use crate::script::extension::Extension;

impl Parser<'_> {
    pub fn selector(&mut self) -> Result<Selector> {
        let start = self.scanner.at;
        let first = match self.address()? {
            None => return Ok(Selector::Always),
            Some(RangeEnd::At(address)) => Some(address),
            // GNU sed takes `+0` and `~0` for no address at all.
            Some(RangeEnd::LinesLater(0) | RangeEnd::NextMultiple(0))
                if self.behaviour().gnu_extensions =>
            {
                None
            }
            Some(_) => return Err(self.scanner.error(Fault::RelativeFirstAddress)),
        };
        let first_end = self.scanner.at;
        self.scanner.peek_nonblank();
        if !self.scanner.eat(b',') {
            return Ok(first.map_or(Selector::Always, Selector::One));
        }
        if first == Some(Address::Line(0)) {
            self.note(Extension::ZeroAddress, start..first_end);
        }
        let comma = self.scanner.last();
        self.scanner.peek_nonblank();
        if self.scanner.at > comma.end || self.scanner.is_blank_before(comma.start) {
            self.note(Extension::BlankBesideComma, comma);
        }
        let Some(end) = self.address()? else {
            self.scanner.next();
            return Err(self.scanner.error(Fault::UnexpectedComma));
        };
        Ok(Selector::Range(
            first.unwrap_or(Address::Every { first: 1, step: 1 }),
            end,
        ))
    }

    fn address(&mut self) -> Result<Option<RangeEnd>> {
        let start = self.scanner.at;
        let behaviour = *self.behaviour();
        let address = match self.scanner.peek() {
            Some(b'/' | b'\\') => self.regex_address()?,
            Some(b'0'..=b'9') => self.line_address(),
            Some(b'$') => {
                self.scanner.next();
                Address::Last
            }
            Some(sign @ (b'+' | b'~'))
                if behaviour.gnu_extensions || sign == b'+' && behaviour.common_extensions =>
            {
                self.scanner.next();
                self.scanner.peek_nonblank();
                let count = self.scanner.number();
                self.note(Extension::RelativeRangeEnd(sign), start..self.scanner.at);
                return Ok(Some(if sign == b'+' {
                    RangeEnd::LinesLater(count)
                } else {
                    RangeEnd::NextMultiple(count)
                }));
            }
            _ => return Ok(None),
        };
        Ok(Some(RangeEnd::At(address)))
    }

    fn line_address(&mut self) -> Address {
        let start = self.scanner.at;
        let first = self.scanner.number();
        self.scanner.peek_nonblank();
        if !self.behaviour().gnu_extensions || !self.scanner.eat(b'~') {
            return Address::Line(first);
        }
        self.scanner.peek_nonblank();
        let step = self.scanner.number();
        self.note(Extension::StepAddress, start..self.scanner.at);
        if step == 0 {
            Address::Line(first)
        } else {
            Address::Every { first, step }
        }
    }

    fn regex_address(&mut self) -> Result<Address> {
        self.scanner.eat(b'\\');
        let delimiter = self.delimiter(Fault::UnterminatedAddress)?;
        let raw = self.delimited(delimiter, Purpose::Regex);
        let raw = raw.ok_or_else(|| self.scanner.error(Fault::UnterminatedAddress))?;
        let mut modifiers = Modifiers::default();
        while let Some(flag @ (b'I' | b'M')) = self.scanner.peek_nonblank()
            && (self.behaviour().gnu_extensions
                || flag == b'I' && self.behaviour().common_extensions)
        {
            self.scanner.next();
            self.note(Extension::AddressModifier(flag), self.scanner.last());
            *if flag == b'I' {
                &mut modifiers.ignore_case
            } else {
                &mut modifiers.multi_line
            } = true;
        }
        self.compile_regex(raw, modifiers, true).map(Address::Regex)
    }
}
