//! Builds the libtool project in `tests/autotools/` with GNU sed and with ours, and compares the
//! two trees.
//!
//! ```text
//! cargo test --test autotools -- --ignored
//! ```

#![cfg(unix)]

use std::collections::{BTreeMap, BTreeSet};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// Without libtool's macros in place, autoreconf writes `aclocal.m4` twice. Its cache compares whole
/// seconds, so a fast machine would now and then keep the traces of the first.
const BUILD: &str = "libtoolize --copy && autoreconf -i && SED=sed ./configure && make";

/// Stands first on PATH and notes each call. It passes the call on to the `sed` that is linked
/// below it, so that both builds see the same paths.
const COUNTING_SED: &str = r#"#!/bin/sh
echo >>"${0%/*}/calls"
exec "${0%/*}/chosen/sed" "$@"
"#;

/// `config.log` names random temporary files, and autom4te lists its requests in hash order.
const UNREPEATABLE: [&str; 2] = ["config.log", "autom4te.cache/requests"];

type Tree = BTreeMap<PathBuf, Entry>;

#[derive(PartialEq)]
enum Entry {
    File { mode: u32, content: Vec<u8> },
    Symlink(PathBuf),
}

#[test]
#[ignore = "needs autoconf, automake, libtool, make, a C compiler and GNU sed"]
fn builds_the_same_files_as_gnu_sed() -> io::Result<()> {
    let scratch = tempfile::tempdir()?;
    // Generated files record their folder, so both builds use the same one.
    let root = scratch.path().join("build");
    let expected = build_with(&gnu_sed(), &root)?;
    let found = build_with(Path::new(env!("CARGO_BIN_EXE_sed")), &root)?;

    let paths: BTreeSet<_> = expected.keys().chain(found.keys()).collect();
    let differences: Vec<_> = paths
        .into_iter()
        .filter(|path| !UNREPEATABLE.map(Path::new).contains(&path.as_path()))
        .filter(|path| expected.get(*path) != found.get(*path))
        .map(|path| {
            let difference = describe(expected.get(path), found.get(path));
            format!("{}: {difference}", path.display())
        })
        .collect();
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    Ok(())
}

fn build_with(sed: &Path, root: &Path) -> io::Result<Tree> {
    let (bin, project) = (root.join("bin"), root.join("project"));
    fs::create_dir_all(bin.join("chosen"))?;
    symlink(sed, bin.join("chosen/sed"))?;
    fs::write(bin.join("sed"), COUNTING_SED)?;
    fs::set_permissions(bin.join("sed"), fs::Permissions::from_mode(0o755))?;
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/autotools");
    stdout_of(Command::new("cp").arg("-RL").arg(sources).arg(&project));
    assert!(
        !project.join("configure").exists(),
        "tests/autotools holds the products of a build, which both builds would reuse"
    );

    let path = env::join_paths([bin.clone()].into_iter().chain(search_path()));
    let path = path.expect("the scratch folder cannot be put on PATH");
    let shell = |script: &str| {
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(&project);
        // libtoolize would otherwise use the sed that it was installed with.
        stdout_of(command.env_clear().env("PATH", &path).env("SED", "sed"))
    };
    shell(BUILD);

    let calls = fs::read_to_string(bin.join("calls"))?.lines().count();
    assert!(calls > 100, "the build called sed only {calls} times");
    assert_eq!(
        shell(r#"eval "$(./libtool --config | grep '^SED=')" && $SED --version"#),
        stdout_of(Command::new(bin.join("chosen/sed")).arg("--version")),
        "libtool was configured with another sed"
    );
    assert_eq!(shell("./tally"), "|||\n");

    let mut tree = Tree::new();
    read_tree(&project, Path::new(""), &mut tree)?;
    fs::remove_dir_all(root)?;
    Ok(tree)
}

fn gnu_sed() -> PathBuf {
    let is_gnu = |sed: &PathBuf| {
        let version = Command::new(sed).arg("--version").output();
        version.is_ok_and(|version| String::from_utf8_lossy(&version.stdout).contains("(GNU sed)"))
    };
    search_path()
        .iter()
        .flat_map(|folder| [folder.join("sed"), folder.join("gsed")])
        .find(is_gnu)
        .expect("GNU sed is not on PATH")
}

fn search_path() -> Vec<PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect()
}

fn stdout_of(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}\n{stdout}{stderr}");
    stdout
}

fn read_tree(root: &Path, folder: &Path, tree: &mut Tree) -> io::Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let entry = entry?;
        let (path, metadata) = (folder.join(entry.file_name()), entry.metadata()?);
        if metadata.is_dir() {
            read_tree(root, &path, tree)?;
        } else if metadata.is_symlink() {
            tree.insert(path, Entry::Symlink(fs::read_link(entry.path())?));
        } else {
            let (mode, content) = (metadata.permissions().mode(), fs::read(entry.path())?);
            tree.insert(path, Entry::File { mode, content });
        }
    }
    Ok(())
}

fn describe(expected: Option<&Entry>, found: Option<&Entry>) -> String {
    let text = |entry: Option<&Entry>| match entry {
        None => "no such file\n".into(),
        Some(Entry::Symlink(target)) => format!("link to {}\n", target.display()),
        Some(Entry::File { mode, content }) => match str::from_utf8(content) {
            Ok(text) => format!("mode {mode:o}\n{text}"),
            Err(_) => format!("mode {mode:o}\n{} bytes of binary data\n", content.len()),
        },
    };
    let (expected, found) = (text(expected), text(found));
    let diff = similar::TextDiff::from_lines(&expected, &found);
    format!("differs\n{}", diff.unified_diff().header("GNU sed", "ours"))
}
