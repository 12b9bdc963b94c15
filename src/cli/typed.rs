//! How the options of a command were typed, which is what the lint judges.

use super::getopt::{Getopt, Word};
use super::options::{self, GNU_LONG_OPTIONS, MACOS_LETTERS};
use crate::audit::lint::{InPlaceOption, Oddity, Site, TypedOptions};

/// `site` makes that of an option, given the index of its argument and the text to show.
pub fn options(getopt: &Getopt<'_>, site: impl Fn(usize, &[u8]) -> Site) -> TypedOptions {
    let in_place = getopt.in_place.as_ref().map(|typed| {
        let suffix = getopt.words.iter().rev().find_map(|word| match word {
            Word::Option {
                name: "in-place",
                value,
            } => value.clone(),
            _ => None,
        });
        InPlaceOption {
            spelling: typed.spelling,
            suffix: suffix.unwrap_or_default(),
            site: site(typed.index, &getopt.all[typed.index]),
        }
    });
    let mut oddities = Vec::new();
    let (mut follows_operand, mut follows_script, mut is_extended) = (false, false, false);
    let has_script_option = getopt.words.iter().any(Word::is_script_option);
    for (word, place) in getopt.words.iter().zip(&getopt.places) {
        let argument = &getopt.all[place.start];
        let name = match word {
            Word::Option { name, .. } => name,
            Word::BareInPlace => "in-place",
            Word::Operand(operand) => {
                if operand == b"-" && (follows_operand || has_script_option) {
                    oddities.push((Oddity::Dash, site(place.start, operand)));
                }
                follows_operand = true;
                continue;
            }
        };
        let definition = options::all().find(|option| option.name == name);
        let letter = definition.and_then(|option| option.letters.first().copied());
        let is_long = argument.starts_with(b"--");
        let oddity = match letter {
            // Whoever uses one of our own has our sed.
            _ if is_long && !GNU_LONG_OPTIONS.contains(&name) => None,
            _ if is_long && name != "in-place" => Some(Oddity::Long(letter)),
            Some(letter) if !MACOS_LETTERS.contains(&letter) => Some(Oddity::Letter(letter)),
            Some(b'l') => Some(Oddity::LineLength),
            _ if follows_operand && !is_long => Some(Oddity::AfterOperand),
            Some(b'E') if follows_script && !is_extended => Some(Oddity::LateExtended),
            _ => None,
        };
        oddities.extend(oddity.map(|oddity| {
            // A value may be a secret.
            let shown = match letter.filter(|_| !is_long) {
                Some(b'E') if !argument.contains(&b'E') => b"-r".to_vec(),
                Some(letter) => vec![b'-', letter],
                None => argument
                    .iter()
                    .copied()
                    .take_while(|&byte| byte != b'=')
                    .collect(),
            };
            (oddity, site(place.start, &shown))
        }));
        follows_script |= word.is_script_option();
        is_extended |= letter == Some(b'E');
    }
    TypedOptions { in_place, oddities }
}
