//! Everything that differs between dialects. Other code asks for a behaviour, never for a name.

/// The sed whose reading of a script wins where they conflict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// GNU sed 4.9, and BSD spellings wherever GNU's reading would fail.
    #[default]
    Gnu,
    /// POSIX.1-2024, without GNU's additions.
    Posix,
    /// The sed of macOS and FreeBSD.
    Bsd,
}

impl Dialect {
    pub(crate) const NAMES: [&str; 3] = ["gnu", "posix", "bsd"];

    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        let index = Self::NAMES
            .iter()
            .position(|known| known.as_bytes() == name)?;
        Some([Self::Gnu, Self::Posix, Self::Bsd][index])
    }

    /// `posixly_correct` is whether the environment variable of that name is set.
    pub(crate) fn behaviour(self, posixly_correct: bool) -> Behaviour {
        let behaviour = match self {
            Self::Gnu => GNU,
            Self::Posix => POSIX,
            Self::Bsd => BSD,
        };
        if posixly_correct {
            Behaviour {
                options_after_operands: false,
                rejects_bare_class: false,
                ..behaviour.conforming()
            }
        } else {
            behaviour
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Behaviour {
    dialect: Dialect,
    pub options_after_operands: bool,
    /// `-i` always takes the next argument, and `-l` never does.
    pub bsd_option_arguments: bool,
    /// `-E` reaches back to the `-e` and `-f` before it.
    pub late_extended_option: bool,

    /// GNU's commands, flags, addresses, regex operators and case conversions.
    pub gnu_extensions: bool,
    pub minimal_repetitions: bool,
    /// `\t`, `\n` and the like are converted inside a bracket expression.
    pub escapes_in_brackets: bool,
    /// Rejects a stray closing parenthesis, and a replacement that names a group that the regex
    /// lacks.
    pub rejects_likely_slips: bool,
    /// Rejects `[:space:]` without its outer brackets.
    pub rejects_bare_class: bool,
    /// An escaped delimiter stands for itself even if it is a regex operator.
    pub escaped_delimiter_is_literal: bool,
    pub label_runs_to_end_of_line: bool,
    pub duplicate_label_is_error: bool,

    /// `N` on the last line prints the pattern space.
    pub last_line_n_prints: bool,
    /// `l` wraps at the terminal's width, shows printable characters beyond ASCII, and breaks the
    /// line at a newline.
    pub lists_for_terminal: bool,
    pub every_failure_exits_one: bool,
}

const GNU: Behaviour = Behaviour {
    dialect: Dialect::Gnu,
    options_after_operands: true,
    bsd_option_arguments: false,
    late_extended_option: false,
    gnu_extensions: true,
    minimal_repetitions: false,
    escapes_in_brackets: true,
    rejects_likely_slips: true,
    rejects_bare_class: true,
    escaped_delimiter_is_literal: false,
    label_runs_to_end_of_line: false,
    duplicate_label_is_error: false,
    last_line_n_prints: true,
    lists_for_terminal: false,
    every_failure_exits_one: false,
};

const POSIX: Behaviour = Behaviour {
    dialect: Dialect::Posix,
    gnu_extensions: false,
    minimal_repetitions: true,
    ..GNU.conforming()
};

const BSD: Behaviour = Behaviour {
    dialect: Dialect::Bsd,
    bsd_option_arguments: true,
    late_extended_option: true,
    rejects_bare_class: false,
    escaped_delimiter_is_literal: true,
    label_runs_to_end_of_line: true,
    duplicate_label_is_error: true,
    last_line_n_prints: false,
    lists_for_terminal: true,
    every_failure_exits_one: true,
    ..GNU
};

impl Behaviour {
    /// Without the extensions that contradict POSIX, as POSIXLY_CORRECT asks.
    const fn conforming(self) -> Self {
        Self {
            escapes_in_brackets: false,
            rejects_likely_slips: false,
            last_line_n_prints: false,
            ..self
        }
    }

    /// After a `v` command, which overrides POSIXLY_CORRECT.
    pub fn after_version_command(self) -> Self {
        let Self {
            escapes_in_brackets,
            rejects_likely_slips,
            last_line_n_prints,
            ..
        } = self.dialect.behaviour(false);
        Self {
            escapes_in_brackets,
            rejects_likely_slips,
            last_line_n_prints,
            ..self
        }
    }

    /// For `--lint`, which must read an extension in order to report it.
    pub fn lenient(self) -> Self {
        Self {
            gnu_extensions: true,
            ..self
        }
    }
}
