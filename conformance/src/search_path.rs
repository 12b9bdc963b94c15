//! Looks programs up on PATH.

use std::env;
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};

pub fn find(name: &Path) -> Option<PathBuf> {
    let mut candidates = folders().into_iter().map(|folder| folder.join(name));
    candidates.find(|path| is_program(path))
}

pub fn folders() -> Vec<PathBuf> {
    env::var_os("PATH").map_or_else(Vec::new, |path| env::split_paths(&path).collect())
}

pub fn is_program(path: &Path) -> bool {
    path.is_file() && access(path, Access::EXEC_OK).is_ok()
}
