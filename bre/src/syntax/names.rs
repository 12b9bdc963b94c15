//! The names of the portable characters, for `[[.hyphen.]]` and the like.

/// From each first byte on, the names of successive characters. A slash separates synonyms.
const RUNS: [(u8, &str); 4] = [
    (
        0,
        "NUL SOH STX ETX EOT ENQ ACK BEL/alert BS/backspace HT/tab LF/newline VT/vertical-tab \
         FF/form-feed CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC \
         IS4/FS IS3/GS IS2/RS IS1/US space exclamation-mark quotation-mark number-sign \
         dollar-sign percent-sign ampersand apostrophe left-parenthesis right-parenthesis \
         asterisk plus-sign comma hyphen/hyphen-minus period/full-stop slash/solidus zero one two \
         three four five six seven eight nine colon semicolon less-than-sign equals-sign \
         greater-than-sign question-mark commercial-at",
    ),
    (
        b'[',
        "left-square-bracket backslash/reverse-solidus right-square-bracket \
         circumflex/circumflex-accent underscore/low-line grave-accent",
    ),
    (
        b'{',
        "left-brace/left-curly-bracket vertical-line right-brace/right-curly-bracket tilde",
    ),
    (0x7F, "DEL"),
];

pub(super) fn character(name: &[u8]) -> Option<u8> {
    let is_named = |synonyms: &str| synonyms.split('/').any(|known| known.as_bytes() == name);
    RUNS.iter().find_map(|&(first, names)| {
        let offset = names.split(' ').position(is_named)?;
        Some(first + offset as u8)
    })
}

#[test]
fn each_run_ends_on_its_own_character() {
    let names = ["space", "hyphen", "commercial-at", "grave-accent", "tilde"];
    assert_eq!(
        names.map(|name| character(name.as_bytes())),
        b" -@`~".map(Some)
    );
    assert_eq!(character(b"dash"), None);
}
