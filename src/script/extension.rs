//! What the parser notes for the lint.

/// A construct that POSIX does not define or that is a likely slip, noted by the parser for `--lint`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extension {
    Command(u8),
    /// A flag of `s`.
    Flag(u8),
    AddressModifier(u8),
    NumberWithGlobal,
    StepAddress,
    ZeroAddress,
    /// `+N` or `~N`, by its sign.
    RelativeRangeEnd(u8),
    SecondAddress(u8),
    NumberArgument(u8),
    OneLineText(u8),
    UnfinishedText,
    /// An escape such as `\t`, by its letter.
    Escape(u8, EscapeContext),
    /// `\d` with no number.
    DigitEscape,
    /// `\x26` in a replacement.
    SpeltAmpersand,
    /// A backslash and a newline, in a regex or a string of `y`.
    EscapedNewline,
    CaseConversion,
    WholeMatchAsZero,
    SpecialFile,
    BlockEndWithoutSeparator,
    CommentWithoutSeparator,
    CommandAfterLabel,
    FileBeforeFirstLine,
    FileNameWithoutBlank,
    /// A `;` or `}` that is taken as part of a file name.
    SeparatorInFileName,
    BlankBesideComma,
    BlankBeforeFlag,
    BlankAfterLabel,
    /// A backslash in a replacement before a character that needs none.
    NeedlessEscape,
    /// A character that `y` is given twice.
    RepeatedCharacter,
    /// The list of codes in a `# lint-allow:` comment.
    AllowComment,
}

/// Where an escape stands, which decides what other seds make of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EscapeContext {
    Regex,
    Brackets,
    Replacement,
    /// A string of `y`.
    Characters,
    Text,
}
