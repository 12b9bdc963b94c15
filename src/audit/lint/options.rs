//! Findings about the options. Seds disagree most on `-i`.

use super::code::Code;
use super::finding::{Finding, Macos, REFUSES, about};
use super::site::Site;
use crate::compile::Program;
use crate::diagnostics::Warning;

/// How editing in place was asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spelling {
    /// `-i`
    Bare,
    /// `-i.bak`
    Attached,
    /// `-i .bak` or `-i ''`
    Separate,
    /// `--in-place`
    Long,
    /// `-I .bak` or `--in-place-joined`
    Joined,
}

pub struct InPlaceOption {
    pub spelling: Spelling,
    pub suffix: Vec<u8>,
    pub site: Site,
}

/// An argument that GNU sed reads as others do not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Oddity {
    /// With the letter that is the same everywhere, if there is one.
    Long(Option<u8>),
    Letter(u8),
    LineLength,
    AfterOperand,
    /// `-E` after a script that has been given already.
    LateExtended,
    /// The operand `-`.
    Dash,
}

/// The arguments that matter to the lint, as they were typed.
#[derive(Default)]
pub struct TypedOptions {
    pub in_place: Option<InPlaceOption>,
    pub oddities: Vec<(Oddity, Site)>,
}

pub fn findings(options: &TypedOptions) -> impl Iterator<Item = Finding<Site>> {
    let oddities = options
        .oddities
        .iter()
        .map(|(kind, site)| oddity(*kind, site));
    options.in_place.iter().filter_map(spelling).chain(oddities)
}

#[rustfmt::skip]
fn oddity(kind: Oddity, site: &Site) -> Finding<Site> {
    const GNU: &str = "is a GNU extension";
    let (words, macos, fix) = match kind {
        Oddity::Long(Some(b'E')) => (GNU, REFUSES, "-E"),
        Oddity::Long(Some(b'e')) => (GNU, REFUSES, "-e"),
        Oddity::Long(Some(b'f')) => (GNU, REFUSES, "-f"),
        Oddity::Long(Some(b'n')) => (GNU, REFUSES, "-n"),
        Oddity::Long(Some(b's')) | Oddity::Letter(b's') => (GNU, REFUSES, "run sed once for each file; -i implies it"),
        Oddity::Long(_) | Oddity::Letter(_) => (GNU, REFUSES, ""),
        Oddity::LineLength => ("with a number is a GNU extension", Macos::Differs("takes the number for the next argument"), ""),
        Oddity::AfterOperand => ("comes after an operand", Macos::Differs("takes it for a file"), "put the options first"),
        Oddity::LateExtended =>
            ("does not apply to the scripts before it", Macos::Differs("applies it to all"), "put it first if they are EREs"),
        Oddity::Dash => ("is standard input in GNU sed", Macos::Differs("takes it for a file's name"), "leave it out if it is the only file"),
    };
    Finding::new(Code::GnuOption, site.clone(), about(&site.excerpt, words), fix).on_macos(macos)
}

/// As in `-ie`, `-iE` and `-ir`, or BSD's reading of `-i -e`.
pub fn looks_like_options(suffix: &[u8]) -> bool {
    let letters = suffix.strip_prefix(b"-").unwrap_or(suffix);
    (1..=3).contains(&letters.len()) && letters.iter().all(|letter| b"Eernsz".contains(letter))
}

fn spelling(option: &InPlaceOption) -> Option<Finding<Site>> {
    let (code, message) = match option.spelling {
        Spelling::Attached | Spelling::Separate if looks_like_options(&option.suffix) => {
            let message = Warning::OptionAsSuffix(option.suffix.clone()).message();
            let site = option.site.clone();
            return Some(Finding::new(Code::OptionAsSuffix, site, message, ""));
        }
        Spelling::Attached if option.suffix.contains(&b'*') => (
            Code::GnuInPlace,
            "`*' in a suffix is the file's name in GNU sed; macOS keeps it as it is",
        ),
        Spelling::Attached => return None,
        Spelling::Bare => (
            Code::GnuInPlace,
            "-i with no suffix is GNU's spelling; macOS takes the next argument for the suffix",
        ),
        Spelling::Long => (
            Code::GnuInPlace,
            "--in-place is GNU's spelling; macOS refuses it",
        ),
        Spelling::Separate => (
            Code::BsdInPlace,
            "-i with a separate suffix works on macOS; GNU sed takes the suffix for the script or a file",
        ),
        Spelling::Joined => (Code::BsdInPlace, "-I works on macOS; GNU sed refuses it"),
    };
    let fix = "-i.bak, which both accept, and then remove the backup";
    Some(Finding::new(code, option.site.clone(), message, fix))
}

/// With no command at all, emptying the files can only be the purpose.
pub fn emptied_file(
    options: &TypedOptions,
    quiet: bool,
    program: &Program<'_>,
) -> Option<Finding<Site>> {
    let option = options.in_place.as_ref()?;
    let is_silent = (quiet || program.script.quiet) && !program.facts.prints;
    (is_silent && !program.ops.is_empty()).then(|| {
        Finding::new(
            Code::EmptiesFile,
            option.site.clone(),
            "-i with -n empties each file, since the script prints nothing",
            "leave -n out, or print the lines to keep with `p'",
        )
    })
}
