//! What the parsers of both kinds of table share.

use crate::profile::Profile;

/// The version of a table's format.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Version {
    One = 1,
    /// Adds profiles, requirements, a table's own `env:`, and values that stand in other files.
    Two,
    /// Adds interpretations, the modes of files, and a limit on their size.
    Three,
}

impl Version {
    /// Refuses `feature` in a table of a version before the one that it `needs`.
    pub fn allow(self, feature: &str, needs: Self) -> Result<(), String> {
        if self < needs {
            let number = needs as u8;
            return Err(format!(
                "{feature} needs version {number} in the `format:` line"
            ));
        }
        Ok(())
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
    version.allow("`profiles:`", Version::Two)?;
    if text.trim().is_empty() {
        return Err("expected at least one profile".to_owned());
    }
    text.split_whitespace().map(Profile::named).collect()
}

/// Reads the value of an `interpretation:` line. With none, the standard's words settle the answer.
pub fn interpretation(text: &str, version: Version) -> Result<Option<String>, String> {
    version.allow("`interpretation:`", Version::Three)?;
    Ok(Some(text.trim().to_owned()).filter(|text| !text.is_empty()))
}
