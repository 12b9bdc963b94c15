//! The examples in the docs run as shown, and the generated documents are complete.

use crate::scratch::{Scratch, text};
use std::fs;
use std::path::Path;

/// Each `$ command` in a `console` block, with the lines that follow it.
fn examples(page: &str) -> Vec<(&str, String)> {
    let blocks = page
        .split("```console")
        .skip(1)
        .filter_map(|rest| rest.split("\n```").next());
    let examples = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    examples
        .map(|example| {
            example
                .split_once('\n')
                .map_or((example, String::new()), |(command, shown)| {
                    (command, format!("{shown}\n"))
                })
        })
        .collect()
}

#[test]
fn every_example_prints_what_the_page_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs"))
        .expect("the docs")
        .map(|entry| entry.expect("an entry").path());
    let mut traces = 0;
    for path in docs
        .chain([root.join("README.md")])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
    {
        let (page, scratch) = (fs::read_to_string(&path).expect("a page"), Scratch::new());
        for file in fs::read_dir(root.join("docs/example")).expect("the example") {
            let file = file.expect("an entry");
            fs::copy(file.path(), scratch.path("").join(file.file_name())).expect("a copy");
        }
        for (command, shown) in examples(&page) {
            assert_eq!(
                scratch.shell(command),
                shown,
                "{}: {command}",
                path.display()
            );
            traces += usize::from(command.contains("--trace-regex"));
        }
    }
    assert!(
        traces >= 4,
        "the README has a trace, and the auditing page three"
    );
}

#[test]
fn every_option_is_in_the_man_page_and_the_completions() {
    let generated = |option| text(&Scratch::new().sed(&[option]).stdout).replace(r"\-", "-");
    let help = generated("--help");
    let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
    let options: Vec<_> = words.filter_map(|word| word.strip_prefix("--")).collect();
    assert!(options.len() > 20);
    for kind in [
        "--generate=man",
        "--generate=bash",
        "--generate=zsh",
        "--generate=fish",
    ] {
        let document = generated(kind);
        assert_eq!(
            options.iter().find(|&option| !document.contains(option)),
            None,
            "{kind}"
        );
    }
}

#[test]
#[ignore = "needs man, bash, zsh and fish"]
fn the_generated_documents_are_well_formed() {
    let scratch = Scratch::new();
    assert_eq!(
        scratch.shell("for shell in bash zsh fish; do sed --generate=$shell >f; $shell -n f; done"),
        ""
    );
    assert_eq!(scratch.shell("sed --generate=man >f; man --warnings -l f >page; grep -cE '^(FILE OPTIONS|COMMANDS|REGULAR EXP)' page"), "3\n");
}

#[test]
fn zsh_completes_files_after_the_script_and_attaches_optional_values() {
    let completions = text(&Scratch::new().sed(&["--generate=zsh"]).stdout);
    for rule in ["'*::operands:_files'", "'--trace-regex=-[", "'-i-["] {
        assert!(completions.contains(rule), "{rule}");
    }
}

#[test]
fn the_version_says_what_it_is_compatible_with() {
    let expected = format!(
        "sed (exact-sed, compatible with GNU sed 4.9) {}\n",
        env!("CARGO_PKG_VERSION")
    );
    assert_eq!(Scratch::new().shell("sed --version | sed q"), expected);
}
