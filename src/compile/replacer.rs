//! An `s` command, with the choice of how it is to be run.

use crate::matches;
use crate::script::{Part, RegexRef, Script, Substitution};
use crate::text::Locale;
use crate::text::bytes::SHORT;
use bre::Wanted;

/// With more parts, making room for the worst case would waste much memory.
const MOST_BRIEF_PARTS: usize = 8;

#[derive(Debug)]
pub struct Replacer<'s> {
    pub substitution: &'s Substitution,
    pub regex: RegexRef,
    /// Bit `n - 1` is set if the replacement uses group `n`.
    pub used_groups: u16,
    pub route: Route,
    pub form: Form,
}

/// How its matches are found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    /// All it does is to replace every one of the first byte by the second, like a `y`.
    Swap(u8, u8),
    Batches,
    /// Each search may need another text than the last, as BSD's word edges do.
    OneByOne,
}

/// What its replacement is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// A few groups and short literals.
    Brief,
    Plain,
    ConvertsCase,
}

impl<'s> Replacer<'s> {
    pub fn new(substitution: &'s Substitution, script: &Script) -> Self {
        let parts = &substitution.replacement.parts;
        let form = if (parts.iter()).any(|part| part.case.or(part.first_case).is_some()) {
            Form::ConvertsCase
        } else if parts.len() <= MOST_BRIEF_PARTS
            && parts.iter().all(|part| part.literal.len() <= SHORT)
        {
            Form::Brief
        } else {
            Form::Plain
        };
        let entry = substitution.regex.map(|id| &script.regexes[id]);
        let route = match (entry.and_then(|entry| entry.regex.as_literal()), &parts[..]) {
            // The empty regex could stand for any.
            _ if entry.map_or(script.settings.behaviour.forgets_word_context, |entry| {
                entry.forgets_word_context
            }) =>
            {
                Route::OneByOne
            }
            (
                Some(&[from]),
                [
                    Part {
                        literal,
                        group: None,
                        ..
                    },
                ],
            ) if literal.len() == 1
                && form == Form::Brief
                && matches::wanted(substitution) == Wanted::Matches =>
            {
                Route::Swap(from, literal[0])
            }
            _ => Route::Batches,
        };
        let groups = parts.iter().filter_map(|part| part.group?.checked_sub(1));
        Self {
            substitution,
            regex: substitution.regex,
            used_groups: groups.fold(0, |bits, bit| bits | 1 << bit),
            route,
            form,
        }
    }

    /// Which matches it replaces.
    #[inline]
    pub fn wanted(&self) -> Wanted {
        matches::wanted(self.substitution)
    }

    /// The highest group that the replacement uses.
    #[inline]
    pub fn groups(&self) -> usize {
        self.substitution.replacement.groups_used - 1
    }

    pub fn inserts_stray_bytes(&self, locale: &Locale) -> bool {
        (self.substitution.replacement.parts.iter())
            .any(|part| locale.first_stray_byte(&part.literal).is_some())
    }

    pub fn inserts(&self, byte: u8) -> bool {
        (self.substitution.replacement.parts.iter()).any(|part| part.literal.contains(&byte))
    }
}
