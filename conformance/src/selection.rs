//! Which cases a run or an export is about.

use std::sync::Arc;

use libtest_mimic::Arguments;

use crate::case::Case;
use crate::profile::Profile;
use crate::table::Table;

pub struct Selected<'a> {
    pub table: &'a Table,
    pub case: &'a Case,
    pub profile: Profile,
}

/// A filter that is the start of some topics, as `posix-` is, means only those.
pub fn is_of_other_topic(test: &str, harness: &Arguments, tables: &[Arc<Table>]) -> bool {
    harness.filter.as_ref().is_some_and(|filter| {
        filter.ends_with('-')
            && !test.starts_with(filter)
            && tables.iter().any(|table| table.topic.starts_with(filter))
    })
}
