//! What the parsers of both kinds of table share.

use crate::profile::Profile;

/// The version of a table's format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    One,
    /// Adds profiles, requirements, a table's own `env:`, and values that stand in other files.
    Two,
}

impl Version {
    /// Refuses `feature` in a table of version 1.
    pub fn allow(self, feature: &str) -> Result<(), String> {
        match self {
            Self::One => Err(format!("{feature} needs version 2 in the `format:` line")),
            Self::Two => Ok(()),
        }
    }
}

/// A line of a table that is neither blank nor a comment.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub index: usize,
    pub text: &'a str,
}

pub struct SyntaxError {
    pub line_index: usize,
    pub message: String,
}

impl SyntaxError {
    pub fn new(line_index: usize, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            line_index,
            message,
        }
    }
}

/// Reads the value of a `profiles:` line.
pub fn profiles(text: &str, version: Version) -> Result<Vec<Profile>, String> {
    version.allow("`profiles:`")?;
    if text.trim().is_empty() {
        return Err("expected at least one profile".to_owned());
    }
    text.split_whitespace().map(Profile::named).collect()
}
