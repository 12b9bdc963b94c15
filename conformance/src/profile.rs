//! The kinds of sed that the corpus describes, and how strictly each is judged.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Profile {
    Posix,
    Gnu,
    Macos,
    ExactSed,
}

/// How much of a diagnostic and of a failure's status counts, from the most to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leniency {
    None,
    /// Any diagnostic will do where one is expected.
    Wording,
    /// So will any status but 0, and a run that succeeds may warn.
    WordingAndStatus,
}

impl Profile {
    const ALL: [Self; 4] = [Self::Posix, Self::Gnu, Self::Macos, Self::ExactSed];

    pub fn named(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|profile| profile.name() == name);
        found.ok_or_else(|| format!("`{name}` is no profile; use posix, gnu, macos or exact-sed"))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Posix => "posix",
            Self::Gnu => "gnu",
            Self::Macos => "macos",
            Self::ExactSed => "exact-sed",
        }
    }

    /// What asks a sed to be of this kind. A sed ignores the variables that it does not know.
    pub fn variables(self) -> &'static [(&'static str, &'static str)] {
        match self {
            // GNU sed claims to conform only with POSIXLY_CORRECT.
            Self::Posix => &[("POSIXLY_CORRECT", "1"), ("SED_DIALECT", "posix")],
            Self::Macos => &[("SED_DIALECT", "macos")],
            Self::Gnu | Self::ExactSed => &[],
        }
    }

    pub fn leniency(self) -> Leniency {
        match self {
            Self::Posix => Leniency::WordingAndStatus,
            Self::Gnu | Self::Macos => Leniency::Wording,
            Self::ExactSed => Leniency::None,
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
