//! Makes the attempts that a command makes on one subject, and tells a format how they go.

use super::dispute::Dispute;
use super::obstacle::{Exposure, Obstacle};
use super::renderer::{Interest, Match, Miss, Renderer};
use super::subject::Subject;
use crate::matches::MatchCount;
use crate::matches::Searches;
use crate::script::ScriptRegex;
use crate::text::Locale;
use bre::trace::Event;
use bre::{Search, Searcher, Span};

pub struct Explanation<'e> {
    pub subject: &'e Subject<'e>,
    pub interest: Interest,
    pub with_steps: bool,
    pub locale: &'e Locale,
    pub entry: &'e ScriptRegex,
    pub exposure: Exposure,
}

enum Outcome {
    Matched(Match),
    Missed(Miss),
    /// A match that is not to be shown.
    OfNoInterest,
    /// There is nothing more to show.
    Over,
}

impl Explanation<'_> {
    /// At the work limit it just stops, since the run's own matchers may still finish.
    pub fn give(
        &self,
        searcher: &mut Searcher,
        renderer: &mut dyn Renderer,
        write: &mut dyn FnMut(Vec<u8>),
    ) {
        let subject = self.subject;
        write(renderer.subject(subject));
        let mut searches = Searches::new(searcher, subject.text, self.entry.forgets_word_context);
        let (mut count, mut shown) = (subject.usage.count(), 0);
        while let Some(from) = count.resume_at(subject.text)
            && shown < self.interest.most_matches
        {
            match searches.resume(from, |search| {
                self.attempt(search, from, &mut count, renderer, write)
            }) {
                Outcome::Matched(found) => {
                    write(renderer.matched(subject, &found));
                    shown += 1;
                }
                Outcome::OfNoInterest => {}
                Outcome::Missed(mut miss) => {
                    let proven =
                        (from == 0).then(|| self.exposure.obstacle(searcher, subject.text));
                    if let Some(obstacle) = proven.flatten() {
                        (miss.obstacle, miss.is_proven) = (Some(obstacle), true);
                    }
                    write(renderer.missed(subject, &miss));
                    break;
                }
                Outcome::Over => break,
            }
        }
        write(renderer.end_subject(subject));
    }

    fn attempt(
        &self,
        search: &mut Search<'_>,
        from: usize,
        count: &mut MatchCount,
        renderer: &mut dyn Renderer,
        write: &mut dyn FnMut(Vec<u8>),
    ) -> Outcome {
        let (subject, interest) = (self.subject, self.interest);
        let mut judge = |search: &mut Search<'_>, groups: Vec<Option<Span>>| {
            let treatment = count.pass(&groups[0].clone().unwrap_or_default(), subject.text);
            let dispute = Dispute::of(search, subject, &groups, treatment);
            Match {
                groups,
                treatment,
                dispute,
            }
        };
        let mut known = None;
        if interest.only_disputed || !interest.reasons {
            let mut groups = vec![None; 1 + self.entry.regex.group_count()];
            let Ok(Some(_)) = search.captures_at(from, &mut groups) else {
                return Outcome::Over;
            };
            let found = known.insert(judge(search, groups));
            if interest.only_disputed && !matches!(found.dispute, Dispute::Groups(_)) {
                return Outcome::OfNoInterest;
            }
        }
        write(renderer.attempt(subject, from));
        let (mut traced, mut miss) = (None, None);
        if interest.reasons {
            let found = search.trace_at(from, self.with_steps, &mut |event| match event {
                Event::Match { .. } => {}
                Event::NoMatch {
                    attempt: best,
                    needed,
                    ..
                } => {
                    let obstacle = self.obstacle_after(&best, &needed);
                    miss = Some(Miss {
                        best,
                        needed,
                        obstacle,
                        is_proven: false,
                    });
                }
                _ => write(renderer.event(subject, event)),
            });
            traced = found.ok().flatten();
        }
        match known.or_else(|| Some(judge(search, traced?))) {
            Some(found) => Outcome::Matched(found),
            None => miss.map_or(Outcome::Over, Outcome::Missed),
        }
    }

    /// The obstacle at which the best try stopped, unless it stands there by chance.
    fn obstacle_after(&self, best: &Span, needed: &[Span]) -> Option<Obstacle> {
        let obstacle = Obstacle::at(&self.subject.text[best.end..], self.locale)?;
        let mut needed = needed
            .iter()
            .map(|part| &self.entry.regex.pattern()[part.clone()]);
        let is_in_the_way = match obstacle {
            Obstacle::CarriageReturn => {
                needed.any(|part| matches!(part, b"$" | b"\n" | br"\n" | br"\'"))
            }
            Obstacle::InvalidUtf8 | Obstacle::StrayByte => {
                !best.is_empty()
                    || needed.any(|part| matches!(part, b"." | [b'[', b'^', ..] | br"\S" | br"\W"))
            }
            Obstacle::ByteOrderMark | Obstacle::TrailingBlank | Obstacle::Several => false,
        };
        is_in_the_way.then_some(obstacle)
    }
}
