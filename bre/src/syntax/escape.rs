//! Text to a pattern that matches it.

use crate::{Options, Syntax};

/// A pattern that matches `text` and nothing else, in the syntax and encoding of `options`.
///
/// ```
/// use bre::{Options, Regex, Syntax, escape};
///
/// assert_eq!(escape(b"(1+1)*2", &Options::default()), br"(1+1)\*2");
/// let extended = Options::new(Syntax::Extended);
/// let regex = Regex::new(&escape(b"(1+1)*2", &extended), &extended)?;
/// assert_eq!(regex.find(b"112 (1+1)*2")?, Some(4..11));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn escape(text: &[u8], options: &Options) -> Vec<u8> {
    let special: &[u8] = match options.syntax {
        Syntax::Basic => br".[\*^$",
        Syntax::Extended => br".[\*^$(){|+?",
    };
    let (mut pattern, mut rest) = (Vec::with_capacity(text.len()), text);
    // In Shift-JIS, the second byte of a character can look special.
    while let Some((_, length)) = options.charset.decode_native(rest) {
        if special.contains(&rest[0]) {
            pattern.push(b'\\');
        }
        pattern.extend_from_slice(&rest[..length]);
        rest = &rest[length..];
    }
    pattern
}
