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
    ($($severity:ident { $($code:ident $name:literal $summary:literal,)* })*) => {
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

            /// For the man page and for SARIF.
            pub fn summary(self) -> &'static str {
                match self {
                    $($(Self::$code => $summary,)*)*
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
        GnuInPlace "gnu-in-place" "GNU's spelling of editing in place",
        BsdInPlace "bsd-in-place" "BSD's spelling of editing in place",
        GnuOption "gnu-option" "An option, or an order of arguments, that only GNU sed takes so",
        GnuCommand "gnu-command" "A command of GNU's",
        GnuFlag "gnu-flag" "A flag or modifier of GNU's",
        GnuAddress "gnu-address" "An address of GNU's",
        SecondAddress "second-address" "A range on a command that takes one address",
        NumberArgument "number-argument" "A number after l or q",
        OneLineText "one-line-text" "Text on the line of a, i or c",
        UnfinishedText "unfinished-text" "Text that goes on in the next -e",
        MissingSeparator "missing-separator" "A closing brace or a comment straight after a command",
        CommandAfterLabel "command-after-label" "Something after a label on its line",
        StrayBlank "stray-blank" "A blank where POSIX allows none",
        AttachedFileName "attached-file-name" "A file name with no blank before it",
        SpecialFile "special-file" "A file name that GNU sed treats specially",
        RepeatedCharacter "repeated-character" "A character that y is given twice",
        GnuEscape "gnu-escape" "An escape of GNU's",
        UndefinedEscape "undefined-escape" "An escape with no defined meaning",
        CaseConversion "case-conversion" "Case conversion in a replacement",
        ZeroReference "zero-reference" "The group 0 for the whole match",
        GnuOperator "gnu-operator" "A regex operator of GNU's",
        GnuClass "gnu-class" "A class escape of GNU's",
        NonstandardAnchor "nonstandard-anchor" "An anchor or word edge that POSIX lacks",
        EreBackReference "ere-back-reference" "A back-reference in an ERE",
        EmptyBranch "empty-branch" "An empty branch or group",
        LiteralBrace "literal-brace" "A brace that starts no interval in an ERE",
        LargeCount "large-count" "A count above 255",
        StackedRepetition "stacked-repetition" "A repetition of a repetition",
        MacosDiffers "macos-differs" "Anything else that macOS refuses or reads differently",
    }
    Mistake {
        InvalidScript "invalid-script" "sed would refuse the command",
        EmptiesFile "empties-file" "-i with -n and a script that prints nothing",
        OptionAsSuffix "option-as-suffix" "An option that -i takes for the suffix of a backup",
        EreOperator "ere-operator" "An operator of an ERE in a BRE",
        BreOperator "bre-operator" "An operator of a BRE in an ERE",
        DollarGroup "dollar-group" "$1 for a group in a replacement",
        PerlGroup "perl-group" "A kind of group that only Perl has",
        PerlClass "perl-class" "A class escape where it is no class",
        LazyRepetition "lazy-repetition" "A repetition that is meant to take less, and does not",
        MixedCaseRange "mixed-case-range" "The range A-z",
        AccidentalRange "accidental-range" "A hyphen in brackets that makes a range by accident",
        RangeInY "range-in-y" "A range in y, which has none",
        ImpossibleNewline "impossible-newline" "A newline that the pattern space never holds",
        UnexpandedVariable "unexpanded-variable" "A shell variable that the shell has not filled in",
        EscapedQuote "escaped-quote" "A backslash before a single quote, which does not escape it",
        EntityInReplacement "entity-in-replacement" "An entity such as &lt; in a replacement, where & is the match",
        NoPreviousRegex "no-previous-regex" "An empty regex that runs before any other",
        EndlessLoop "endless-loop" "A loop that cannot end",
        SeparatorInFileName "separator-in-file-name" "A separator that is taken as part of a file name",
        UnusedLabel "unused-label" "A label that swallows a command, or that its jump misses",
        DuplicateLabel "duplicate-label" "Two labels of one name",
        Unreachable "unreachable" "A command that never runs",
        UnknownName "unknown-code" "A lint-allow comment that names no code",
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

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, code: Code) -> bool {
        self.0 & 1 << code as u32 != 0
    }
}
