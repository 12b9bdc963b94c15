//! What went wrong in a case: in full for a person, and in brief for a baseline.

use std::fmt;

use xxhash_rust::xxh3::xxh3_64;

pub struct Fault {
    pub manner: Manner,
    /// What was expected and what happened.
    pub detail: String,
}

/// How a case fails, as one word such as `stdout:5e1f09c2,status:1`. Baselines store it, so it must
/// be the same on every machine and in every release, and holds no path or time.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Manner(String);

impl Fault {
    pub fn new(manner: &str, detail: impl Into<String>) -> Self {
        Self {
            manner: Manner::from(manner),
            detail: detail.into(),
        }
    }
}

impl Manner {
    pub fn add(&mut self, symptom: impl fmt::Display) {
        let separator = if self.0.is_empty() { "" } else { "," };
        self.0 += &format!("{separator}{symptom}");
    }

    /// Adds a symptom with a checksum of what was found.
    pub fn add_summed(&mut self, symptom: &str, found: &[u8]) {
        self.add(format_args!("{symptom}:{:08x}", xxh3_64(found) as u32));
    }
}

impl From<&str> for Manner {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl fmt::Display for Manner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
