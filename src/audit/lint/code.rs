//! The kinds of finding. Their names are stable, and docs/lint.md explains each.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Severity {
    /// It works here, and POSIX does not promise that it works elsewhere.
    Portability,
    /// It does not do what its author meant.
    Mistake,
}

impl Severity {
    pub const ALL: [Self; 2] = [Self::Portability, Self::Mistake];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Portability => "portability",
            Self::Mistake => "mistake",
        }
    }
}

macro_rules! codes {
    ($($severity:ident { $($code:ident $name:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Code {
            $($($code,)*)*
        }

        /// What `--lint-allow` takes: the severities and the codes.
        pub const ALLOWABLE: &[&str] = &[$(Severity::$severity.name(),)* $($($name,)*)*];

        impl Code {
            pub const ALL: &[Self] = &[$($(Self::$code,)*)*];

            pub fn name(self) -> &'static str {
                match self {
                    $($(Self::$code => $name,)*)*
                }
            }

            pub fn severity(self) -> Severity {
                match self {
                    $($(Self::$code)|* => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Portability {
        GnuInPlace "gnu-in-place",
        BsdInPlace "bsd-in-place",
        GnuCommand "gnu-command",
        GnuFlag "gnu-flag",
        GnuAddress "gnu-address",
        SecondAddress "second-address",
        NumberArgument "number-argument",
        OneLineText "one-line-text",
        UnfinishedText "unfinished-text",
        MissingSeparator "missing-separator",
        CommandAfterLabel "command-after-label",
        StrayBlank "stray-blank",
        AttachedFileName "attached-file-name",
        SpecialFile "special-file",
        RepeatedCharacter "repeated-character",
        GnuEscape "gnu-escape",
        UndefinedEscape "undefined-escape",
        CaseConversion "case-conversion",
        ZeroReference "zero-reference",
        GnuOperator "gnu-operator",
        GnuClass "gnu-class",
        NonstandardAnchor "nonstandard-anchor",
        EreBackReference "ere-back-reference",
        EmptyBranch "empty-branch",
        LiteralBrace "literal-brace",
        LargeCount "large-count",
        StackedRepetition "stacked-repetition",
    }
    Mistake {
        InvalidScript "invalid-script",
        EmptiesFile "empties-file",
        OptionAsSuffix "option-as-suffix",
        EreOperator "ere-operator",
        BreOperator "bre-operator",
        DollarGroup "dollar-group",
        PerlGroup "perl-group",
        PerlClass "perl-class",
        LazyRepetition "lazy-repetition",
        MixedCaseRange "mixed-case-range",
        RangeInY "range-in-y",
        ImpossibleNewline "impossible-newline",
        SeparatorInFileName "separator-in-file-name",
        UnusedLabel "unused-label",
        DuplicateLabel "duplicate-label",
        Unreachable "unreachable",
        UnknownName "unknown-code",
    }
}

/// A set of codes that are switched off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Allowed(u128);

impl Allowed {
    /// Adds a code or a severity, and tells whether there is one of that name. A script that cannot
    /// run at all is excused only by its own code.
    pub fn add(&mut self, name: &[u8]) -> bool {
        let is_named = |code: &&Code| {
            code.name().as_bytes() == name
                || code.severity().name().as_bytes() == name && **code != Code::InvalidScript
        };
        let codes = Code::ALL.iter().filter(is_named);
        let bits = codes.fold(0, |bits, &code| bits | 1 << code as u32);
        self.0 |= bits;
        bits != 0
    }

    pub fn has(self, code: Code) -> bool {
        self.0 & 1 << code as u32 != 0
    }
}
