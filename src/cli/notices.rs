//! What to say of the things that happen to a run's files, and what to remember of them.

use super::form_hints::FormHints;
use super::progress::Progress;
use super::report;
use crate::diagnostics::{BAD_INPUT, Warning};
use crate::io::{Notice, Remark, Treatment};
use crate::text::Locale;
use crate::tree::Event;

pub struct Notices<'n> {
    locale: &'n Locale,
    /// Set if a file that `-i` empties deserves a warning, with whether the script can print.
    warns_of_emptying: Option<bool>,
    /// The worst status among the inputs that were passed over.
    pub missed_input: Option<u8>,
    pub hints: FormHints,
    pub progress: Option<Progress>,
    pub would_change: bool,
}

impl<'n> Notices<'n> {
    pub fn new(locale: &'n Locale, warns_of_emptying: Option<bool>) -> Self {
        Self {
            locale,
            warns_of_emptying,
            missed_input: None,
            hints: FormHints::default(),
            progress: None,
            would_change: false,
        }
    }

    pub fn take_from_walk(&mut self, event: Event) {
        match event {
            Event::Progress => self.progress.iter_mut().for_each(Progress::note_listed),
            Event::Skipped => self.take(Notice::Done(Treatment::Skipped)),
            Event::Unreadable(error) => {
                self.missed_input = self.missed_input.max(Some(BAD_INPUT));
                self.say_on_one_line(&error.message());
            }
            Event::Remark(warning) => self.say_on_one_line(&warning.message()),
        }
    }

    fn say_on_one_line(&mut self, message: &[u8]) {
        self.progress.iter_mut().for_each(Progress::clear);
        report::say(&[&report::on_one_line(message)]);
    }

    pub fn take(&mut self, notice: Notice<'_>) {
        match (&mut self.progress, &notice) {
            (None, _) => {}
            (Some(progress), Notice::Progress) => progress.renew(),
            (Some(progress), Notice::Done(treatment)) => progress.note(*treatment),
            (Some(_), Notice::Remark(_, remark)) if *remark != Remark::Utf16 => {}
            (Some(progress), _) => progress.clear(),
        }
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
            Notice::Remark(name, remark) => self.hints.note(name, remark),
            Notice::ReplacedLink(name) => {
                report::remark("hint: ", &Warning::ReplacedLink(name.to_vec()))
            }
            Notice::WouldChange => self.would_change = true,
            Notice::Emptied(_) | Notice::Progress | Notice::Done(_) | Notice::Text(..) => {}
        }
    }
}
