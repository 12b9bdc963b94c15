//! What to say of the things that happen to a run's files, and what to remember of them.

use super::report;
use crate::diagnostics::Warning;
use crate::io::Notice;
use crate::text::Locale;

pub struct Notices<'n> {
    locale: &'n Locale,
    /// Set if the script cannot print anything, so that `-i` must empty each file.
    warns_of_emptying: bool,
    /// The worst status among the inputs that were passed over.
    pub missed_input: Option<u8>,
    pub has_crlf: bool,
    pub would_change: bool,
}

impl<'n> Notices<'n> {
    pub fn new(locale: &'n Locale, warns_of_emptying: bool) -> Self {
        Self {
            locale,
            warns_of_emptying,
            missed_input: None,
            has_crlf: false,
            would_change: false,
        }
    }

    pub fn take(&mut self, notice: Notice<'_>) {
        match notice {
            Notice::Unreadable(error) => {
                self.missed_input = self.missed_input.max(Some(error.exit_status()));
                report::error(&error, self.locale);
            }
            Notice::Imperfect(error) => report::error(&error, self.locale),
            Notice::Emptied(name) if self.warns_of_emptying => {
                report::remark("warning: ", &Warning::Emptied(name.to_vec()))
            }
            Notice::LooksLikeUtf16(name) if report::is_watched() => {
                report::remark("", &Warning::LooksLikeUtf16(name.to_vec()))
            }
            Notice::ReplacedLink(name) => {
                report::remark("hint: ", &Warning::ReplacedLink(name.to_vec()))
            }
            Notice::EndsLinesInCrlf => self.has_crlf = true,
            Notice::WouldChange => self.would_change = true,
            Notice::Emptied(_) | Notice::LooksLikeUtf16(_) | Notice::Text(..) => {}
        }
    }
}
