//! What would keep a file from being edited in place, as far as that can be told without trying.

use crate::diagnostics::{Error, Operation};
use crate::io::settings::InPlace;
use crate::system::replacing::{refusal_to_replace, refusal_to_write};

pub fn obstacle(name: &[u8], settings: &InPlace) -> Option<Error> {
    let refusal = if settings.copies {
        refusal_to_write(name)
    } else {
        refusal_to_replace(name)
    };
    let of_backup = || {
        let backup = settings.backup_of(name)?;
        refusal_to_replace(&backup).map(Operation::Open.on(&backup))
    };
    refusal.map(Operation::Write.on(name)).or_else(of_backup)
}
