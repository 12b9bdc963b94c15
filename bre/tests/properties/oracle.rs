//! The POSIX rule, followed to the letter by trying every division. It shares no code with `bre`.

use crate::pattern::Pattern;
use bre::Span;
use std::cell::{Cell, RefCell};

pub type Groups = Vec<Option<Span>>;
type Then<'t> = &'t mut dyn FnMut(&Groups) -> bool;

pub struct Oracle<'s> {
    pub subject: &'s str,
    pub ignore_case: bool,
    pub multi_line: bool,
    /// Brute force is exponential. When this reaches zero the answer is worthless.
    pub fuel: Cell<u32>,
    /// The nodes that the parse being tried has entered, in order.
    pub trail: RefCell<Vec<Visit>>,
}

#[derive(Clone)]
pub struct Visit {
    node: *const Pattern,
    span: Span,
    is_minimal: bool,
}

/// A minimal repetition must take the shortest span that lets the rest match. So `parse` is ruled
/// out if `other` comes to one of them in the same way, within the same spans of any minimal
/// repetitions around it, and ends it sooner.
fn ends_a_minimal_sooner(other: &[Visit], parse: &[Visit]) -> bool {
    let shared = other
        .iter()
        .zip(parse)
        .take_while(|(a, b)| (a.node, a.span.start) == (b.node, b.span.start));
    let mut minimal = shared.filter(|(visit, _)| visit.is_minimal);
    minimal
        .find(|(a, b)| a.span != b.span)
        .is_some_and(|(a, b)| a.span.end < b.span.end)
}

impl Oracle<'_> {
    pub fn find(&self, pattern: &Pattern, from: usize) -> Option<Groups> {
        let unset = vec![None; pattern.groups().len() + 1];
        let has_minimal = pattern.has_minimal();
        self.positions(from..self.subject.len()).find_map(|start| {
            // The parses from this start, best first. Without minimal repetitions the first will do.
            let mut parses = Vec::new();
            self.positions(start..self.subject.len()).rev().any(|end| {
                self.parse(pattern, start..end, &unset, &mut |groups| {
                    let groups = [&[Some(start..end)], &groups[1..]].concat();
                    parses.push((self.trail.borrow().clone(), groups));
                    !has_minimal
                })
            });
            let is_allowed = |trail: &[Visit]| {
                !parses
                    .iter()
                    .any(|(other, _)| ends_a_minimal_sooner(other, trail))
            };
            parses
                .iter()
                .find(|(trail, _)| is_allowed(trail))
                .map(|(_, groups)| groups.clone())
        })
    }

    fn positions(&self, span: Span) -> impl DoubleEndedIterator<Item = usize> {
        (span.start..=span.end).filter(|&at| self.subject.is_char_boundary(at))
    }

    /// Offers `then` each parse of exactly this span, best first, until it takes one.
    fn parse(&self, pattern: &Pattern, span: Span, groups: &Groups, then: Then<'_>) -> bool {
        self.trail.borrow_mut().push(Visit {
            node: pattern,
            span: span.clone(),
            is_minimal: matches!(pattern, Pattern::Repeat { minimal: true, .. }),
        });
        let is_taken = self.parse_node(pattern, span, groups, then);
        self.trail.borrow_mut().pop();
        is_taken
    }

    fn parse_node(&self, pattern: &Pattern, span: Span, groups: &Groups, then: Then<'_>) -> bool {
        self.fuel.set(self.fuel.get().saturating_sub(1));
        let text = &self.subject[span.clone()];
        match pattern {
            _ if self.fuel.get() == 0 => false,
            Pattern::Set(_, listed, negated) => {
                text.chars().count() == 1
                    && listed.contains(&self.fold(text)) != *negated
                    && !(self.multi_line && text == "\n")
                    && then(groups)
            }
            Pattern::Look(look) => text.is_empty() && self.holds(look, span.start) && then(groups),
            Pattern::Reference(number) => {
                let captured = groups[*number]
                    .clone()
                    .map(|span| self.fold(&self.subject[span]));
                captured == Some(self.fold(text)) && then(groups)
            }
            Pattern::Group(number, body) => {
                let mut groups = groups.clone();
                body.groups()
                    .into_iter()
                    .for_each(|inner| groups[inner] = None);
                groups[*number] = Some(span.clone());
                self.parse(body, span, &groups, then)
            }
            Pattern::Concat(items) => self.concat(items, span, groups, then),
            Pattern::Alternate(branches) => branches
                .iter()
                .any(|branch| self.parse(branch, span.clone(), groups, then)),
            Pattern::Repeat {
                body,
                min,
                max,
                minimal,
            } => self.repeat(
                (body, *min, max.unwrap_or(usize::MAX), *minimal),
                0,
                span,
                groups,
                then,
            ),
        }
    }

    fn concat(&self, items: &[Pattern], span: Span, groups: &Groups, then: Then<'_>) -> bool {
        let Some((first, rest)) = items.split_first() else {
            return span.is_empty() && then(groups);
        };
        self.positions(span.clone()).rev().any(|end| {
            self.parse(first, span.start..end, groups, &mut |groups| {
                self.concat(rest, end..span.end, groups, then)
            })
        })
    }

    fn repeat(
        &self,
        repetition @ (body, min, max, minimal): (&Pattern, usize, usize, bool),
        done: usize,
        span: Span,
        groups: &Groups,
        then: Then<'_>,
    ) -> bool {
        if span.is_empty() && done >= min {
            let empty = |then: Then<'_>| done < max && self.parse(body, span.clone(), groups, then);
            // An empty iteration is preferred if it is the only one, and else a last resort.
            let is_preferred = done == 0 && !minimal;
            return is_preferred && empty(then) || then(groups) || !is_preferred && empty(then);
        }
        let mut ends = self
            .positions(span.clone())
            .rev()
            .filter(|&end| end > span.start || done < min);
        done < max
            && ends.any(|end| {
                self.parse(body, span.start..end, groups, &mut |groups| {
                    self.repeat(repetition, done + 1, end..span.end, groups, then)
                })
            })
    }

    fn fold(&self, text: &str) -> String {
        if self.ignore_case {
            text.to_lowercase()
        } else {
            text.to_owned()
        }
    }

    fn holds(&self, look: &str, at: usize) -> bool {
        let before = self.subject[..at].chars().next_back();
        let after = self.subject[at..].chars().next();
        let ends_line = |side: Option<char>| side.is_none_or(|c| self.multi_line && c == '\n');
        let [word_before, word_after] =
            [before, after].map(|side| side.is_some_and(char::is_alphabetic));
        match look {
            "^" => ends_line(before),
            "$" => ends_line(after),
            r"\`" => before.is_none(),
            r"\'" => after.is_none(),
            r"\<" => !word_before && word_after,
            r"\>" => word_before && !word_after,
            r"\b" => word_before != word_after,
            _ => word_before == word_after,
        }
    }
}
