//! Editing in place, and its dry run.

mod backup;
mod changes;
mod copy_back;
mod diff;
mod draft;
mod in_place;
mod obstacle;
mod spool;
mod survey;
mod temporary;
mod unchanged;

pub use backup::backup_name;
pub use diff::{header, header_name, unified};
pub use draft::{Draft, Finding};
pub use in_place::FileEdit;
pub use obstacle::obstacle;
pub use spool::Text;
pub use survey::Survey;

use crate::diagnostics::{Operation, Result};

/// Where the edited text of one file is going.
#[allow(clippy::large_enum_variant, reason = "there is one at a time")]
pub enum Edit {
    File(FileEdit),
    Draft(Draft),
}

impl Edit {
    pub(super) fn name(&self) -> &[u8] {
        match self {
            Self::File(edit) => edit.name(),
            Self::Draft(draft) => &draft.name,
        }
    }

    pub(super) fn write(&mut self, bytes: &[u8], operation: Operation) -> Result<()> {
        match self {
            Self::File(edit) => edit.write(bytes, operation),
            Self::Draft(draft) => draft.write(bytes),
        }
    }
}
