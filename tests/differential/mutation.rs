//! Damages a script as a slip of the hand would, to reach the parser's diagnostics.

use fastrand::Rng;

use crate::case::{Case, Origin};
use crate::choice::Choose;

const INSERTED: &[u8] = b"\\\\\\///;;\n\n  {{}}!,~$^#:=[]()&.-019abcdgilnpqstxyDILMQewrk\t\xff\xc3";
const REPEATING: &[u8] = b"*+?|";

pub fn mutate(rng: &mut Rng, case: &mut Case) {
    case.origin = Origin::Mutated;
    // A new operator could make the split of an observed group ambiguous.
    let observes_groups = case
        .script()
        .windows(2)
        .any(|pair| matches!(pair, [b'\\', b'1'..=b'9']));
    let alphabet = [INSERTED, if observes_groups { b"" } else { REPEATING }].concat();

    for _ in 0..rng.pick(&[1, 1, 1, 2, 3]) {
        let index = rng.usize(..case.fragments.len());
        let fragment = &mut case.fragments[index];
        let mut text = fragment.text();
        damage(rng, &mut text, &alphabet);
        fragment.pieces = vec![text];
    }
}

fn damage(rng: &mut Rng, text: &mut Vec<u8>, alphabet: &[u8]) {
    let at = rng.usize(..=text.len());
    let is_inside = at < text.len();
    match rng.u8(..100) {
        0..25 if is_inside => drop(text.remove(at)),
        25..40 if is_inside => text.truncate(at),
        40..55 if is_inside => text[at] = rng.pick(alphabet),
        55..62 if is_inside => text.insert(at, text[at]),
        62..68 if is_inside && at > 0 => text.swap(at - 1, at),
        _ => text.insert(at, rng.pick(alphabet)),
    }
}
