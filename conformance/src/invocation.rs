//! What goes into one run of sed, and what comes out.

use std::collections::BTreeMap;
use std::ffi::OsString;

use crate::profile::Profile;
use crate::tree::Tree;

pub type Environment = BTreeMap<OsString, OsString>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Invocation {
    pub args: Vec<OsString>,
    pub env: Environment,
    pub stdin: Vec<u8>,
    pub files: Tree,
}

/// Everything that comes out of a run that ended by itself.
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub status: u8,
    pub files: Tree,
}

impl Invocation {
    /// The same run with the profile's variables, which override the case's own.
    pub fn in_profile(mut self, profile: Profile) -> Self {
        let variables = profile.variables().iter();
        (self.env).extend(variables.map(|(name, value)| (name.into(), value.into())));
        self
    }
}
