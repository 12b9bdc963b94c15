//! Which regexes of a script have had any effect.

use crate::compile::OpId;

/// The places in a command where a regex can stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Site {
    FirstAddress,
    SecondAddress,
    Substitution,
}

/// For each op, a bit for each site that has selected a line or replaced something.
#[derive(Clone, Debug)]
pub struct Coverage(Vec<u8>);

impl Coverage {
    pub(super) fn new(ops: usize) -> Self {
        Self(vec![0; ops])
    }

    #[inline]
    pub(super) fn mark_if(&mut self, has_applied: bool, op: OpId, site: Site) {
        self.0[op] |= u8::from(has_applied) << site as u8;
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(sites, others)| *sites |= others);
    }

    pub fn has(&self, op: OpId, site: Site) -> bool {
        self.0[op] & 1 << site as u8 != 0
    }
}
