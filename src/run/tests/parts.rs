//! The pattern space and the tables of `y` against plain models of them.

use super::runs::{check, settings};
use crate::compile::Transliterator;
use crate::diagnostics::Fragment;
use crate::run::space::Space;
use crate::run::transliterate::transliterate;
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
        transliterate(
            &Transliterator::new(map, &script.settings),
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
        let line = |(count, _, text): &(u8, u8, Vec<u8>)| {
            let text: Vec<_> = text.iter().map(|byte| byte | 1).collect();
            [text.repeat(usize::from(*count) % 16), vec![DELIMITER]].concat()
        };
        let block: &[u8] = &edits.iter().flat_map(line).collect::<Vec<_>>();
        let (mut space, mut model, mut unread) = (Space::default(), Vec::new(), 0);
        edits.iter().all(|(first, second, new)| {
            let start = usize::from(*first) % (model.len() + 1);
            let end = start + usize::from(*second) % (model.len() - start + 1);
            let next =
                unread..unread + memchr::memchr(DELIMITER, &block[unread..]).expect("a line");
            match second % 8 {
                0 | 1 => {
                    let end = model.iter().position(|&byte| byte == DELIMITER);
                    assert_eq!(
                        space.remove_first_line(block, DELIMITER, unread),
                        end.is_some()
                    );
                    model.drain(..end.map_or(0, |end| end + 1));
                }
                2..=4 => {
                    space.add_line(block, DELIMITER, next.clone());
                    model.extend([&[DELIMITER], &block[next.clone()]].concat());
                    unread = next.end + 1;
                }
                5 => {
                    space.show_line(next.clone());
                    (model, unread) = (block[next.clone()].to_vec(), next.end + 1);
                }
                6 => space.detach(block),
                _ => {
                    model.splice(start..end, new.clone());
                    space.splice(block, start..end, new);
                }
            }
            space.text(block) == model
        })
    }
    check(2_000, property as fn(Vec<(u8, u8, Vec<u8>)>) -> bool);
}
