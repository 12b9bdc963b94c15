//! No text is lost in the encodings whose bytes and wide characters do not map one to one.

use crate::scratch::{SED, Scratch, finish, job, text};

/// Character classes and cases are all that sed takes from a locale.
const DEFINITION: &str = "LC_CTYPE\ncopy \"i18n_ctype\"\nEND LC_CTYPE\n";

struct Charset {
    name: &'static str,
    /// Letters in lower and upper case, from the charset's table.
    letters: &'static [(&'static [u8], &'static [u8])],
    /// Different characters that a change of case leaves alone.
    caseless: &'static [&'static [u8]],
}

#[rustfmt::skip]
const AWKWARD: [Charset; 8] = [
    // Some characters are a letter and an accent, and the encoder waits for an accent after `ê`.
    Charset { name: "BIG5-HKSCS", letters: &[(b"\x88\xA7", b"\x88\x66")], caseless: &[b"\x88\x62", b"\x88\x64", b"\x88\xA3", b"\xA4\x61"] },
    Charset { name: "EUC-JISX0213", letters: &[(b"\xA9\xDC", b"\xA9\xBD")], caseless: &[b"\xAB\xC4", b"\xA4\xAB", b"\xA4\xF7"] },
    Charset { name: "SHIFT_JISX0213", letters: &[(b"\x85\x7B", b"\x85\x5C")], caseless: &[b"\x86\x63", b"\x82\xA9", b"\x82\xF5", b"\x83\x61"] },
    // The decoder holds a letter back until it has seen the next byte.
    Charset { name: "CP1255", letters: &[], caseless: &[b"\xE0", b"\xE1", b"\xF9", b"\xCC"] },
    Charset { name: "CP1258", letters: &[(b"\x9C", b"\x8C"), (b"\xE2", b"\xC2"), (b"\xEA", b"\xCA")], caseless: &[b"\xEC", b"\xCC"] },
    Charset { name: "TCVN5712-1", letters: &[(b"\xA8", b"\xA1"), (b"\xB5", b"\x80")], caseless: &[b"\xB0", b"\xB3"] },
    // One byte can be four code points.
    Charset { name: "TSCII", letters: &[], caseless: &[b"\x82", b"\x87", b"\x8C", b"\xA6", b"\xB8"] },
    // Later bytes can be ASCII's letters and digits.
    Charset { name: "GB18030", letters: &[(b"\xA8\xA6", b"\x81\x30\x87\x37")], caseless: &[b"\x81\x61", b"\x81\x41", b"\x95\x32\x82\x36"] },
];

#[test]
#[ignore = "needs localedef and its sources"]
fn only_what_a_command_changes_is_changed() {
    let scratch = Scratch::with("definition", DEFINITION);
    for Charset {
        name,
        letters,
        caseless,
    } in AWKWARD
    {
        scratch.shell(&format!("localedef -c -i ./definition -f {name} ./{name}"));
        let edit = |script: &[u8], input: &[u8]| {
            scratch.write("script", script);
            let mut command = scratch.command(SED);
            command.args(["-f", "script"]).env_remove("LC_ALL");
            command
                .env("LOCPATH", scratch.path(""))
                .env("LC_CTYPE", name);
            let output = finish(job(command).input(input));
            assert_eq!(text(&output.stderr), "", "{name}");
            output.stdout.escape_ascii().to_string()
        };
        let check = |script: &[u8], input: &[u8], expected: &[u8]| {
            let context = format!(
                "{name}: {} on {}",
                script.escape_ascii(),
                input.escape_ascii()
            );
            assert_eq!(
                edit(script, input),
                expected.escape_ascii().to_string(),
                "{context}"
            );
        };
        // Each character stands before a letter, before itself, and last.
        let line =
            |character: &[u8], letter: &[u8]| [character, letter, character, character].concat();
        let pairs = caseless
            .iter()
            .map(|&same| (same, same))
            .chain(letters.iter().copied());
        for (lower, upper) in pairs.clone() {
            let (small, capital) = (line(lower, b"a"), line(upper, b"A"));
            check(br"s/.*/\U&/", &small, &capital);
            check(br"s/.*/\L&/", &capital, &small);
            check(br"s/./\u&/g", &small, &capital);
            check(b"s/./-/g", &small, b"----");
            check(b"s/A/b/Ig", &small, &line(lower, b"b"));
            check(b"y/a/b/", &small, &line(lower, b"b"));
            for (other, _) in pairs.clone() {
                let expected = if other == lower {
                    line(b"-", b"a")
                } else {
                    line(other, b"a")
                };
                check(
                    &[b"s/", upper, b"/-/Ig"].concat(),
                    &line(other, b"a"),
                    &expected,
                );
                check(
                    &[b"y/", lower, b"/-/"].concat(),
                    &line(other, b"a"),
                    &expected,
                );
            }
        }
    }
}
