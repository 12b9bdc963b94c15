//! The texts that the binary can print about itself.

use super::command;
use crate::audit::lint::{Code, Severity};
use clap::Arg;
use clap_complete::Shell;
use clap_mangen::Man;

/// Scripts look here for "GNU".
const VERSION: &str = concat!(
    "sed (exact-sed, compatible with GNU sed 4.9) ",
    env!("CARGO_PKG_VERSION")
);

#[derive(Clone, Copy, Debug)]
pub enum Document {
    Help,
    Version,
    ManPage,
    Completions(Shell),
}

impl Document {
    pub fn text(self) -> Vec<u8> {
        let mut out = Vec::new();
        match self {
            Self::Help => out.extend(command::described().render_help().to_string().bytes()),
            Self::Version => {
                out.extend(format!("{VERSION}\nLicence: {}\n", env!("CARGO_PKG_LICENSE")).bytes())
            }
            Self::Completions(shell) => {
                clap_complete::generate(shell, &mut command::described(), "sed", &mut out);
                if shell == Shell::Zsh {
                    out = with_attached_values(&String::from_utf8_lossy(&out)).into();
                }
            }
            Self::ManPage => {
                let source = concat!("exact-sed ", env!("CARGO_PKG_VERSION"));
                let man = Man::new(command::described().mut_args(with_aliases_in_help))
                    .title("SED")
                    .date("2026")
                    .source(source)
                    .manual("User Commands");
                // Writing to memory cannot fail.
                let _ = man
                    .render_title(&mut out)
                    .and(man.render_name_section(&mut out));
                out.extend(include_bytes!("man/introduction.roff"));
                let _ = man.render_options_section(&mut out);
                out.extend(include_bytes!("man/values.roff"));
                out.extend(include_bytes!("man/language.roff"));
                out.extend(include_bytes!("man/lint.roff"));
                out.extend(lint_codes().bytes());
                out.extend(include_bytes!("man/running.roff"));
            }
        }
        out
    }
}

/// A part of the man page for each severity, with its codes.
fn lint_codes() -> String {
    let part = |severity: Severity| {
        let codes = Code::ALL.iter().filter(|code| code.severity() == severity);
        let entries = codes.map(|code| format!(".TP\n.B {}\n{}.\n", code.name(), code.summary()));
        format!(".SS {}\n{}", severity.name(), String::from_iter(entries))
    };
    Severity::ALL.map(part).concat().replace('-', r"\-")
}

/// The man page generator leaves aliases out.
fn with_aliases_in_help(option: Arg) -> Arg {
    let short = option.get_visible_short_aliases().into_iter().flatten();
    let long = option.get_visible_aliases().into_iter().flatten();
    let alias = (short
        .map(|letter| format!("-{letter}"))
        .chain(long.map(|name| format!("--{name}"))))
    .next();
    match alias.zip(option.get_help().cloned()) {
        Some((alias, help)) => option.help(format!("{help}. {alias} is the same")),
        None => option,
    }
}

/// The zsh generator would offer an optional value as the next word, where it is an operand.
fn with_attached_values(completions: &str) -> String {
    let command = command::described();
    let optional = command
        .get_arguments()
        .filter(|option| option.is_require_equals_set());
    optional.fold(completions.to_owned(), |mut completions, option| {
        if let Some(name) = option.get_long() {
            completions = completions.replace(&format!("--{name}=["), &format!("--{name}=-["));
        }
        if let Some(letter) = option.get_short() {
            completions = completions.replace(&format!("-{letter}+["), &format!("-{letter}-["));
        }
        completions
    })
}
