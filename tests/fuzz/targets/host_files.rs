//! Any text, in a file of any kind that can hold calls, is linted to its end. The lint runs nothing.

#![no_main]

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, process};

const NAMES: [&str; 4] = ["a.sh", "Makefile", "Dockerfile", "ci.yml"];
const FORMATS: [&str; 4] = ["text", "json", "github", "line"];

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = env::temp_dir().join(format!("exact-sed-fuzz-{}", process::id()));
    fs::create_dir_all(&folder).expect("a folder");
    folder
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&bits, text)) = data.split_first() else {
        return;
    };
    let file = FOLDER.join(NAMES[usize::from(bits) % 4]);
    fs::write(&file, text).expect("a file");
    let format = format!("--lint-format={}", FORMATS[usize::from(bits / 4) % 4]);
    let arguments: [OsString; 3] = ["--lint-files".into(), format.into(), file.into()];
    assert!(exact_sed::main(arguments) <= 1);
});
