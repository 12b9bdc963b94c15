//! Editing in place, and its dry run.

mod attributes;
mod backup;
mod copy_back;
mod diff;
mod draft;
mod in_place;
mod temporary;

pub use backup::backup_name;
pub use diff::{header_name, unified};
pub use draft::{Draft, Drafts};
pub use in_place::FileEdit;

use crate::diagnostics::Result;

/// Where the edited text of one file is going.
#[expect(clippy::large_enum_variant, reason = "there is one at a time")]
pub enum Edit {
    File(FileEdit),
    Draft(Draft),
}

impl Edit {
    pub(super) fn write(
        &mut self,
        bytes: &[u8],
        operation: crate::diagnostics::Operation,
    ) -> Result<()> {
        match self {
            Self::File(edit) => edit.write(bytes, operation),
            Self::Draft(draft) => {
                draft.new.extend_from_slice(bytes);
                Ok(())
            }
        }
    }
}
