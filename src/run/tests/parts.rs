//! The pattern space and the tables of `y` against plain models of them.

use super::runs::{check, settings};
use crate::compile::Transliterator;
use crate::diagnostics::Fragment;
use crate::run::space::Space;
use crate::script::{self, Action};

#[test]
fn every_kind_of_map_transliterates_character_by_character() {
    const LETTERS: [char; 20] = [
        'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'A', 'B', 'C', 'D', '0', '5', ' ', ',', 'é', 'ж',
        '語', '😀',
    ];
    fn property(pairs: Vec<(u8, u8)>, text: Vec<u8>, is_ascii: bool) -> bool {
        let letter = |index: u8| LETTERS[usize::from(index) % if is_ascii { 16 } else { 20 }];
        let (from, to): (String, String) = pairs
            .iter()
            .map(|&(from, to)| (letter(from), letter(to)))
            .unzip();
        let text = text
            .iter()
            .map(|&index| LETTERS[usize::from(index) % 20])
            .collect::<String>()
            .repeat(5);
        let mapped = |c| {
            from.chars()
                .zip(to.chars())
                .find(|pair| pair.0 == c)
                .map_or(c, |pair| pair.1)
        };
        let fragment = Fragment::expression(format!("y/{from}/{to}/").as_bytes(), false);
        let script = script::parse(vec![fragment], &settings(true)).expect("a valid script");
        let Action::Transliterate(map) = &script.commands[0].action else {
            return false;
        };
        let mut out = Vec::new();
        Transliterator::new(map, &script.settings).apply(
            text.as_bytes(),
            &script.settings.locale,
            &mut out,
        );
        out == text.chars().map(mapped).collect::<String>().as_bytes()
    }
    check(2_000, property as fn(Vec<(u8, u8)>, Vec<u8>, bool) -> bool);
}

#[test]
fn a_space_behaves_like_a_plain_vector() {
    const DELIMITER: u8 = 0;
    fn property(edits: Vec<(u8, u8, Vec<u8>)>) -> bool {
        let (mut space, mut model) = (Space::default(), Vec::new());
        edits.into_iter().all(|(first, second, mut new)| {
            let start = usize::from(first) % (model.len() + 1);
            let end = start + usize::from(second) % (model.len() - start + 1);
            match second % 5 {
                0 => {
                    let end = model.iter().position(|&byte| byte == DELIMITER);
                    assert_eq!(space.remove_first_line(DELIMITER), end.is_some());
                    model.drain(..end.map_or(0, |end| end + 1));
                }
                1 => {
                    new.retain(|&byte| byte != DELIMITER);
                    new = new.repeat(first.into());
                    space.add_delimiter(DELIMITER);
                    space.push(&new);
                    model.push(DELIMITER);
                    model.extend(new);
                }
                2 => {
                    space.clear();
                    model.clear();
                }
                _ => {
                    model.splice(start..end, new.clone());
                    space.replace(start..end, &mut new);
                }
            }
            space.text() == model
        })
    }
    check(2_000, property as fn(Vec<(u8, u8, Vec<u8>)>) -> bool);
}
