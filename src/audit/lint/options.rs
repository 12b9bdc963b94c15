//! Findings about `-i`, the option on which seds disagree most.

use super::code::Code;
use super::finding::{Finding, Site};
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

/// As in `-ie`, `-iE` and `-ir`, or BSD's reading of `-i -e`.
pub fn looks_like_options(suffix: &[u8]) -> bool {
    let letters = suffix.strip_prefix(b"-").unwrap_or(suffix);
    (1..=3).contains(&letters.len()) && letters.iter().all(|letter| b"Eernsz".contains(letter))
}

pub fn spelling(option: &InPlaceOption) -> Option<Finding<Site>> {
    let (code, message) = match option.spelling {
        Spelling::Attached | Spelling::Separate if looks_like_options(&option.suffix) => {
            let message = Warning::OptionAsSuffix(option.suffix.clone()).message();
            let site = option.site.clone();
            return Some(Finding::new(Code::OptionAsSuffix, site, message, ""));
        }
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
    option: &InPlaceOption,
    quiet: bool,
    program: &Program<'_>,
) -> Option<Finding<Site>> {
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
