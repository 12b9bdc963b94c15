//! Generates regexes, in BRE and ERE.
//!
//! GNU sed does not fill groups by the POSIX rule, so a script may look at a group only where the
//! two agree. They do in a *flat* regex: a row of fixed-width items and repeated single characters.
//! Of all the ways to split a match over such a row, one puts every boundary furthest right, and
//! both rules choose it. *Nested* regexes have any shape, and only their whole match is observed.

use fastrand::Rng;

use crate::choice::Choose;

const LETTERS: &str = "a a a a a a b b b b b c c A B x 1";
const OTHER_LITERALS: &str = r"- _ , / é é É ж 語 \. \* \[ \] \\ \$ \^ ] & \n \n \t";
const ESCAPES: &str = r"\x61 \o142 \d099 \cI \a \f \r \v \x00 \x2c \xff \xc3\xa9 \- \,";
const CLASS_ESCAPES: &str = r"\w \W \s \S";
const BRACKET_ITEMS: &str = "a b c ab a-c a-z A-Z 0-9 x . * , / $ é ж \\n \\t \\. [:alpha:] \
    [:digit:] [:upper:] [:lower:] [:space:] [:blank:] [:punct:] [:alnum:] [:print:] [:graph:] \
    [:cntrl:] [:xdigit:] [=a=] [.b.] [.-.]";
const ASSERTIONS: &str = r"\b \B \< \> \` \' ^ $";
const INTERVALS: &str = "0 1 2 3 0,1 1,2 2,3 0, 1, 2, ,2";
const BASIC_ODDITIES: &str = concat!(
    r"* *a a** \(*a\) a\|*b a^ $a a+ a? a{1} (a) a|b \(^a\) \(a$\) \(\) \+a \?a \{1\}a ",
    r"a\{2\}\{2\} a\{2,1\} a\{1 \(a a\) \1 [a [b-a] [:alpha:] [[:foo:]]",
);
const EXTENDED_ODDITIES: &str = concat!(
    r"*a +a a** a+* a^ $a () (|a) a| |a a\+ a\? a\{1\} \(a\) a\|b {1}a ",
    r"a{2}{2} a{2,1} a{1 a{x} a{,} (a a) \1 [a [b-a] [:alpha:] [[:foo:]]",
);

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Basic,
    Extended,
}

#[derive(Default)]
pub struct Regex {
    pub text: String,
    /// A replacement may refer to the groups from 1 to this.
    pub observable_groups: u8,
}

pub fn generate(rng: &mut Rng, syntax: Syntax) -> Regex {
    let mut writer = Writer {
        rng,
        syntax,
        text: String::new(),
    };
    let mut observable_groups = 0;
    writer.sometimes(15, "^");
    match writer.rng.u8(..100) {
        0..35 => writer.repeated_character(),
        35..70 => observable_groups = writer.flat(),
        70..74 => writer.oddity(),
        _ => writer.alternation(2, true),
    }
    writer.sometimes(12, "$");
    Regex {
        text: writer.text,
        observable_groups,
    }
}

struct Writer<'a> {
    rng: &'a mut Rng,
    syntax: Syntax,
    text: String,
}

impl Writer<'_> {
    /// Returns the number of groups written.
    fn flat(&mut self) -> u8 {
        let mut groups = 0;
        let mut referable = Vec::new();
        for _ in 0..self.rng.u8(1..=4) {
            match self.rng.u8(..100) {
                0..25 => {
                    groups += 1;
                    self.group(|writer| {
                        for _ in 0..writer.rng.u8(1..=2) {
                            writer.repeated_character();
                        }
                    });
                }
                25..45 => {
                    groups += 1;
                    // GNU's matcher loses matches that refer back to a group of varying length.
                    referable.push(groups);
                    self.group(Self::fixed_width);
                }
                45..50 => {
                    groups += 1;
                    self.group(Self::character);
                    let operator = self.rng.word("? +");
                    self.operator(operator);
                }
                50..70 if !referable.is_empty() => {
                    self.text += &format!(r"\{}", self.rng.pick(&referable));
                }
                70..76 => self.one_of(ASSERTIONS),
                _ => self.repeated_character(),
            }
        }
        groups
    }

    fn fixed_width(&mut self) {
        if self.rng.percent(70) {
            return self.character();
        }
        self.one_of("ab aa ba");
        self.operator("|");
        self.one_of("bc bb ab");
    }

    /// Assertions stay out of repeated groups, where GNU's matcher forgets them.
    fn alternation(&mut self, depth: u8, assertions: bool) {
        for branch in 0..self.rng.pick(&[1, 1, 2, 2, 3]) {
            if branch > 0 {
                self.operator("|");
                if self.rng.percent(5) {
                    continue;
                }
            }
            for _ in 0..self.rng.u8(1..=3) {
                self.nested_item(depth, assertions);
            }
        }
    }

    fn nested_item(&mut self, depth: u8, assertions: bool) {
        match self.rng.u8(..100) {
            0..15 if depth > 0 => {
                self.group(|writer| writer.alternation(depth - 1, false));
                self.repetition();
            }
            15..25 if depth > 0 => self.group(|writer| writer.alternation(depth - 1, assertions)),
            25..33 if assertions => self.one_of(ASSERTIONS),
            _ => self.repeated_character(),
        }
    }

    /// Operators in the places where they are literal, or an error.
    fn oddity(&mut self) {
        self.one_of(match self.syntax {
            Syntax::Basic => BASIC_ODDITIES,
            Syntax::Extended => EXTENDED_ODDITIES,
        });
    }

    fn repeated_character(&mut self) {
        self.character();
        if self.rng.percent(40) {
            self.repetition();
        }
    }

    fn character(&mut self) {
        match self.rng.u8(..100) {
            0..42 => self.one_of(LETTERS),
            42..45 => self.text.push(' '),
            45..67 => self.text.push('.'),
            67..82 => self.bracket(),
            82..88 => self.one_of(CLASS_ESCAPES),
            88..97 => self.one_of(OTHER_LITERALS),
            _ => self.one_of(ESCAPES),
        }
    }

    fn bracket(&mut self) {
        self.text.push('[');
        self.sometimes(30, "^");
        self.sometimes(5, "]");
        for _ in 0..self.rng.u8(1..=2) {
            self.one_of(BRACKET_ITEMS);
        }
        self.sometimes(5, "-");
        self.text.push(']');
    }

    fn repetition(&mut self) {
        match self.rng.u8(..100) {
            0..45 => self.text.push('*'),
            45..65 => self.operator("+"),
            65..80 => self.operator("?"),
            _ => {
                self.operator("{");
                self.one_of(INTERVALS);
                self.operator("}");
            }
        }
    }

    fn group(&mut self, body: impl FnOnce(&mut Self)) {
        self.operator("(");
        body(self);
        self.operator(")");
    }

    fn operator(&mut self, operator: &str) {
        if self.syntax == Syntax::Basic {
            self.text.push('\\');
        }
        self.text += operator;
    }

    fn one_of(&mut self, options: &'static str) {
        self.text += self.rng.word(options);
    }

    fn sometimes(&mut self, chance: u8, text: &str) {
        if self.rng.percent(chance) {
            self.text += text;
        }
    }
}
