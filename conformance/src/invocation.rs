//! What goes into one run of sed, and what comes out.

use std::collections::BTreeMap;
use std::ffi::OsString;

use crate::profile::Profile;
use crate::tree::{Modes, Tree};

/// The unit of `ulimit -f`.
pub const BLOCK_BYTES: u32 = 512;

pub type Environment = BTreeMap<OsString, OsString>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Invocation {
    pub args: Vec<OsString>,
    pub env: Environment,
    pub stdin: Vec<u8>,
    pub files: Tree,
    pub modes: Modes,
    /// Whether the modes of new files count, so that the umask must be a known one.
    pub fixes_umask: bool,
    /// In bytes. A write beyond it fails, and raises no signal.
    pub file_size_limit: Option<u32>,
}

/// Everything that comes out of a run that ended by itself.
pub struct Outcome {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub status: u8,
    pub files: Tree,
    pub modes: Modes,
}

impl Invocation {
    /// The same run with these arguments first.
    pub fn after(mut self, first_args: &[OsString]) -> Self {
        self.args.splice(..0, first_args.iter().cloned());
        self
    }

    pub fn file_size_blocks(&self) -> Option<u32> {
        self.file_size_limit.map(|bytes| bytes / BLOCK_BYTES)
    }

    /// The shell commands that give a process the umask and the limit of this run. Often there are none.
    pub fn process_settings(&self) -> String {
        let umask = if self.fixes_umask { "umask 022; " } else { "" };
        let limit = (self.file_size_blocks()).map(|n| format!("trap '' XFSZ; ulimit -f {n}; "));
        format!("{umask}{}", limit.unwrap_or_default())
    }

    /// The same run with the profile's variables, which override the case's own.
    pub fn in_profile(mut self, profile: Profile) -> Self {
        let variables = profile.variables().iter();
        (self.env).extend(variables.map(|(name, value)| (name.into(), value.into())));
        self
    }
}
