//! A checked command line as the settings of each later stage.

use super::command::Given;
use super::getopt::{Getopt, Word, operands};
use super::sources::Sources;
use super::{typed, values};
use crate::audit::lint::{self, Allowed, Rules, Site, Subject, Target, TypedOptions};
use crate::audit::trace::{Format, Level, ScriptLevel, TraceSettings};
use crate::diagnostics::{Fragment, Misuse, Origin, Result};
use crate::dialect::{Behaviour, Dialect};
use crate::io::{DryRun, InPlace, Operand, StreamSettings, backup_name};
use crate::run::{Jobs, RunSettings};
use crate::script::{self, Settings, file_format};
use crate::system::{HABITS, Standard, streams};
use crate::tree::{Event, Filter, NamePattern, Selection, wildcards};
use std::cell::RefCell;
use std::num::NonZero;

pub struct Job {
    pub mode: Mode,
    pub fragments: Vec<Fragment>,
    pub script: Settings,
    pub files: Vec<Vec<u8>>,
    /// Set if a folder among them stands for the files in it.
    pub recursion: Option<RefCell<Filter>>,
    pub streams: StreamSettings,
    pub run: RunSettings,
    pub trace: Option<TraceSettings>,
    /// Those of `--arg-file`.
    pub value_files: Vec<Vec<u8>>,
    pub debug: bool,
    pub requires_match: bool,
    /// Whether a file that would change is a failure.
    pub checks: bool,
    /// What `-i` or `-I` was given.
    pub suffix: Option<Vec<u8>>,
    pub lint: LintSettings,
}

/// Any run may need these, for SED_LINT_LOG.
pub struct LintSettings {
    pub format: lint::Format,
    pub rules: Rules,
    /// Whether `-E` was given anywhere.
    pub extended: bool,
    /// Whether a named file of no known kind is passed over, and not read as a script.
    pub skips_unknown: bool,
    options: TypedOptions,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Edit,
    /// Only report on the script.
    Lint,
    /// Report on each operand too, as a script.
    LintFiles,
    Compare(Dialect),
}

impl Job {
    pub(super) fn new(
        given: &Given<'_>,
        getopt: &Getopt<'_>,
        mut script: Settings,
        sources: &mut Sources,
    ) -> Result<Self> {
        let words = &getopt.words;
        let mode = mode(given, words)?;
        let mut files: Vec<_> = operands(words).into_iter().map(<[u8]>::to_vec).collect();
        let extended = given.has("regexp-extended");
        let mut fragments = fragments(
            words,
            extended && script.behaviour.late_extended_option,
            &script,
            sources,
        )?;
        if fragments.is_empty() && (mode != Mode::LintFiles || files.is_empty()) {
            let text = (!files.is_empty())
                .then(|| files.remove(0))
                .ok_or(Misuse::NoScript)?;
            fragments.push(Fragment::expression(&text, extended));
        }
        if HABITS.expands_wildcards {
            let with_folders = mode == Mode::LintFiles || given.has("recursive");
            let expand = |name| wildcards::expand(name, with_folders, &script.locale);
            files = files.into_iter().flat_map(expand).collect();
        }
        script.delimiter = if given.has("null-data") { 0 } else { b'\n' };
        script.sandbox = given.has("sandbox");
        script.work_limit = given
            .value("work-limit")
            .copied()
            .unwrap_or(script.work_limit);
        let dry_run = match mode {
            Mode::Compare(_) => Some(("--compare", DryRun::Record)),
            _ if given.has("diff") => Some(("--diff", DryRun::Diff)),
            _ => given.has("check").then_some(("--check", DryRun::Names)),
        };
        script.dry_run = dry_run.map(|(option, _)| option);
        let suffix = given
            .bytes("in-place-joined")
            .or_else(|| given.bytes("in-place"));
        Ok(Self {
            mode,
            fragments,
            files,
            recursion: recursion(given, words, mode, &script)?.map(RefCell::new),
            streams: stream_settings(
                given,
                words,
                suffix.as_deref(),
                dry_run.map(|(_, dry_run)| dry_run),
                &script.behaviour,
            ),
            run: RunSettings {
                quiet: given.has("quiet"),
                line_width: line_width(given, script.behaviour.lists_for_terminal),
                jobs: jobs(given)?,
                ..RunSettings::default()
            },
            script,
            trace: trace_settings(given)?,
            value_files: values::files(words).map(<[u8]>::to_vec).collect(),
            debug: given.has("debug"),
            requires_match: given.has("require-match"),
            checks: given.has("check"),
            suffix,
            lint: lint_settings(given, getopt, mode),
        })
    }

