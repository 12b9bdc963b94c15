//! Builds the locales that cases name, so that the machine need not have them installed.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fs, io};

use crate::invocation::Environment;
use crate::search_path;

const LOCALE_VARIABLES: [&str; 3] = ["LC_ALL", "LC_CTYPE", "LANG"];
/// A value of LOCPATH in which nothing is found.
pub const NO_LOCALES: &str = "/dev/null";
const SOURCES: &str = "/usr/share/i18n";

/// Whether this machine has what it takes to build each locale that `case_env` names.
pub fn can_provide(case_env: &Environment) -> bool {
    locales_to_build(case_env).all(|locale| locale.is_buildable())
}

/// Builds the locales that `case_env` names in `cache`, and returns the variables to add to it.
pub fn provide(case_env: &Environment, cache: &Path) -> Result<Environment, String> {
    let mut variables = defaults(case_env);
    let mut folders = Vec::new();
    for locale in locales_to_build(case_env) {
        // A folder to itself, so that a run never finds a locale that another case has asked for.
        let folder = cache.join(format!("only-{}", locale.name));
        (locale.build_into(&folder))
            .map_err(|error| format!("cannot build the locale {}: {error}", locale.name))?;
        folders.push(folder);
    }
    if !folders.is_empty() {
        let path = env::join_paths(folders).map_err(|e| format!("{}: {e}", cache.display()))?;
        variables.insert("LOCPATH".into(), path);
    }
    Ok(variables)
}

/// The variables that a case gets unless it sets them.
pub fn defaults(case_env: &Environment) -> Environment {
    let mut variables = Environment::new();
    // LC_ALL would override a case's own LC_CTYPE or LANG.
    if named_locales(case_env).next().is_none() {
        variables.insert("LC_ALL".into(), "C".into());
    }
    // Told to use C, Toybox still loads en_US.UTF-8 if it can. With LOCPATH set, glibc passes over
    // the archive that holds the host's locales.
    let chosen = named_locales(case_env).find(|name| !name.is_empty());
    if chosen.is_none_or(|name| name == "C" || name == "POSIX")
        && names_to_build(case_env).next().is_none()
    {
        variables.insert("LOCPATH".into(), NO_LOCALES.into());
    }
    variables
}

pub fn names_to_build(case_env: &Environment) -> impl Iterator<Item = &str> {
    locales_to_build(case_env).map(|locale| locale.name)
}

fn named_locales(case_env: &Environment) -> impl Iterator<Item = &OsStr> {
    (LOCALE_VARIABLES.into_iter())
        .filter_map(|variable| Some(case_env.get(OsStr::new(variable))?.as_os_str()))
}

fn locales_to_build(case_env: &Environment) -> impl Iterator<Item = Locale<'_>> {
    // A case that sets LOCPATH itself is about what happens when a locale is not there.
    let wanted = !case_env.contains_key(OsStr::new("LOCPATH"));
    named_locales(case_env).filter_map(move |name| {
        let name = name.to_str()?;
        let (language, charset) = name.split_once('.')?;
        (wanted && language != "C" && !name.contains('/')).then_some(Locale {
            name,
            language,
            charset,
        })
    })
}

/// A locale whose name is `language.charset`.
struct Locale<'a> {
    name: &'a str,
    language: &'a str,
    charset: &'a str,
}

impl Locale<'_> {
    fn is_buildable(&self) -> bool {
        let has_source = |path: String| Path::new(SOURCES).join(path).is_file();
        search_path::find(Path::new("localedef")).is_some()
            && has_source(format!("locales/{}", self.language))
            && (has_source(format!("charmaps/{}.gz", self.charset))
                || has_source(format!("charmaps/{}", self.charset)))
    }

    fn build_into(&self, cache: &Path) -> io::Result<()> {
        // The lock only saves work. It is the rename that makes parallel builds safe.
        static LOCKS: Mutex<BTreeMap<String, Arc<Mutex<()>>>> = Mutex::new(BTreeMap::new());
        let mut locks = LOCKS.lock().unwrap_or_else(PoisonError::into_inner);
        let lock = Arc::clone(locks.entry(self.name.to_owned()).or_default());
        drop(locks);
        let _guard = lock.lock();
        let destination = cache.join(self.name);
        if destination.is_dir() {
            return Ok(());
        }
        if !self.is_buildable() {
            let message = format!("it needs localedef, and its sources in {SOURCES}");
            return Err(io::Error::other(message));
        }

        fs::create_dir_all(cache)?;
        let staging = tempfile::tempdir_in(cache)?;
        let built = staging.path().join(self.name);
        let output = Command::new("localedef")
            .args(["-c", "-i", self.language, "-f", self.charset])
            .arg(&built)
            .output()?;
        // Status 1 stands for warnings, such as that Shift-JIS is no superset of ASCII.
        if !matches!(output.status.code(), Some(0 | 1)) || !built.join("LC_CTYPE").is_file() {
            return Err(io::Error::other(String::from_utf8_lossy(&output.stderr)));
        }
        match fs::rename(built, &destination) {
            Err(_) if destination.is_dir() => Ok(()),
            result => result,
        }
    }
}
