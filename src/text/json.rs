//! Bytes in JSON Lines.

use super::display::is_invisible;
use serde_json::Value;

/// JSON has no place for bytes that are not UTF-8. They are escaped for reading, and a second
/// field keeps the exact bytes.
pub fn set_text(event: &mut Value, field: &str, bytes: &[u8]) {
    event[field] = readable(bytes).into();
    if str::from_utf8(bytes).is_err() {
        event[format!("{field}_hex")] = bytes
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect::<String>()
            .into();
    }
}

pub fn readable(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    (chunks.map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))).collect()
}

/// JSON lets some control characters through that a terminal would act on.
pub fn line(event: &Value) -> Vec<u8> {
    let mut line = String::new();
    for c in event.to_string().chars() {
        if is_invisible(c) {
            line.push_str(&format!("\\u{:04x}", u32::from(c)))
        } else {
            line.push(c)
        }
    }
    (line + "\n").into()
}
