//! Whether another sed would fill the groups of a match differently.

use super::renderer::Subject;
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
    pub fn of(search: &mut Search<'_>, subject: &Subject<'_>, groups: &[Option<Span>]) -> Self {
        let Some(whole) = groups[0]
            .clone()
            .filter(|_| subject.usage.groups().next().is_some())
        else {
            return Self::None;
        };
        // To a replacement, a group that is unset is empty.
        let text = |groups: &[Option<Span>], number: usize| {
            &subject.text[groups.get(number).cloned().flatten().unwrap_or_default()]
        };
        match search.first_choice(whole) {
            FirstChoice::Groups(other)
                if subject
                    .usage
                    .groups()
                    .any(|number| text(groups, number) != text(&other, number)) =>
            {
                Self::Groups(other)
            }
            FirstChoice::GaveUp => Self::Unknown,
            _ => Self::None,
        }
    }
}
