//! The testable statements of POSIX, as `requirements.txt` lists them.

use std::sync::LazyLock;

pub struct Requirement {
    pub id: &'static str,
    pub section: &'static str,
    pub statement: &'static str,
    /// Whether POSIX.1-2024 is the first edition to ask this of sed.
    pub is_new: bool,
}

/// In the order of the standard.
pub static ALL: LazyLock<Vec<Requirement>> = LazyLock::new(|| {
    let mut section = "";
    let mut requirements = Vec::new();
    let lines = include_str!("../requirements.txt").lines();
    for line in lines.filter(|line| !line.starts_with('#')) {
        match line.split_once(' ').map(|(id, text)| (id, text.trim())) {
            None | Some(("format:", _)) => {}
            Some(("section:", name)) => section = name,
            Some((id, text)) => {
                let new_statement = text.strip_prefix("[2024] ");
                requirements.push(Requirement {
                    id,
                    section,
                    statement: new_statement.unwrap_or(text),
                    is_new: new_statement.is_some(),
                });
            }
        }
    }
    requirements
});

pub fn named(id: &str) -> Result<&'static Requirement, String> {
    let found = ALL.iter().find(|requirement| requirement.id == id);
    found.ok_or_else(|| format!("`{id}` is not in the list of requirements"))
}
