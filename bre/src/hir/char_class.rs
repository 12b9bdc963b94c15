//! The sets of characters that one step of a pattern can consume.

use crate::syntax::{Member, SetSyntax};
use crate::text::{ByteSet, Unit, utf8};
use crate::{Charset, Class, Options};

/// A bracket expression with more wide members than this is described and not listed.
const MOST_LISTED: u32 = 256;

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
            narrow: options.charset.narrow_bytes(),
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
        let listed = narrow_members(members, *ignore_case, charset);
        let narrow = if negated {
            charset.narrow_bytes().without(listed)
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
            (true, false, false) if let Some(units) = wide_members(members, options) => {
                if units.is_empty() {
                    Wide::None
                } else {
                    Wide::Listed(units)
                }
            }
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

    /// Whether every member is sure to be part of a word.
    pub fn is_of_words(&self, charset: &Charset) -> bool {
        let is_word = |member: &Member| match *member {
            Member::Unit(unit) => charset.is_word(unit),
            Member::Class(class) => matches!(class, Class::Alnum | Class::Alpha),
            Member::Range(..) | Member::Equivalent(_) => false,
        };
        self.narrow.iter().all(|byte| charset.is_word(byte.into()))
            && match &self.wide {
                Wide::Described {
                    members,
                    negated: false,
                    ignore_case: false,
                } => members.iter().all(is_word),
                wide => *wide == Wide::None,
            }
    }

    /// Every byte that a member can start with, and perhaps more.
    pub fn first_bytes(&self) -> ByteSet {
        let leads = |first, last| Some(utf8::lead(Unit::max(first, 0x80))?..=utf8::lead(last)?);
        let of_member = |member: &Member| match *member {
            Member::Unit(unit) => leads(unit, unit),
            Member::Range(first, last) => leads(first, last),
            Member::Class(_) | Member::Equivalent(_) => None,
        };
        let ranges = match &self.wide {
            Wide::None => return self.narrow,
            Wide::Everything => return self.bytes(),
            Wide::Listed(units) => match units.iter().map(|&unit| leads(unit, unit)).collect() {
                // A stray byte can be any.
                None => return self.bytes(),
                ranges => ranges,
            },
            Wide::Described {
                members,
                negated: false,
                ignore_case: false,
            } => members.iter().map(of_member).collect(),
            Wide::Characters | Wide::Described { .. } => None,
        };
        let ranges: Vec<_> = ranges.unwrap_or_else(|| vec![utf8::LEADS]);
        self.narrow.union(ranges.into_iter().flatten().collect())
    }

    /// Every byte that can occur in a member, and perhaps more.
    pub fn bytes(&self) -> ByteSet {
        match self.wide {
            Wide::None => self.narrow,
            _ => self.narrow.union(ByteSet::NON_ASCII),
        }
    }
}

/// The members of one byte. Asking about each byte in turn would be much of a short run.
fn narrow_members(members: &[Member], ignore_case: bool, charset: &Charset) -> ByteSet {
    let mut set = ByteSet::default();
    for member in members {
        match *member {
            Member::Unit(unit @ ..0x80) if !ignore_case => set.insert(unit as u8),
            _ => {
                let others = charset.narrow_bytes().without(set).iter();
                let is_listed = |&byte: &u8| lists(&[*member], byte.into(), ignore_case, charset);
                set = set.union(others.filter(is_listed).collect());
            }
        }
    }
    set
}

/// The members beyond ASCII of a bracket expression, if it names few enough outright.
fn wide_members(members: &[Member], options: &Options) -> Option<Vec<Unit>> {
    let (charset, mut units) = (&options.charset, Vec::new());
    for member in members {
        let (first, last) = match *member {
            Member::Unit(unit) if !charset.is_stray(unit) => (unit, unit),
            Member::Range(first, last) if last.saturating_sub(first) < MOST_LISTED => (first, last),
            Member::Class(Class::Digit | Class::Xdigit) if !options.ignore_case => continue,
            Member::Class(Class::Digit) => continue,
            _ => return None,
        };
        for unit in
            (first..=last).filter(|&unit| char::from_u32(unit).is_some() && !charset.is_stray(unit))
        {
            if options.ignore_case {
                units.extend(charset.case_variants(unit));
            } else {
                units.push(unit);
            }
        }
        units.retain(|&unit| unit >= 0x80);
        units.sort_unstable();
        units.dedup();
        if units.len() > MOST_LISTED as usize {
            return None;
        }
    }
    Some(units)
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
