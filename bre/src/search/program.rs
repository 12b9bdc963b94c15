//! A compiled pattern. Each part is built on first use, since most runs need few of them.

use super::strategy::Strategy;
use crate::automata::Nfas;
use crate::hir::{self, Hir};
use crate::{Error, Options};
use std::sync::OnceLock;

/// All that is known about a pattern before a subject is seen. Threads can share it.
#[derive(Debug)]
pub(crate) struct Program {
    pub pattern: Box<[u8]>,
    pub hir: Hir,
    pub nfas: Nfas,
    strategy: OnceLock<Box<Strategy>>,
}

impl Program {
    pub fn new(pattern: &[u8], options: &Options) -> Result<Self, Error> {
        Ok(Self {
            pattern: pattern.into(),
            hir: hir::lower(pattern, options)?,
            nfas: Nfas::default(),
            strategy: OnceLock::new(),
        })
    }

    #[inline]
    pub fn strategy(&self) -> &Strategy {
        self.strategy
            .get_or_init(|| Box::new(Strategy::new(&self.hir)))
    }
}
