//! Finds the other seds.

use std::env;
use std::path::{self, Path, PathBuf};
use std::process::Command;

pub struct Peer {
    pub name: &'static str,
    pub program: PathBuf,
}

/// GNU sed comes first, as the first peer to finish a workload sets its expected output.
pub fn installed() -> Vec<Peer> {
    let gnu = on_path("sed").into_iter().chain(on_path("gsed"));
    let uutils = env::var_os("UUTILS_SED").map_or_else(
        || Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("uutils/bin/sed"),
        PathBuf::from,
    );
    [
        ("GNU sed", gnu.into_iter().find(|program| is_gnu(program))),
        ("BusyBox", on_path("busybox").into_iter().next()),
        ("uutils", uutils.is_file().then_some(uutils)),
    ]
    .into_iter()
    .filter_map(|(name, program)| {
        let program = program.and_then(|program| path::absolute(program).ok());
        if program.is_none() {
            eprintln!("peers: {name} is not installed, and is left out");
        }
        program.map(|program| Peer { name, program })
    })
    .collect()
}

fn on_path(name: &str) -> Vec<PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .map(|folder| folder.join(name))
        .filter(|program| program.is_file())
        .collect()
}

fn is_gnu(program: &Path) -> bool {
    let version = Command::new(program).arg("--version").output();
    version.is_ok_and(|version| String::from_utf8_lossy(&version.stdout).contains("(GNU sed)"))
}
