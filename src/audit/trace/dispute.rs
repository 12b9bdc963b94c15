//! Whether another sed would fill the groups of a match differently.

use super::subject::Subject;
use crate::matches::Treatment;
use bre::trace::FirstChoice;
use bre::{Search, Span};

#[derive(Clone, Debug, PartialEq)]
pub enum Dispute {
    None,
    /// A first-choice matcher has these groups, and one that the replacement uses has other text.
    Groups(Vec<Option<Span>>),
    /// Finding out would have taken too long.
    Unknown,
}

impl Dispute {
    /// `groups` must reach as far as those that the replacement uses, if the regex has them.
    /// A match that is not replaced uses no group, and so is never disputed.
    pub fn of(
        search: &mut Search<'_>,
        subject: &Subject<'_>,
        groups: &[Option<Span>],
        treatment: Treatment,
    ) -> Self {
        let Some(whole) = groups[0].clone().filter(|_| {
            treatment == Treatment::Replaced && subject.usage.groups().next().is_some()
        }) else {
            return Self::None;
        };
        match search.first_choice(whole) {
            FirstChoice::Groups(other)
                if subject.usage.groups().any(|number| {
                    subject.group(groups, number) != subject.group(&other, number)
                }) =>
            {
                Self::Groups(other)
            }
            FirstChoice::GaveUp => Self::Unknown,
            _ => Self::None,
        }
    }
}
