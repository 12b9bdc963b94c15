//! Findings about what the parser noted. What macOS does is what the macos dialect does.

use super::code::Code;
use super::finding::{ACCEPTS, Finding, Macos, REFUSES};
use crate::script::{EscapeContext, Extension, Script};
use Macos::{Alike, Differs};

pub fn findings(script: &Script) -> impl Iterator<Item = Finding> {
    script.extensions.iter().filter_map(|(extension, place)| {
        let (code, message, macos) = problem(*extension)?;
        let finding = Finding::new(code, place.clone(), message, fix(*extension));
        Some(macos.into_iter().fold(finding, Finding::on_macos))
    })
}

#[rustfmt::skip]
fn problem(extension: Extension) -> Option<(Code, String, Option<Macos>)> {
    let other = |code, what: &str, macos| (code, what.to_owned(), Some(macos));
    let gnu = |code, what: &str, macos| other(code, &format!("{what} is a GNU extension"), macos);
    let flag = |letter| if letter == b'I' { ACCEPTS } else { REFUSES };
    Some(match extension {
        Extension::AllowComment => return None,
        Extension::Command(letter) =>
            gnu(Code::GnuCommand, &format!("the `{}' command", char::from(letter)), REFUSES),
        Extension::Flag(letter) =>
            gnu(Code::GnuFlag, &format!("the `{}' flag of `s'", char::from(letter)), flag(letter)),
        Extension::AddressModifier(letter) =>
            gnu(Code::GnuFlag, &format!("the `{}' modifier of an address", char::from(letter)), flag(letter)),
        Extension::NumberWithGlobal =>
            gnu(Code::GnuFlag, "a number together with the `g' flag", REFUSES),
        Extension::StepAddress =>
            gnu(Code::GnuAddress, "the address first~step", REFUSES),
        Extension::ZeroAddress =>
            gnu(Code::GnuAddress, "the line address 0", Differs("never begins the range")),
        Extension::RelativeRangeEnd(b'+') =>
            gnu(Code::GnuAddress, "ending a range with +N", ACCEPTS),
        Extension::RelativeRangeEnd(_) =>
            gnu(Code::GnuAddress, "ending a range with ~N", REFUSES),
        Extension::FileBeforeFirstLine =>
            gnu(Code::GnuAddress, "`0r'", Differs("never reads the file")),
        Extension::SecondAddress(letter) =>
            gnu(Code::SecondAddress, &format!("a second address on `{}'", char::from(letter)), REFUSES),
        Extension::NumberArgument(letter) =>
            gnu(Code::NumberArgument, &format!("a number after `{}'", char::from(letter)), REFUSES),
        Extension::OneLineText(letter) =>
            gnu(Code::OneLineText, &format!("text on the same line as `{}'", char::from(letter)), REFUSES),
        Extension::UnfinishedText =>
            gnu(Code::UnfinishedText, "ending an -e or a script with a backslash", Differs("ends the text there, and reads any next -e as commands")),
        Extension::Escape(letter, context) => {
            let (place, macos) = escape_on_macos(letter, context);
            gnu(Code::GnuEscape, &format!(r"the escape `\{}'{place}", char::from(letter)), macos)
        }
        Extension::SpeltAmpersand =>
            gnu(Code::GnuEscape, r"the escape `\x26'", Differs("reads it as `&', and inserts the match")),
        Extension::EscapedNewline =>
            gnu(Code::GnuEscape, "a backslash and a newline in a regex or in `y'", REFUSES),
        Extension::BlankAfterLabel =>
            other(Code::StrayBlank, "a label has a blank after it", Differs("reads it as part of the label")),
        Extension::CaseConversion =>
            gnu(Code::CaseConversion, "case conversion in a replacement", Differs("inserts the letter after the backslash")),
        Extension::WholeMatchAsZero =>
            gnu(Code::ZeroReference, r"`\0' for the whole match", Differs("inserts the digit 0")),
        Extension::SpecialFile =>
            gnu(Code::SpecialFile, "this special file name", Differs("opens it like any other file")),
        Extension::BlankBesideComma =>
            gnu(Code::StrayBlank, "a blank beside the comma of a range", ACCEPTS),
        Extension::BlankBeforeFlag =>
            gnu(Code::StrayBlank, "a blank before a flag of `s'", ACCEPTS),
        Extension::BlockEndWithoutSeparator =>
            other(Code::MissingSeparator, "`}' has no `;' or newline before it", REFUSES),
        Extension::CommentWithoutSeparator =>
            other(Code::MissingSeparator, "a comment has no `;' or newline before it", REFUSES),
        Extension::CommandAfterLabel =>
            other(Code::CommandAfterLabel, "only GNU sed ends a label before the end of its line", Differs("reads the rest as part of the label")),
        Extension::FileNameWithoutBlank =>
            other(Code::AttachedFileName, "the rest of the line is a file name, with no blank before it", ACCEPTS),
        Extension::NeedlessEscape =>
            other(Code::UndefinedEscape, "this escape has no defined meaning in a replacement", Alike("drops the backslash too")),
        Extension::RepeatedCharacter =>
            other(Code::RepeatedCharacter, "`y' is given a character twice, and seds differ on which counts", Differs("takes the last")),
        Extension::DigitEscape =>
            (Code::PerlClass, r"`\d' matches the letter d, not a digit".to_owned(), None),
        Extension::SeparatorInFileName =>
            (Code::SeparatorInFileName, "a file name runs to the end of its line, so this is part of it".to_owned(), None),
    })
}

