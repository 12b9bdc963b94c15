//! `sed-conformance`: the runner, with the corpus built in.

use std::process::ExitCode;

use exact_sed_conformance::Host;

const CASES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/cases.rs"));

fn main() -> ExitCode {
    exact_sed_conformance::main(Host::Installed(CASES))
}