    pub fn lint_subject(&self) -> Subject<'_> {
        Subject {
            fragments: &self.fragments,
            settings: self.script.clone(),
            quiet: self.run.quiet,
            options: &self.lint.options,
        }
    }

    /// What to read, which is standard input if no file is named. `on_event` hears of any walk.
    pub fn inputs(&self, on_event: &mut dyn FnMut(Event)) -> Result<Vec<Operand<'static>>> {
        let operands = self.operands()?;
        let Some(filter) = &self.recursion else {
            return Ok(operands);
        };
        let in_place = self.streams.in_place.as_ref();
        let selection = Selection {
            filter: &mut filter.borrow_mut(),
            in_place,
            follows_links: self.streams.follow_symlinks || in_place.is_none_or(|edit| edit.copies),
        };
        Ok(selection.expand(operands, on_event))
    }

    fn operands(&self) -> Result<Vec<Operand<'static>>> {
        let edits = self.streams.in_place.is_some();
        let operand = |name: &Vec<u8>| match &name[..] {
            b"-" if !edits && self.script.behaviour.dash_is_standard_input => {
                Operand::StandardInput
            }
            _ => Operand::Named(name.clone()),
        };
        match (self.files.is_empty(), edits) {
            (false, _) => Ok(self.files.iter().map(operand).collect()),
            (true, false) => Ok(vec![Operand::StandardInput]),
            (true, true) => Err(crate::diagnostics::Failure::NoInputFiles.into()),
        }
    }
}

fn mode(given: &Given<'_>, words: &[Word]) -> Result<Mode> {
    let lints = words.iter().any(Word::is_lint_option);
    let Some(dialect) = given
        .choice("compare")
        .and_then(|name| Dialect::named(name.as_bytes()))
    else {
        return Ok(if words.iter().any(Word::lints_files) {
            Mode::LintFiles
        } else if lints {
            Mode::Lint
        } else {
            Mode::Edit
        });
    };
    let others = [
        ("diff", "--diff"),
        ("check", "--check"),
        ("debug", "--debug"),
        ("require-match", "--require-match"),
    ];
    let other = others
        .into_iter()
        .find(|(name, _)| given.has(name))
        .map(|(_, option)| option);
    match lints
        .then_some("--lint")
        .or(other)
        .or(trace_settings(given)?.map(|_| "a trace"))
    {
        Some(other) => Err(Misuse::Incompatible("--compare", other).into()),
        None => Ok(Mode::Compare(dialect)),
    }
}

/// The `-e` and `-f` options in order. In GNU sed, `-E` applies only to those that follow it.
fn fragments(
    words: &[Word],
    mut extended: bool,
    settings: &Settings,
    sources: &mut Sources,
) -> Result<Vec<Fragment>> {
    let (mut fragments, mut expressions) = (Vec::new(), 0);
    for word in words {
        extended |= word.is_option("regexp-extended");
        match word {
            Word::Option {
                name: "expression",
                value: Some(text),
            } => {
                expressions += 1;
                fragments.push(Fragment {
                    origin: Origin::Expression(expressions),
                    text: text.clone(),
                    extended,
                });
            }
            Word::Option {
                name: "file",
                value: Some(file),
            } => {
                let is_script = |text: &[u8]| script::is_valid(text, extended, settings);
                let text = file_format::clean(sources.read(file)?, is_script);
                fragments.push(Fragment {
                    origin: Origin::File(file.clone()),
                    text,
                    extended,
                });
            }
            _ => {}
        }
    }
    Ok(fragments)
}

