//! Word lists in which, as in real text, a word's frequency is inverse to its rank.

use std::collections::HashSet;

use fastrand::Rng;

const COMMON_ENGLISH: &str = "the of and to a in that it is was he for on with as his be at by \
    had not are but from or have an they which one you were her all she there would their we him \
    been has when who will more no if out so said what up its about into than them can only other \
    new some could time these two may then do first any my now such like our over man me even most \
    made after also did many before must through back years where much your way well down should \
    because each just those people how too little state good very make world still own see work \
    long here between both life being under never day same another know while last might great \
    old year off come since against go came right used take three house water morning question \
    government river window letter garden evening mountain winter harbour doctor village";

/// Words that the workloads search for, and the ranks that make them rare.
const RARE_ENGLISH: [(usize, &str); 2] = [(1500, "lighthouse"), (3000, "Marlowe")];

pub struct Vocabulary {
    words: Vec<String>,
    cumulative_weights: Vec<f64>,
}

impl Vocabulary {
    pub fn english() -> Self {
        let mut words = with_invented_words(
            COMMON_ENGLISH,
            12_000,
            "b c c d f g h l m m n p p r r s s t t v w br ch cl con de gr pr re sh st th tr",
            "a a e e e i i o o u ea ou an ar en er in or el it",
            "d l n r s s t t ed ed er es ing ing ly ment ness nt st tion ty y ck ght",
        );
        for (rank, word) in RARE_ENGLISH {
            words[rank] = word.into();
        }
        Self::ranked(words)
    }

    pub fn russian() -> Self {
        Self::ranked(with_invented_words(
            "и в не на я что он с как это по но они к у из за от так было время человек город",
            6000,
            "б в г д ж з к л м н п р с т х ч ш пр ст тр",
            "а а е е и и о о о у ы я",
            "в й л м н т ть ла ли го ние ный ка ми сть",
        ))
    }

    pub fn greek() -> Self {
        Self::ranked(with_invented_words(
            "και το να η της του με την από ο για που δεν τα στο είναι θάλασσα πόλη",
            4000,
            "β γ δ θ κ λ μ ν π ρ σ τ φ χ στ πρ",
            "α α ε η ι ο ο υ ω ά έ ί ό ου",
            "ν ς ς μα τα ση κο νω ρα",
        ))
    }

    fn ranked(words: Vec<String>) -> Self {
        let cumulative_weights = (0..words.len())
            .scan(0.0, |total, rank| {
                *total += 1.0 / (rank as f64 + 1.7);
                Some(*total)
            })
            .collect();
        Self {
            words,
            cumulative_weights,
        }
    }

    pub fn word(&self, rng: &mut Rng) -> &str {
        let weights = &self.cumulative_weights;
        let target = rng.f64() * weights[weights.len() - 1];
        &self.words[weights.partition_point(|&weight| weight < target)]
    }

    pub fn by_rank(&self) -> &[String] {
        &self.words
    }
}

/// The real words, followed by words made of syllables and an ending, up to `size` in all.
fn with_invented_words(
    real: &str,
    size: usize,
    onsets: &str,
    vowels: &str,
    endings: &str,
) -> Vec<String> {
    let rng = &mut Rng::with_seed(size as u64);
    let [onsets, vowels, endings] =
        [onsets, vowels, endings].map(|list| list.split(' ').collect::<Vec<_>>());
    let mut words: Vec<_> = real.split(' ').map(String::from).collect();
    let mut seen: HashSet<_> = words.iter().cloned().collect();
    while words.len() < size {
        let mut word = String::new();
        for _ in 0..pick(rng, &[1, 1, 1, 2, 2, 3]) {
            word += pick(rng, &onsets);
            word += pick(rng, &vowels);
        }
        word += pick(rng, &endings);
        if seen.insert(word.clone()) {
            words.push(word);
        }
    }
    words
}

pub fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}
