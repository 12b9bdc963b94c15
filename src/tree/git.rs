//! Asks git which files it does not ignore. Its rules lie in several files, and only it knows them all.

use crate::system::names::path;
use std::io;
use std::path::Path;
use std::process::{Command, Output, Stdio};

pub struct Listing {
    /// From the folder on, in no order. `None` if git has nothing to say about the folder.
    pub names: Option<Vec<Vec<u8>>>,
    /// What git had to complain of.
    pub complaint: Vec<u8>,
}

pub fn is_top_of_work_tree(folder: &Path) -> bool {
    // In a submodule and in a linked work tree, `.git` is a file.
    folder.join(".git/HEAD").exists() || folder.join(".git").is_file()
}

/// Whether it holds git's own data, as `.git` does.
pub fn is_repository(folder: &Path) -> bool {
    folder.join("HEAD").is_file()
        && ["objects", "refs"]
            .iter()
            .all(|part| folder.join(part).is_dir())
}

/// What a line of a complaint says git could not read, from `folder` on. Git itself goes on, and succeeds.
pub fn unread_folder(folder: &Path, line: &[u8]) -> Option<Vec<u8>> {
    let rest = line.strip_prefix(b"warning: could not open directory '")?;
    let from_top = path(&rest[..memchr::memmem::rfind(rest, b"/': ")?]);
    let folder = folder.canonicalize().ok()?;
    let top = folder
        .ancestors()
        .find(|above| is_top_of_work_tree(above))?;
    let name = from_top.strip_prefix(folder.strip_prefix(top).ok()?).ok()?;
    Some(name.as_os_str().as_encoded_bytes().to_vec())
}

pub fn is_in_work_tree(folder: &Path) -> bool {
    (folder.canonicalize()).is_ok_and(|folder| folder.ancestors().any(is_top_of_work_tree))
}

/// The names may include files that are gone, and the folders of other repositories.
pub fn list(folder: &Path) -> Listing {
    const LIST: [&str; 5] = [
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
    ];
    let Ok(output) = git(folder, &LIST) else {
        return Listing {
            names: None,
            complaint: Vec::new(),
        };
    };
    // An ignored folder that was named is wanted all the same.
    let is_ignored =
        || git(folder, &["check-ignore", "-q", "."]).is_ok_and(|answer| answer.status.success());
    let is_of_use = output.status.success() && !(output.stdout.is_empty() && is_ignored());
    let names = (output.stdout.split(|&byte| byte == 0)).filter(|name| !name.is_empty());
    Listing {
        names: is_of_use.then(|| names.map(<[u8]>::to_vec).collect()),
        complaint: output.stderr,
    }
}

fn git(folder: &Path, arguments: &[&str]) -> io::Result<Output> {
    let mut command = Command::new("git");
    // A repository can name any program as its monitor. Older versions would run one called `false`.
    command.args(["-c", "core.fsmonitor=", "-C"]).arg(folder);
    // In a hook, these would lead to the hook's repository, whichever folder is asked about.
    for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        command.env_remove(variable);
    }
    command
        .env("LC_ALL", "C")
        .args(arguments)
        .stdin(Stdio::null())
        .output()
}