fn recursion(
    given: &Given<'_>,
    words: &[Word],
    mode: Mode,
    script: &Settings,
) -> Result<Option<Filter>> {
    let mut filter = Filter::default();
    for word in words {
        let (option, pattern) = match word {
            Word::Option {
                name: "include",
                value: Some(pattern),
            } => ("--include", pattern),
            Word::Option {
                name: "exclude",
                value: Some(pattern),
            } => ("--exclude", pattern),
            _ => continue,
        };
        if mode == Mode::LintFiles {
            return Err(Misuse::Incompatible(option, "--lint-files").into());
        }
        if !given.has("recursive") {
            return Err(Misuse::Lacks(option, "--recursive").into());
        }
        let pattern = NamePattern::new(pattern, &script.locale)
            .ok_or(Misuse::BadValue(option, "a glob whose brackets are valid"))?;
        filter.0.push((option == "--include", pattern));
    }
    Ok(given.has("recursive").then_some(filter))
}

fn stream_settings(
    given: &Given<'_>,
    words: &[Word],
    suffix: Option<&[u8]>,
    dry_run: Option<DryRun>,
    behaviour: &Behaviour,
) -> StreamSettings {
    let edits = suffix.is_some() || matches!(dry_run, Some(DryRun::Diff | DryRun::Names));
    let is_recursive = given.has("recursive");
    let last_choice =
        (words.iter()).rfind(|word| word.is_option("as-text") || word.is_option("binary"));
    StreamSettings {
        in_place: edits.then(|| InPlace {
            backup: suffix.and_then(|suffix| backup_name(suffix, behaviour.star_in_suffix)),
            keeps_unchanged: given.has("keep-unchanged") || is_recursive,
            copies: given.has("copy"),
        }),
        dry_run,
        as_text: last_choice.map_or(HABITS.edits_as_text, |word| word.is_option("as-text")),
        separate: given.has("separate")
            || is_recursive
            || edits && given.bytes("in-place-joined").is_none(),
        follow_symlinks: given.has("follow-symlinks"),
        frugal_input: given.has("unbuffered"),
        prompt_output: given.has("unbuffered") || given.has("line-buffered"),
        open_late: given.has("open-late"),
        ..StreamSettings::default()
    }
}

fn lint_settings(given: &Given<'_>, getopt: &Getopt<'_>, mode: Mode) -> LintSettings {
    let mut allowed = Allowed::default();
    for name in given.choices("lint-allow") {
        allowed.add(name.as_bytes());
    }
    let target = match given.choice("lint-target") {
        Some("macos") => Target::Macos,
        _ => Target::Posix,
    };
    let mut options = typed::options(getopt, |index, option| Site::of_argument(index + 1, option));
    // There they say how to read the files, and are no call of their own.
    if mode == Mode::LintFiles {
        options.oddities.clear();
    }
    LintSettings {
        format: (given.choice("lint-format").and_then(lint::Format::named))
            .unwrap_or(lint::Format::Text),
        rules: Rules { allowed, target },
        extended: given.has("regexp-extended"),
        skips_unknown: given.has("lint-skip-unknown"),
        options,
    }
}

