//! The sets of characters that one step of a pattern can consume.

use crate::syntax::{Member, SetSyntax};
use crate::text::ByteSet;
use crate::text::Unit;
use crate::{Charset, Class, Options};

/// A literal, a period, a class escape or a bracket expression, with the options applied.
#[derive(Debug)]
pub(crate) struct CharClass {
    /// The members that are one byte long.
    pub narrow: ByteSet,
    pub wide: Wide,
}

/// The members of a set beyond ASCII in a multibyte encoding.
#[derive(Debug, PartialEq)]
pub(crate) enum Wide {
    None,
    Listed(Vec<Unit>),
    /// Every character, but no stray byte.
    Characters,
    /// Every character and every stray byte.
    Everything,
    /// Too many to list: each is tested when first seen.
    Described {
        members: Vec<Member>,
        negated: bool,
        ignore_case: bool,
    },
}

impl CharClass {
    pub fn new(syntax: SetSyntax<'_>, options: &Options) -> Self {
        let mut set = match syntax {
            SetSyntax::Literal(unit) => Self::literal(unit, options),
            SetSyntax::Bracket { members, negated } => Self::described(members, negated, options),
            SetSyntax::Escape { members, negated } => Self::described(members, negated, options),
        };
        if options.multi_line && matches!(syntax, SetSyntax::Bracket { negated: true, .. }) {
            set.narrow = set.narrow.without(ByteSet::of(b'\n'));
        }
        set.within_records(options)
    }

    /// The set that stands in for text about which nothing is known.
    pub fn everything(options: &Options) -> Self {
        let wide = if options.charset.is_multibyte() {
            Wide::Everything
        } else {
            Wide::None
        };
        Self {
            narrow: all_narrow(&options.charset),
            wide,
        }
        .within_records(options)
    }

    fn within_records(mut self, options: &Options) -> Self {
        self.narrow = self
            .narrow
            .without(options.record_separator.into_iter().collect());
        self
    }

    fn literal(unit: Unit, options: &Options) -> Self {
        let mut narrow = ByteSet::default();
        let mut wide = Vec::new();
        let mut add = |variant: Unit| {
            if (variant as usize) < options.charset.narrow_count() {
                narrow.insert(variant as u8);
            } else if !wide.contains(&variant) {
                wide.push(variant);
            }
        };
        if options.ignore_case {
            options.charset.case_variants(unit).for_each(add);
        } else {
            add(unit);
        }
        Self {
            narrow,
            wide: if wide.is_empty() {
                Wide::None
            } else {
                Wide::Listed(wide)
            },
        }
    }

    fn described(members: &[Member], negated: bool, options: &Options) -> Self {
        let Options {
            charset,
            ignore_case,
            ..
        } = options;
        let listed = match members {
            [] => ByteSet::default(),
            _ => (all_narrow(charset).iter())
                .filter(|&byte| lists(members, byte.into(), *ignore_case, charset))
                .collect(),
        };
        let narrow = if negated {
            all_narrow(charset).without(listed)
        } else {
            listed
        };
        let is_ascii = |member: &Member| match *member {
            Member::Unit(last) | Member::Range(_, last) => last < 0x80 && !ignore_case,
            Member::Class(class) => matches!(class, Class::Digit | Class::Xdigit),
            Member::Equivalent(_) => false,
        };
        let wide = match (
            charset.is_multibyte(),
            members.iter().all(is_ascii),
            negated,
        ) {
            (false, ..) | (true, true, false) => Wide::None,
            (true, true, true) => Wide::Characters,
            _ => Wide::Described {
                members: members.to_vec(),
                negated,
                ignore_case: *ignore_case,
            },
        };
        Self { narrow, wide }
    }

    pub fn contains(&self, unit: Unit, charset: &Charset) -> bool {
        if (unit as usize) < charset.narrow_count() {
            return self.narrow.contains(unit as u8);
        }
        match &self.wide {
            Wide::None => false,
            Wide::Listed(units) => units.contains(&unit),
            Wide::Characters => !charset.is_stray(unit),
            Wide::Everything => true,
            Wide::Described {
                members,
                negated,
                ignore_case,
            } => !charset.is_stray(unit) && lists(members, unit, *ignore_case, charset) != *negated,
        }
    }

    /// The member, if there is exactly one.
    pub fn sole(&self) -> Option<Unit> {
        match &self.wide {
            Wide::None => self.narrow.sole().map(Unit::from),
            Wide::Listed(units) if units.len() == 1 && self.narrow.len() == 0 => Some(units[0]),
            _ => None,
        }
    }

    /// Every byte that can occur in a member, and perhaps more.
    pub fn bytes(&self) -> ByteSet {
        match self.wide {
            Wide::None => self.narrow,
            _ => self.narrow.union(ByteSet::NON_ASCII),
        }
    }
}

fn all_narrow(charset: &Charset) -> ByteSet {
    if charset.is_multibyte() {
        ByteSet::ALL.without(ByteSet::NON_ASCII)
    } else {
        ByteSet::ALL
    }
}

fn lists(members: &[Member], unit: Unit, ignore_case: bool, charset: &Charset) -> bool {
    let is_listed = |unit| {
        members.iter().any(|member| match *member {
            Member::Unit(listed) => listed == unit,
            Member::Range(first, last) => (first..=last).contains(&charset.rank(unit)),
            Member::Class(class) => charset.is_in_class(unit, class),
            Member::Equivalent(listed) => charset.are_equivalent(listed, unit),
        })
    };
    if ignore_case {
        charset.case_variants(unit).any(is_listed)
    } else {
        is_listed(unit)
    }
}
