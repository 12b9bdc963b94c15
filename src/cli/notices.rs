//! What to say of the things that happen to a run's files, and what to remember of them.

use super::report;
use crate::diagnostics::Warning;
use crate::io::Notice;
use crate::text::Locale;

pub struct Notices<'n> {
    locale: &'n Locale,
    /// Set if a file that `-i` empties deserves a warning, with whether the script can print.
    warns_of_emptying: Option<bool>,
    /// The worst status among the inputs that were passed over.
    pub missed_input: Option<u8>,
    pub has_crlf: bool,
    pub would_change: bool,
}

impl<'n> Notices<'n> {
    pub fn new(locale: &'n Locale, warns_of_emptying: Option<bool>) -> Self {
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
            Notice::Emptied(name) if let Some(prints) = self.warns_of_emptying => {
                report::remark("warning: ", &Warning::Emptied(name.to_vec(), prints))
            }
            Notice::WouldStop(name, cause) => {
                let stop = Warning::WouldStop(name.to_vec()).message();
                match cause {
                    Some(cause) => report::say(&[&stop, b": ", &cause.message()]),
                    None => report::say(&[&stop]),
                }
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
