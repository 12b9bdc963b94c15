//! `--as-text` on pipes, terminals and large files, and the hints that name it.

use crate::scratch::{SED, Scratch, finish, job};
use crate::terminal::on_terminal;
use std::io::{Read, Write};

fn utf16(text: &str) -> Vec<u8> {
    (format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes))
    .collect()
}

#[test]
fn a_line_comes_out_before_the_next_has_ended() {
    let mut command = Scratch::new().command(SED);
    command.current_dir("/").args(["--as-text", "s/a$/b/"]);
    let (stdin, mut input) = std::io::pipe().expect("a pipe");
    let (mut output, stdout) = std::io::pipe().expect("a pipe");
    let sed = std::thread::spawn(|| finish(job(command).stdin(stdin).stdout(stdout)));
    for written in ["a\r\na\r", "\n\r"] {
        let mut line = [0; 3];
        input.write_all(written.as_bytes()).expect("sed reads");
        output.read_exact(&mut line).expect("a line");
        assert_eq!(&line, b"b\r\n");
    }
    drop(input);
    assert!(sed.join().expect("sed ends").status.success());
}

#[test]
fn standard_input_is_left_just_past_the_last_line_used() {
    let text = "a\r\né😀\nc\r\n\r";
    for (bytes, used) in [(text.as_bytes().to_vec(), 3), (utf16(text), 8)] {
        let scratch = Scratch::with("f", &bytes);
        for script in [
            "{ sed --as-text Q; cat; } <f",
            "cat f | { sed -u --as-text Q; cat; }",
        ] {
            let mark = &bytes[..if used == 8 { 2 } else { 0 }];
            assert_eq!(
                scratch.shell_bytes(script),
                [mark, &bytes[used..]].concat(),
                "{script}"
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn every_form_streams() {
    let line = "a line of a large file, é";
    let [crlf, cr, mixed] = [["\r\n"; 2], ["\r"; 2], ["\r\n", "\n"]]
        .map(|[first, second]| format!("{line}{first}{line}{second}").repeat(450_000));
    for text in [utf16(&crlf), crlf.into(), cr.into(), mixed.into()] {
        let scratch = Scratch::with("f", &text);
        let script = "cp f g; ulimit -d 16000; sed --as-text 's/é$/&/' f | cmp - g
            sed --as-text -i '$!N;P;D' f; cmp f g; sed --as-text --check 's/é$/&/' f; sed --as-text -n '$=' <f | tr -cd 0-9";
        assert_eq!(scratch.shell(script), "900000");
    }
}

#[test]
fn the_output_of_a_command_takes_the_form() {
    let scratch = Scratch::with("g", "a\r\nb\n");
    let script = r"printf 'cat g\r\n' | sed --as-text -e 'e cat g' -e e";
    assert_eq!(scratch.shell(script), "a\r\nb\r\n".repeat(2));
}

#[test]
fn a_terminal_is_shown_clean_text() {
    let scratch = Scratch::with("f", utf16("é\rb\r"));
    let shown = |arguments: &[&str]| on_terminal(&scratch, arguments, &[("NO_COLOR", "1")]);
    assert_eq!(shown(&["--as-text", "", "f"]), "é\nb\n");
    assert_eq!(
        shown(&["--as-text", "--diff", "s/b/c/", "f"]),
        "--- f\n+++ f\n@@ -1,2 +1,2 @@\n é\n-b\n+c\n"
    );
}

#[test]
#[ignore = "needs patch"]
fn the_diff_of_any_form_applies() {
    let text = "a\r\nb\r\n".repeat(50_000) + "c\r\n";
    for bytes in [utf16(&text), text.replace('\n', "").into(), text.into()] {
        let script = "cp f g; sed --as-text --diff '1i x\n$s/c$/d/' f >p; patch -s --binary -p0 <p
            cmp -s f g; echo $?; sed --as-text -i '1i x\n$s/c$/d/' g; cmp f g";
        assert_eq!(Scratch::with("f", bytes).shell(script), "1\n");
    }
}

#[test]
fn a_hint_names_the_option_where_the_form_got_in_the_way() {
    let (crlf, mark) = ("a\r\nb\r\n".to_owned(), "\u{FEFF}a\na\n".to_owned());
    let large = crlf.repeat(1 << 20);
    let cases = [
        ("s/a$/x/", &crlf, Some("CRLF")),
        (r"N;s/a\nb/x/", &crlf, Some("CRLF")),
        ("s/^a/x/", &mark, Some("byte-order mark")),
        ("/^a/d", &mark, Some("byte-order mark")),
        ("s/^z/x/;s/a/x/", &mark, None),
        ("2s/^a/x/", &mark, None),
        ("2{s/^a/x/}", &mark, None),
        (r"1s/^\xEF\xBB\xBF//;s/^a/x/", &mark, None),
        ("s/^a.*/x/", &crlf, Some("mixed")),
        ("1a x", &crlf, Some("mixed")),
        ("1r dos", &mark, Some("mixed")),
        ("1a x", &format!("{crlf}c\n"), None),
        (r"s/\r$//", &crlf, None),
        ("s/a/x/", &crlf, None),
        ("2000000s/.*//", &large, Some("mixed")),
        ("s/a/x/", &format!("{large}c\n{large}"), None),
    ];
    for (script, text, advice) in cases {
        // Eight files are shared among threads, unless the script reads another.
        for names in ["f", "fghijklm"]
            .into_iter()
            .take(if text.len() > 99 { 1 } else { 2 })
        {
            let scratch = Scratch::with("dos", "x\r\n");
            let names: Vec<_> = names.split_inclusive(|_| true).collect();
            names.iter().for_each(|name| scratch.write(name, text));
            let shown = on_terminal(
                &scratch,
                &[&["--jobs=2", "-i", script], &names[..]].concat(),
                &[],
            );
            let is_right = advice.map_or(shown.is_empty(), |advice| {
                shown.lines().count() == 1 && shown.contains(advice) && shown.contains("--as-text")
            });
            assert!(is_right, "{script}: {shown}");
            scratch.write("f", text);
            assert_eq!(
                on_terminal(&scratch, &["--as-text", "-i", script, "f"], &[]),
                ""
            );
        }
    }
}
