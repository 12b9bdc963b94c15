//! The forms in which `l` writes bytes.

/// How each byte is shown, with the length of that.
pub const FORMS: [([u8; 4], usize); 256] = {
    let (mut forms, mut index) = ([([0; 4], 0); 256], 0);
    while index < forms.len() {
        forms[index] = match index as u8 {
            b'\\' => (*br"\\  ", 2),
            byte @ b' '..=b'~' => ([byte; 4], 1),
            b'\x07'..=b'\r' => ([b'\\', b"abtnvfr"[index - 7], 0, 0], 2),
            byte => (
                [
                    b'\\',
                    b'0' + (byte >> 6),
                    b'0' + (byte >> 3 & 7),
                    b'0' + (byte & 7),
                ],
                4,
            ),
        };
        index += 1;
    }
    forms
};
