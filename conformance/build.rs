//! Lists the files in `cases/` for the binary to include, so that a new table needs no code.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_BINARY").is_none() {
        return Ok(());
    }
    println!("cargo::rerun-if-changed=cases");
    let mut paths = Vec::new();
    collect_files(Path::new("cases"), &mut paths)?;
    paths.sort();

    let mut list = String::new();
    for path in paths {
        let contents = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/", {path:?})"#);
        writeln!(list, "({path:?}, include_bytes!({contents})),").map_err(io::Error::other)?;
    }
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(out_dir.join("cases.rs"), format!("&[\n{list}]\n"))
}

fn collect_files(folder: &Path, paths: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect_files(&path, paths)?;
        } else {
            paths.push(path);
        }
    }
    Ok(())
}
