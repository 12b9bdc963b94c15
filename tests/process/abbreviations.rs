//! A new long option never takes an abbreviation away from an older one.

use crate::scratch::{Scratch, text};

/// The long options that have been released, each split after the shortest start that meant it.
#[rustfmt::skip]
const RELEASED: [&str; 44] = [
    "b|inary", "d|ebug", "dia|lect", "dif|f", "e|xpression", "fi|le", "fo|llow-symlinks", "g|enerate", "h|elp",
    "i|n-place", "in-place-|joined", "line-b|uffered", "l|ine-length", "lint|", "n|ull-data", "o|pen-late", "p|osix",
    "q|uiet", "r|egexp-extended", "sa|ndbox", "se|parate", "si|lent", "trace-fi|le", "trace-fo|rmat", "trace-r|egex",
    "u|nbuffered", "v|ersion", "w|ork-limit", "z|ero-terminated", "lint-a|llow", "lint-fi|les", "lint-fo|rmat",
    "arg|", "arg-e|nv", "arg-f|ile", "ch|eck", "com|pare", "cop|y", "en|hanced", "j|obs", "k|eep-unchanged", "req|uire-match", "trace-l|ines", "trace-o|nly",
];

/// What sed makes of an option with a value and without. One of the two draws a complaint that
/// names the option in full, except from `--in-place`, which makes a backup.
fn meaning(typed: &str) -> (String, Vec<String>) {
    let scratch = Scratch::with("f", "a\n");
    let complaints = [
        scratch.sed(&[&format!("--{typed}")]),
        scratch.sed(&[&format!("--{typed}=.x"), "p", "f"]),
    ];
    let complaints =
        complaints.map(|output| text(&output.stderr).lines().take(1).collect::<String>());
    (complaints.join("\n"), scratch.names())
}

#[test]
fn every_released_abbreviation_means_what_it_did() {
    for entry in RELEASED {
        let (name, shortest) = (entry.replace('|', ""), entry.find('|').expect("a mark"));
        let in_full = meaning(&name);
        let (complaints, files) = &in_full;
        assert!(
            !complaints.contains("unrecognized") && complaints.contains(&format!("'--{name}"))
                || name == "in-place" && *files == ["f", "f.x"],
            "{name}: {in_full:?}"
        );
        for length in shortest..name.len() {
            assert_eq!(meaning(&name[..length]), in_full, "--{}", &name[..length]);
        }
    }
}
