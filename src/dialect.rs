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
    /// As [`Macos`](Self::Macos), with GNU's extensions as well.
    Bsd,
    /// Apple's sed, which refuses GNU's extensions or reads them as plain text.
    Macos,
}

impl Dialect {
    pub(crate) const NAMES: [&str; 4] = ["gnu", "posix", "bsd", "macos"];

    pub(crate) fn named(name: &[u8]) -> Option<Self> {
        let index = Self::NAMES
            .iter()
            .position(|known| known.as_bytes() == name)?;
        Some([Self::Gnu, Self::Posix, Self::Bsd, Self::Macos][index])
    }

    /// `posixly_correct` is whether the environment variable of that name is set.
    pub(crate) fn behaviour(self, posixly_correct: bool) -> Behaviour {
        let behaviour = Behaviour::column(self);
        if !posixly_correct || !behaviour.heeds_posixly_correct {
            return behaviour;
        }
        Behaviour {
            options_after_operands: false,
            rejects_bare_class: false,
            ..behaviour.with_conformance_of(Self::Posix)
        }
    }
}

/// Makes a field of each row. The columns are in the order of [`Dialect`]'s variants.
macro_rules! behaviours {
    ($($(#[$doc:meta])* $name:ident: $row:expr,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct Behaviour {
            dialect: Dialect,
            $($(#[$doc])* pub $name: bool,)*
        }

        impl Behaviour {
            fn column(dialect: Dialect) -> Self {
                Self { dialect, $($name: $row[dialect as usize],)* }
            }
        }
    };
}

const Y: bool = true;
const N: bool = false;

// The columns are gnu, posix, bsd and macos.
behaviours! {
    // The command line.
    /// GNU's long options, and every letter that Apple's sed lacks.
    gnu_options:                    [Y, Y, Y, N],
    heeds_posixly_correct:          [Y, Y, Y, N],
    options_after_operands:         [Y, Y, Y, N],
    /// `-i` always takes the next argument, and `-l` never does.
    bsd_option_arguments:           [N, N, Y, Y],
    /// `-E` reaches back to the `-e` and `-f` before it.
    late_extended_option:           [N, Y, Y, Y],
    every_failure_exits_one:        [N, N, Y, Y],
    /// The warning that `-i -n` has emptied a file is given off a terminal too. Apple's sed is silent.
    always_warns_of_emptying:       [Y, Y, N, N],
    /// The operand `-` is standard input, and not a file of that name.
    dash_is_standard_input:         [Y, Y, Y, N],
    /// A folder among the operands is an empty file, except under `-i`.
    folder_operand_is_empty:        [N, N, Y, Y],
    /// Under `-i`, a file that cannot be opened ends the run.
    editing_stops_at_missing_file:  [N, N, N, Y],

    // Commands.
    /// GNU's commands, flags, addresses and case conversions, and text on the line of its command.
    gnu_extensions:                 [Y, N, Y, N],
    /// The range end `+N`, and the flag `I`.
    common_extensions:              [Y, N, Y, Y],
    /// A `}` or a comment can follow a command with no `;` before it.
    optional_separators:            [Y, Y, Y, N],
    /// A carriage return, form feed or vertical tab is a blank.
    all_white_space_is_blank:       [N, N, Y, Y],
    /// `#n` counts at the start of every `-e` and `-f`, not only the first.
    quiet_comment_in_any_fragment:  [N, N, Y, Y],
    /// Line 0 is an address like any other, wherever GNU's meaning does not apply.
    accepts_line_zero:              [N, N, Y, Y],
    /// `!!` is `!`.
    accepts_repeated_negation:      [N, N, Y, Y],
    accepts_repeated_flags:         [N, Y, Y, Y],
    /// `g` counts as a number flag, of which there can be one.
    global_excludes_number:         [N, N, N, Y],
    accepts_wide_delimiter:         [N, Y, N, N],
    /// Also warns of a label that is unused, and of blanks after a label or a file name.
    label_runs_to_end_of_line:      [N, N, Y, Y],
    duplicate_label_is_error:       [N, N, Y, Y],
    /// Blanks between `a\` and its newline are skipped.
    blanks_may_precede_text:        [N, N, Y, Y],
    /// The text of `a\` never comes from the next `-e`. With GNU's extensions it still does if
    /// the script is otherwise invalid.
    text_ends_with_fragment:        [N, N, Y, Y],
    /// `a\` can be the end of the script.
    accepts_missing_text:           [Y, N, Y, Y],

    // Regexes and escapes.
    /// `\w`, `\b` and their kin, and `\+`, `\?` and `\|` in a BRE.
    regex_operators:                [Y, N, Y, N],
    /// `\d` and `\D`, which only `-H` turns on.
    digit_classes:                  [N, N, N, N],
    extended_back_references:       [Y, Y, Y, N],
    minimal_repetitions:            [N, Y, N, N],
    /// `[[:<:]]` and `[[:>:]]`.
    bsd_word_edges:                 [Y, N, Y, Y],
    /// `[[.hyphen.]]`.
    collating_names:                [N, N, Y, Y],
    /// In an ERE, a `{` that starts no interval stands for itself.
    literal_brace:                  [Y, N, Y, Y],
    /// In an ERE, so does a `)` that closes no group.
    literal_extended_close:         [N, Y, Y, Y],
    /// Rejects an empty branch, a repeated repetition, and a count above 255.
    strict_regexes:                 [N, N, N, Y],
    /// Rejects a stray `\)`, and a replacement that names a group that the regex lacks.
    rejects_likely_slips:           [Y, N, Y, Y],
    /// Rejects `[:space:]` without its outer brackets.
    rejects_bare_class:             [Y, Y, N, N],
    /// The empty regex can have the flag `I`.
    accepts_modified_empty_regex:   [N, Y, Y, Y],
    /// That flag then has an effect.
    modifies_empty_regex:           [N, Y, N, N],
    /// In a multibyte locale, a byte that is part of no character is an error in a regex, in a
    /// string of `y`, and in any text on which a regex is tried.
    rejects_stray_bytes:            [N, N, N, Y],
    /// All of GNU's escapes. Without them there are `\n`, `\r`, `\t` and `\xHH`, and none in text.
    gnu_escapes:                    [Y, Y, Y, N],
    /// `\t`, `\n` and the like are converted inside a bracket expression.
    escapes_in_brackets:            [Y, N, Y, N],
    /// In a replacement, `\1` and `\n` keep their meaning even if `1` or `n` is the delimiter. In a
    /// regex, an escaped `[` stays a literal.
    escapes_outrank_delimiter:      [N, N, Y, Y],
    /// In `y`, `\n` is a newline even if `n` is the delimiter.
    newline_outranks_delimiter:     [N, Y, N, N],

    // Running.
    /// A range begins only on the very line that it names. One that ends at `+N` ends a line late,
    /// and so cannot begin again on that line. `c` also prints on the last line.
    bsd_ranges:                     [N, N, Y, Y],
    /// Only the last line of all input can lack its newline. It then lacks it however often it is
    /// printed, whatever the hold space has held, and never in a `w` file.
    bsd_last_newline:               [N, N, Y, Y],
    /// After its first match, `s` does not see the character before the place where it resumes.
    forgets_word_context:           [N, N, Y, Y],
    /// `N` on the last line prints the pattern space.
    last_line_n_prints:             [Y, N, N, N],
    /// It does so when editing in place, where the line would otherwise be lost.
    last_line_n_prints_in_place:    [Y, N, Y, Y],
    /// `l` shows printable characters beyond ASCII as they are.
    lists_printable_characters:     [N, Y, Y, Y],
    /// `l` wraps at the terminal's width, breaks the line at a newline, and leaves `\` single.
    lists_for_terminal:             [N, N, Y, Y],
    /// `l` shows a stray byte as it is, if the Latin-1 character of that number is printable.
    lists_stray_bytes_as_latin1:    [N, N, N, Y],
    /// For `r`, a folder is a file that cannot be read, and so counts as empty.
    reads_folder_as_empty:          [N, Y, Y, Y],
    /// A `*` in a backup suffix stands for the file's name.
    star_in_suffix:                 [Y, Y, Y, N],
    edits_symbolic_links:           [Y, Y, Y, N],
}

impl Behaviour {
    /// With another dialect's values in the rows where GNU's extensions contradict POSIX.
    fn with_conformance_of(self, dialect: Dialect) -> Self {
        let other = Self::column(dialect);
        Self {
            escapes_in_brackets: other.escapes_in_brackets,
            rejects_likely_slips: other.rejects_likely_slips,
            literal_extended_close: other.literal_extended_close,
            last_line_n_prints: other.last_line_n_prints,
            last_line_n_prints_in_place: other.last_line_n_prints_in_place,
            ..self
        }
    }

    /// The status to exit with for a failure that GNU sed gives this one.
    pub fn failure_status(&self, status: u8) -> u8 {
        if self.every_failure_exits_one {
            1
        } else {
            status
        }
    }

    /// For telling people which dialect this is.
    pub fn name(&self) -> &'static str {
        Dialect::NAMES[self.dialect as usize]
    }

    /// After a `v` command, which overrides POSIXLY_CORRECT.
    pub fn after_version_command(self) -> Self {
        self.with_conformance_of(self.dialect)
    }

    /// With `-H`, Apple's enhanced regexes.
    pub fn enhanced(self) -> Self {
        Self {
            regex_operators: true,
            digit_classes: true,
            extended_back_references: true,
            minimal_repetitions: true,
            ..self
        }
    }

    /// For `--lint`, which must read an extension in order to report it.
    pub fn lenient(self) -> Self {
        Self {
            gnu_extensions: true,
            common_extensions: true,
            optional_separators: true,
            accepts_missing_text: true,
            regex_operators: true,
            bsd_word_edges: true,
            extended_back_references: true,
            global_excludes_number: false,
            strict_regexes: false,
            ..self
        }
    }
}
