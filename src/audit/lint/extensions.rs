//! Findings about the extensions that the parser noted.

use super::{Finding, Kind};
use crate::script::{Extension, Script};

pub fn findings(script: &Script) -> impl Iterator<Item = Finding> {
    script.extensions.iter().map(|(extension, place)| {
        let kind = if matches!(
            extension,
            Extension::DigitEscape | Extension::SeparatorInFileName
        ) {
            Kind::LikelyMistake
        } else {
            Kind::NotPosix
        };
        Finding::new(kind, place.clone(), problem(*extension), advice(*extension))
    })
}

fn problem(extension: Extension) -> String {
    let gnu = |what: &str| format!("{what} is a GNU extension");
    match extension {
        Extension::Command(letter) => gnu(&format!("the `{}' command", char::from(letter))),
        Extension::Flag(letter) => gnu(&format!("the `{}' flag of `s'", char::from(letter))),
        Extension::AddressModifier(letter) => gnu(&format!(
            "the `{}' modifier of an address",
            char::from(letter)
        )),
        Extension::NumberWithGlobal => gnu("a number together with the `g' flag"),
        Extension::StepAddress => gnu("the address first~step"),
        Extension::ZeroAddress => gnu("the line address 0"),
        Extension::RelativeRangeEnd => gnu("ending a range with +N or ~N"),
        Extension::SecondAddress(letter) => {
            gnu(&format!("a second address on `{}'", char::from(letter)))
        }
        Extension::NumberArgument(letter) => {
            gnu(&format!("a number after `{}'", char::from(letter)))
        }
        Extension::OneLineText(letter) => gnu(&format!(
            "text on the same line as `{}'",
            char::from(letter)
        )),
        Extension::UnfinishedText => gnu("ending an -e or a script with a backslash"),
        Extension::Escape(b'n') => gnu(r"`\n' in a bracket expression or in text"),
        Extension::Escape(letter) => gnu(&format!(r"the escape `\{}'", char::from(letter))),
        Extension::DigitEscape => r"`\d' matches the letter d, not a digit".to_owned(),
        Extension::NewlineEscapeInReplacement => gnu(r"`\n' in a replacement"),
        Extension::CaseConversion => gnu("case conversion in a replacement"),
        Extension::WholeMatchAsZero => gnu(r"`\0' for the whole match"),
        Extension::SpecialFile => gnu("this special file name"),
        Extension::BlockEndWithoutSeparator => "`}' has no `;' or newline before it".to_owned(),
        Extension::CommentWithoutSeparator => {
            "a comment has no `;' or newline before it".to_owned()
        }
        Extension::FileBeforeFirstLine => gnu("`0r'"),
        Extension::FileNameWithoutBlank => {
            "the rest of the line is a file name, with no blank before it".to_owned()
        }
        Extension::SeparatorInFileName => {
            "a file name runs to the end of its line, so this is part of it".to_owned()
        }
        Extension::BlankBesideComma => gnu("a blank beside the comma of a range"),
        Extension::BlankBeforeFlag => gnu("a blank before a flag of `s'"),
        Extension::NeedlessEscape => {
            "this escape has no defined meaning in a replacement".to_owned()
        }
        Extension::RepeatedCharacter => {
            "`y' is given a character twice, and seds differ on which counts".to_owned()
        }
        Extension::CommandAfterLabel => {
            "a label runs to the end of its line, so this would be part of it".to_owned()
        }
    }
}

fn advice(extension: Extension) -> &'static str {
    match extension {
        Extension::Command(b'Q') => "use -n, and print with `p' until `q'",
        Extension::Command(b'T') => "jump with `t' over a `b' to the label",
        Extension::Command(b'W') => r"h; s/\n.*//, then `w', then `g'",
        Extension::Command(b'z') => "s/.*//",
        Extension::Command(b'v') => "remove it",
        Extension::Flag(b'I') => "the flag `i', from POSIX.1-2024",
        Extension::AddressModifier(b'I') => "list both cases, as in /[Aa][Bb]/",
        Extension::Flag(b'm' | b'M') | Extension::AddressModifier(_) => {
            r"match `\n' itself where a line begins or ends"
        }
        Extension::StepAddress => "step with `n', as in -n 'p;n' for 1~2p",
        Extension::ZeroAddress => "1,/re/ if line 1 cannot match",
        Extension::RelativeRangeEnd => "read the later lines with `N' or `n' in a block",
        Extension::SecondAddress(_) => "put the command in a { block } that has the range",
        Extension::OneLineText(b'a') => r"write a\ and put the text on the next line",
        Extension::OneLineText(b'i') => r"write i\ and put the text on the next line",
        Extension::OneLineText(_) => r"write c\ and put the text on the next line",
        Extension::UnfinishedText => "put a newline and the text in the same argument",
        Extension::Escape(b't') => "a literal tab, or [[:blank:]] in a regex",
        Extension::Escape(b'n') => {
            r"`\n' outside the brackets, or a backslash and a newline in text"
        }
        Extension::Escape(_) => "the character itself",
        Extension::DigitEscape => "[0-9] or [[:digit:]]",
        Extension::NewlineEscapeInReplacement => "a backslash and then a real newline",
        Extension::CaseConversion => "y/abc/ABC/, with all the letters",
        Extension::WholeMatchAsZero => "&",
        Extension::BlockEndWithoutSeparator => ";}",
        Extension::CommentWithoutSeparator => "put the comment on a line of its own",
        Extension::CommandAfterLabel => "end the label with a newline, or go on in another -e",
        Extension::FileBeforeFirstLine => "cat the file before running sed",
        Extension::FileNameWithoutBlank => r"put a blank there, or write `\/' if a path was meant",
        Extension::SeparatorInFileName => "end the name with a newline, or go on in another -e",
        Extension::BlankBesideComma | Extension::BlankBeforeFlag => "leave the blank out",
        Extension::NeedlessEscape => "leave the backslash out",
        _ => "",
    }
}
