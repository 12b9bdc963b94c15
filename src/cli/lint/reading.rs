//! What the options of a call say about how its script is read.

use crate::audit::lint::{self, Outcome, Rules, Severity, Subject, TypedOptions, Unknown};
use crate::cli::getopt::{Word, chosen_dialect};
use crate::cli::values;
use crate::diagnostics::Fragment;
use crate::dialect::Dialect;
use crate::script::Settings;
use crate::text::Locale;
use bre::Charset;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    /// Whether `-E` was given anywhere.
    pub extended: bool,
    pub quiet: bool,
    pub unknown: Unknown,
    /// Whether only GNU sed is to run it, so that it need not be portable.
    pub is_for_gnu: bool,
    dialect: Option<Dialect>,
    enhanced: bool,
    null_data: bool,
    sandbox: bool,
    /// Those of `--arg` and its kin. No file or variable that they name is read.
    value_names: Vec<String>,
}

impl Reading {
    pub fn of(words: &[Word]) -> Self {
        let has = |option| words.iter().any(|word| word.is_option(option));
        Self {
            extended: has("regexp-extended"),
            quiet: has("quiet"),
            unknown: Unknown::default(),
            is_for_gnu: false,
            dialect: chosen_dialect(words),
            enhanced: has("enhanced"),
            null_data: has("null-data"),
            sandbox: has("sandbox"),
            value_names: values::names(words).collect(),
        }
    }

    /// The options add to `settings`.
    pub fn settings(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        if let Some(dialect) = self.dialect {
            settings.behaviour = dialect.behaviour(false);
        }
        if self.enhanced {
            settings.behaviour = settings.behaviour.enhanced();
        }
        if self.null_data {
            settings.delimiter = 0;
        }
        settings.sandbox |= self.sandbox;
        let values = self
            .value_names
            .iter()
            .map(|name| (name.clone(), b"any\ntext".to_vec()));
        settings.values = values.chain(settings.values.iter().cloned()).collect();
        settings
    }

    pub fn check(
        &self,
        fragments: &[Fragment],
        options: &TypedOptions,
        settings: &Settings,
        mut rules: Rules,
    ) -> Outcome {
        if self.is_for_gnu {
            rules.allowed.add(Severity::Portability.name().as_bytes());
        }
        let mut subject = Subject {
            fragments,
            settings: self.settings(settings),
            quiet: self.quiet,
            options,
        };
        let outcome = lint::check_in_part(&subject, self.unknown, rules);
        if outcome.is_valid || fragments.iter().all(|fragment| fragment.text.is_ascii()) {
            return outcome;
        }
        // The script will not run in the lint's locale, but in its own.
        let is_multibyte = subject.settings.locale.is_multibyte();
        subject.settings.locale = Locale::new(if is_multibyte {
            Charset::bytes()
        } else {
            Charset::utf8()
        });
        Some(lint::check_in_part(&subject, self.unknown, rules))
            .filter(|other| other.is_valid)
            .unwrap_or(outcome)
    }
}
