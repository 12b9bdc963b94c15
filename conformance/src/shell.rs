//! Writes a run of sed as a command that can be pasted into any POSIX shell.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use crate::invocation::Invocation;
use crate::locale;
use crate::tree::Entry;
use crate::words::is_visible;

/// The command for `invocation`, followed by one that prints each of the `written` files. It
/// works in a temporary folder if it touches any file.
pub fn command(program: &Path, invocation: &Invocation, written: &[&Path]) -> String {
    let mut words = Vec::new();
    match &invocation.stdin[..] {
        [] => words.push(": |".to_owned()),
        input => words.push(format!("{} |", printf(input))),
    }
    let names_locale = |name: &str| invocation.env.keys().any(|key| key == name);
    if !["LC_ALL", "LC_CTYPE", "LANG"].into_iter().any(names_locale) {
        words.push("LC_ALL=C".to_owned());
    } else if !names_locale("LC_ALL") {
        words.push("LC_ALL=".to_owned());
    }
    for (name, value) in &invocation.env {
        words.push(format!("{}={}", name.display(), word(value.as_bytes())));
    }
    let program_name = program.file_name().unwrap_or_default().as_bytes();
    if program_name.starts_with(b"toybox")
        && locale::defaults(&invocation.env).contains_key(OsStr::new("LOCPATH"))
    {
        words.push(format!("LOCPATH={}", locale::NO_LOCALES));
    }
    words.push(word(program.as_os_str().as_bytes()));
    // The runner selects the applet through argv[0], which a POSIX shell cannot set.
    if program_name.starts_with(b"busybox") || program_name.starts_with(b"toybox") {
        words.push("sed".to_owned());
    }
    words.extend(invocation.args.iter().map(|arg| word(arg.as_bytes())));
    let mut command = words.join(" ");
    let settings = invocation.process_settings();
    if !settings.is_empty() {
        command = format!("({settings}{command})");
    }
    if invocation.files.is_empty() && written.is_empty() {
        return command;
    }

    for path in written {
        command += &format!("; cat {}", operand(path));
    }
    if invocation.fixes_umask {
        command += "; ls -lR";
    }
    let setup: String = setup(invocation).map(|step| step + "; ").collect();
    format!("(d=$(mktemp -d) && cd \"$d\" || exit; {setup}{command})")
}

/// The commands that make the files of `invocation`.
pub fn setup(invocation: &Invocation) -> impl Iterator<Item = String> {
    let files = invocation.files.iter().map(|(path, entry)| {
        let path = operand(path);
        match entry {
            Entry::File(contents) => format!("{} > {path}", printf(contents)),
            Entry::Folder => format!("mkdir {path}"),
            Entry::Symlink(target) => {
                format!("ln -s -- {} {path}", word(target.as_os_str().as_bytes()))
            }
        }
    });
    let modes = invocation.modes.iter().rev();
    files.chain(modes.map(|(path, mode)| format!("chmod {mode:o} {}", operand(path))))
}

/// A path that no utility takes for an option.
fn operand(path: &Path) -> String {
    let bytes = path.as_os_str().as_bytes();
    let prefix = if bytes.starts_with(b"-") { "./" } else { "" };
    format!("{prefix}{}", word(bytes))
}

/// Any bytes but NUL as one word. What a terminal would not pass on comes from `printf`.
pub fn word(bytes: &[u8]) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_./,+".contains(byte);
    if !bytes.is_empty() && bytes.iter().all(is_plain) {
        return String::from_utf8_lossy(bytes).into_owned();
    }
    let printed = |bytes: &[u8]| format!("'\"$({})\"'", printf(bytes));
    let mut quoted = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' => quoted += r"'\''",
                _ if character == '\n' || is_visible(character) => quoted.push(character),
                _ => quoted += &printed(character.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        if !chunk.invalid().is_empty() {
            quoted += &printed(chunk.invalid());
        }
    }
    format!("'{quoted}'")
}

/// A command that prints any bytes.
fn printf(bytes: &[u8]) -> String {
    format!("printf {}", format(bytes))
}

/// The format for which `printf` prints any bytes, as one word.
pub fn format(bytes: &[u8]) -> String {
    let mut format = String::new();
    for (position, &byte) in bytes.iter().enumerate() {
        match byte {
            b'\n' => format += r"\n",
            b'\t' => format += r"\t",
            b'\\' => format += r"\\",
            b'%' => format += "%%",
            b'-' if position == 0 => format += r"\055",
            b' '..=b'~' if byte != b'\'' => format.push(byte.into()),
            _ => format += &format!("\\{byte:03o}"),
        }
    }
    format!("'{format}'")
}

#[cfg(test)]
mod tests {
    use std::ffi::OsString;
    use std::os::unix::ffi::OsStringExt;
    use std::process::Command;

    use super::*;

    #[test]
    fn a_shell_reads_back_every_byte() {
        let all: Vec<u8> = [b'-'].into_iter().chain(0..=255).chain(*b"1\n\n").collect();
        let argument: Vec<u8> = all.iter().copied().filter(|&byte| byte != 0).collect();
        let invocation = Invocation {
            args: ["-c", r#"cat; printf %s "$0""#]
                .map(OsString::from)
                .into_iter()
                .chain([OsString::from_vec(argument.clone())])
                .collect(),
            stdin: all.clone(),
            files: [("-it's".into(), Entry::File(all.clone()))].into(),
            ..Invocation::default()
        };
        let script = command(Path::new("/bin/sh"), &invocation, &[Path::new("-it's")]);
        let scratch = tempfile::tempdir().unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).env("TMPDIR", scratch.path());
        let expected = [&all[..], &argument, &all].concat();
        assert_eq!(shell.output().unwrap().stdout, expected);
    }
}
