//! What differs between the two programs that run the corpus.

use std::env;
use std::path::{Path, PathBuf};

use crate::case::RegexRow;
use crate::table::{Corpus, EmbeddedFiles};

/// Checks a regex row's exact spans on an engine, which no sed script could do.
pub type EngineCheck = fn(&RegexRow) -> Result<(), String>;

#[derive(Clone, Copy)]
pub enum Host {
    /// `sed-conformance`, with the tables built in.
    Installed(EmbeddedFiles),
    /// `cargo test --test conformance` in exact-sed's repository.
    Checkout {
        /// The sed that Cargo has built.
        own_sed: &'static str,
        check_in_engine: EngineCheck,
        /// The folder of tables.
        cases: &'static str,
        /// A folder for files that may outlast the run.
        cache: &'static str,
    },
}

impl Host {
    pub(crate) fn is_installed(self) -> bool {
        matches!(self, Self::Installed(_))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Installed(_) => "sed-conformance",
            Self::Checkout { .. } => "conformance",
        }
    }

    pub(crate) fn corpus(self) -> Corpus<'static> {
        match self {
            Self::Installed(files) => Corpus::Embedded(files),
            Self::Checkout { cases, .. } => Corpus::Folder(Path::new(cases)),
        }
    }

    pub(crate) fn default_sed(self) -> PathBuf {
        match self {
            Self::Installed(_) => "sed".into(),
            Self::Checkout { own_sed, .. } => own_sed.into(),
        }
    }

    /// The check of the engine inside `sed`, if the host is linked with it.
    pub(crate) fn engine_check(self, sed: &Path) -> Option<EngineCheck> {
        match self {
            Self::Checkout {
                own_sed,
                check_in_engine,
                ..
            } if sed == own_sed => Some(check_in_engine),
            _ => None,
        }
    }

    /// A folder for built locales that outlasts the run, if there is one to write to.
    pub(crate) fn locale_cache(self) -> Option<PathBuf> {
        let absolute = |name| {
            env::var_os(name)
                .map(PathBuf::from)
                .filter(|path| path.is_absolute())
        };
        let folder = match self {
            Self::Checkout { cache, .. } => Path::new(cache).join("conformance-locales"),
            Self::Installed(_) => absolute("XDG_CACHE_HOME")
                .or_else(|| Some(absolute("HOME")?.join(".cache")))?
                .join("sed-conformance/locales"),
        };
        // The folder is made only when a locale is built.
        let existing = folder.ancestors().find(|path| path.exists())?;
        let is_writable = rustix::fs::access(existing, rustix::fs::Access::WRITE_OK).is_ok();
        (existing.is_dir() && is_writable).then_some(folder)
    }
}
