//! `--lint`.

use super::job::Job;
use super::{report, work};
use crate::audit::lint;
use crate::diagnostics::Result;
use crate::text::display::Palette;

const FINDINGS: u8 = 1;

pub fn run(mut job: Job) -> Result<u8> {
    let script = work::parse(&mut job)?;
    let findings = lint::report(&script, Palette::for_stream(&std::io::stdout()));
    report::print(&findings)?;
    Ok(if findings.is_empty() { 0 } else { FINDINGS })
}