fn trace_settings(given: &Given<'_>) -> Result<Option<TraceSettings>> {
    let lines = given.all("trace-lines").map(|text| {
        let (first, last) = memchr::memchr(b',', text)
            .map_or((text, text), |comma| (&text[..comma], &text[comma + 1..]));
        let lines = positive(first)
            .zip(positive(last))
            .map(|(first, last)| first.get() as u64..=last.get() as u64);
        lines
            .filter(|lines| !lines.is_empty())
            .ok_or(Misuse::BadValue(
                "--trace-lines",
                "N or N,M: line numbers from 1 on, in order",
            ))
    });
    let regexes = given.all("trace-only").map(|text| {
        positive(text)
            .map(|number| number.get() - 1)
            .ok_or(Misuse::BadValue(
                "--trace-only",
                "the number of a regex, from 1 on",
            ))
    });
    let (level, format) = (given.choice("trace-regex"), given.choice("trace-format"));
    let (script, is_page) = (given.choice("trace-script"), format == Some("html"));
    if script.is_some() && format == Some("dot") {
        return Err(Misuse::Incompatible("--trace-script", "--trace-format=dot").into());
    }
    let regexes: Vec<_> = regexes.collect::<std::result::Result<_, _>>()?;
    let settings = TraceSettings {
        // The page has both views, since each links to the other.
        script: match script {
            Some("steps") => ScriptLevel::Steps,
            None if !is_page => ScriptLevel::Off,
            _ => ScriptLevel::Summary,
        },
        level: match level {
            None if script.is_some() && regexes.is_empty() && !is_page => Level::Off,
            Some("steps") => Level::Steps,
            Some("summary") => Level::Summary,
            Some("disputed") => Level::Disputed,
            _ => Level::Matches,
        },
        format: match format {
            Some("json") => Format::Json,
            Some("dot") => Format::Dot,
            Some("html") => Format::Html,
            _ => Format::Text,
        },
        file: given.bytes("trace-file"),
        lines: lines.collect::<std::result::Result<_, _>>()?,
        regexes,
    };
    let is_narrowed = !settings.lines.is_empty() || !settings.regexes.is_empty();
    Ok(
        (level.or(script).or(format).is_some() || settings.file.is_some() || is_narrowed)
            .then_some(settings),
    )
}

fn jobs(given: &Given<'_>) -> Result<Jobs> {
    let variable = || {
        std::env::var_os("SED_JOBS")
            .filter(|value| !value.is_empty())
            .map(|value| ("SED_JOBS", value.into_encoded_bytes()))
    };
    match given
        .bytes("jobs")
        .map(|value| ("--jobs", value))
        .or_else(variable)
    {
        None => Ok(Jobs::Automatic),
        Some((source, value)) => Ok(Jobs::AtMost(
            positive(&value).ok_or(Misuse::BadValue(source, "a number from 1 on"))?,
        )),
    }
}

fn positive(digits: &[u8]) -> Option<NonZero<usize>> {
    str::from_utf8(digits).ok()?.parse().ok()
}

fn line_width(given: &Given<'_>, for_terminal: bool) -> u64 {
    const BSD_WIDTH: u64 = 60;
    let variable = |name| std::env::var(name).ok().map(|value| leading_number(&value));
    let of_terminal = || streams::terminal_width(&streams::standard(Standard::Output));
    match given.bytes("line-length") {
        Some(length) => leading_number(&String::from_utf8_lossy(&length)),
        None if for_terminal => {
            let is_set = |width: &u64| *width > 0;
            variable("COLUMNS")
                .filter(is_set)
                .or_else(|| of_terminal().filter(is_set))
                .unwrap_or(BSD_WIDTH)
        }
        // One column less, for terminals that wrap as soon as the last is filled.
        None => variable("COLS")
            .filter(|&columns| columns > 1)
            .map_or(RunSettings::default().line_width, |columns| columns - 1),
    }
}

/// As C's `atoi` reads a number, with a negative one as 0.
fn leading_number(text: &str) -> u64 {
    let digits = text.trim_start().trim_start_matches('+');
    digits
        .split(|c: char| !c.is_ascii_digit())
        .next()
        .and_then(|digits| digits.parse().ok())
        .unwrap_or(0)
}
