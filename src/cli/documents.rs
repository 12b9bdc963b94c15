//! The texts that the binary can print about itself.

use super::definition::{self, VERSION};
use clap_complete::Shell;
use clap_mangen::Man;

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
            Self::Help => out.extend(definition::command().render_help().to_string().bytes()),
            Self::Version => {
                out.extend(format!("{VERSION}\nLicence: {}\n", env!("CARGO_PKG_LICENSE")).bytes())
            }
            Self::Completions(shell) => {
                clap_complete::generate(shell, &mut definition::command(), "sed", &mut out)
            }
            Self::ManPage => {
                let source = concat!("exact-sed ", env!("CARGO_PKG_VERSION"));
                let man = Man::new(definition::command())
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
                out.extend(include_bytes!("man/language.roff"));
            }
        }
        out
    }
}
