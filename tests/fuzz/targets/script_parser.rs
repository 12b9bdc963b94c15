//! Any script is refused with a message or accepted, and then runs. `e`, `r` and `w` are off.

#![no_main]

use exact_sed::{Dialect, Editor, Options};

const INPUT: &[u8] = b"ab c\n\n\xC3\xA9\xFF\0x\na\nb\n aa \n1\nlast";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&bits, script)) = data.split_first() else {
        return;
    };
    let mut options = Options::default();
    options.sandbox = true;
    options.extended = bits & 1 != 0;
    options.utf8 = bits & 2 != 0;
    options.null_data = bits & 4 != 0;
    options.quiet = bits & 8 != 0;
    options.dialect = [Dialect::Gnu, Dialect::Posix, Dialect::Bsd][usize::from(bits >> 4) % 3];
    // A script may loop for ever, or double its text many times over, and be right to.
    let count = |bytes: &[u8]| script.iter().filter(|byte| bytes.contains(byte)).count();
    let must_end = count(b":D") == 0 && count(b"gGH&") <= 2 && count(b"0123456789") <= 4;
    let outcome = Editor::new(script, &options).and_then(|editor| {
        if must_end {
            editor.edit(INPUT, std::io::sink())
        } else {
            Ok(0)
        }
    });
    if let Err(error) = outcome {
        assert!(!error.to_string().is_empty() && [1, 4].contains(&error.exit_status()));
    }
});