/// Where an escape stands, if that matters, and what macOS makes of it there.
fn escape_on_macos(letter: u8, context: EscapeContext) -> (&'static str, Macos) {
    const PAIR: Macos = Differs("reads a backslash and a letter");
    match (context, letter) {
        (EscapeContext::Brackets, _) => (" in a bracket expression", PAIR),
        (EscapeContext::Text, _) => (" in text", Differs("drops the backslash")),
        (EscapeContext::Replacement, b'n') => (" in a replacement", ACCEPTS),
        (_, b'r' | b't' | b'x') => ("", ACCEPTS),
        (EscapeContext::Characters, _) => ("", PAIR),
        _ => ("", Differs("reads the plain letter")),
    }
}

fn fix(extension: Extension) -> &'static str {
    match extension {
        Extension::Command(b'Q') => "use -n, and print with `p' until `q'",
        Extension::Command(b'T') => "jump with `t' over a `b' to the label",
        Extension::Command(b'W') => r"h; s/\n.*//, then `w', then `g', if the hold space is free",
        Extension::Command(b'z') => "s/.*//",
        Extension::Command(b'v') => "remove it",
        Extension::Flag(b'I') => "the flag `i', from POSIX.1-2024",
        Extension::AddressModifier(b'I') => "list both cases, as in /[Aa][Bb]/",
        Extension::Flag(b'm' | b'M') | Extension::AddressModifier(_) => {
            r"match `\n' itself where a line begins or ends"
        }
        Extension::StepAddress => "step with `n', as in -n 'p;n' for 1~2p",
        Extension::ZeroAddress => {
            "1,/re/ with each empty regex written out, if line 1 cannot match"
        }
        Extension::RelativeRangeEnd(_) => "read the later lines with `N' or `n' in a block",
        Extension::SecondAddress(_) => "put the command in a { block } that has the range",
        Extension::OneLineText(b'a') => r"write a\ and put the text on the next line",
        Extension::OneLineText(b'i') => r"write i\ and put the text on the next line",
        Extension::OneLineText(_) => r"write c\ and put the text on the next line",
        Extension::UnfinishedText => "put a newline and the text in the same argument",
        Extension::Escape(b't', _) => "a literal tab, or [[:blank:]] in a regex",
        Extension::Escape(b'n', EscapeContext::Brackets) => {
            r"`\n' outside the brackets, or [[:print:][:blank:]] for [^\n]"
        }
        Extension::Escape(b'n', _) => "a backslash and then a real newline",
        Extension::Escape(..) => {
            "the character itself, with a backslash if it is special there, or a class that has it"
        }
        Extension::SpeltAmpersand => r"\&",
        Extension::EscapedNewline => r"\n",
        Extension::DigitEscape => "[0-9] or [[:digit:]]",
        Extension::CaseConversion => "y/abc/ABC/, with all the letters",
        Extension::WholeMatchAsZero => "&",
        Extension::BlockEndWithoutSeparator => ";}",
        Extension::CommentWithoutSeparator => "put the comment on a line of its own",
        Extension::CommandAfterLabel => "end the label with a newline, or go on in another -e",
        Extension::FileBeforeFirstLine => "cat the file before running sed",
        Extension::FileNameWithoutBlank => r"put a blank there, or write `\/' if a path was meant",
        Extension::SeparatorInFileName => "end the name with a newline, or go on in another -e",
        Extension::BlankBesideComma | Extension::BlankBeforeFlag | Extension::BlankAfterLabel => {
            "leave the blank out"
        }
        Extension::NeedlessEscape => "leave the backslash out",
        _ => "",
    }
}
