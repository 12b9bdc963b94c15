//! One search that says which of many regexes could match.

use crate::prefilter::LiteralSet;
use crate::text::Unit;
use crate::{Charset, Encoding, Regex};

/// Rules most of a long list of regexes out for a subject, in one pass over it.
///
/// It looks for a literal text that every match of each regex contains. It takes little time to
/// build, and the regexes that it rules out never build their matchers.
///
/// ```
/// use bre::{Filter, Options, Regex};
///
/// let patterns = ["colou*r", "^name=", "[0-9]"];
/// let regexes = patterns.map(|pattern| Regex::new(pattern.as_bytes(), &Options::default()).unwrap());
/// let filter = Filter::new(&regexes);
/// assert!(filter.covers(1) && !filter.covers(2));
/// let mut candidates = Vec::new();
/// filter.candidates(b"a colour", |index| candidates.push(index));
/// assert_eq!(candidates, [0]);
/// ```
#[derive(Debug)]
pub struct Filter {
    exact: LiteralSet,
    /// In upper case, which is what two characters share if they are equal when case is ignored.
    caseless: LiteralSet,
    /// The charset of the first regex that ignores case.
    charset: Option<Charset>,
    is_covered: Vec<bool>,
}

impl Filter {
    /// Each regex is known by its index in the list.
    pub fn new<'r>(regexes: impl IntoIterator<Item = &'r Regex>) -> Self {
        let mut filter = Self {
            exact: LiteralSet::default(),
            caseless: LiteralSet::default(),
            charset: None,
            is_covered: Vec::new(),
        };
        for regex in regexes {
            let is_covered = filter.add(regex);
            filter.is_covered.push(is_covered);
        }
        filter.exact.finish();
        filter.caseless.finish();
        filter
    }

    fn add(&mut self, regex: &Regex) -> bool {
        let (index, charset) = (self.is_covered.len(), &regex.options().charset);
        if let Some(literal) = regex.as_literal() {
            self.exact.add(index, literal);
            return true;
        }
        let ignores_case = regex.options().ignore_case;
        if ignores_case
            && (charset.encoding() == Encoding::MultiByte
                || !self
                    .charset
                    .get_or_insert_with(|| charset.clone())
                    .is(charset))
        {
            return false;
        }
        // A pattern of stray bytes is matched with another charset's idea of case.
        let spell = |unit: Unit| {
            if !ignores_case {
                Some(unit)
            } else {
                Some(charset.to_upper(unit)).filter(|_| !charset.is_stray(unit))
            }
        };
        let texts = regex.required(spell);
        let Some(longest) = texts.iter().max_by_key(|text| text.len()) else {
            return false;
        };
        if ignores_case {
            &mut self.caseless
        } else {
            &mut self.exact
        }
        .add(index, longest);
        true
    }

    /// Whether it can rule a regex out. One that needs no literal text must always be tried.
    pub fn covers(&self, index: usize) -> bool {
        self.is_covered.get(index) == Some(&true)
    }

    /// Reports each covered regex that may match the subject, in any order and perhaps repeatedly.
    pub fn candidates(&self, subject: &[u8], mut found: impl FnMut(usize)) {
        self.exact.find_all(subject, &mut found);
        if let Some(charset) = self.charset.as_ref().filter(|_| !self.caseless.is_empty()) {
            self.caseless
                .find_all(&charset.in_upper_case(subject), &mut found);
        }
    }
}
