//! Generates scripts that end: a jump goes forward, unless its loop consumes input or text.

use fastrand::Rng;

use crate::case::{READ_FILES, WRITTEN_FILES};
use crate::choice::Choose;
use crate::regex::{self, Regex, Syntax};

const PLAIN_REPLACEMENTS: &str = r"X X Y a b Qq - é Ж / , \& \\ \t \x41 \o101 \d065 \x26 \cA \q \r";
const CASE_CONVERSIONS: &str = r"\U \L \u \l \E \U& \L& \u& \l& \Uq \LQ";
const TEXTS: &str = r"T T txt é a;p x} #x a\tb \\ a\nb \x41 \q \ttab & 1,2";
const TRANSLITERATED: &str = r"a b c A B x 1 - , \\ \t \x61";

/// What every command of one script has to respect.
#[derive(Clone, Copy)]
pub struct Style {
    pub syntax: Syntax,
    /// Whether to write `r`, `R`, `w` and `W`. Such a script avoids what would get it sandboxed.
    pub uses_files: bool,
    /// Whether to leave out GNU's commands and addresses, which `--posix` would only refuse.
    pub portable: bool,
}

pub struct Command {
    pub text: String,
    /// Whether a `;` after it would be taken as part of it.
    pub runs_to_line_end: bool,
}

pub fn generate(rng: &mut Rng, style: Style) -> Vec<Command> {
    let mut writer = Writer {
        restarts: rng.percent(15),
        rng,
        style,
        commands: Vec::new(),
        label_count: 0,
        pending_labels: Vec::new(),
        has_regex: false,
    };
    if writer.rng.percent(2) {
        writer.push_line("#n".into());
    }
    for _ in 0..writer.rng.pick(&[1, 1, 1, 2, 2, 3, 3, 4, 5, 7]) {
        writer.command(2);
    }
    while !writer.pending_labels.is_empty() {
        writer.place_label();
    }
    writer.commands
}

struct Writer<'a> {
    rng: &'a mut Rng,
    style: Style,
    /// A script has either a free `D` or commands that add line ends: together they can loop.
    restarts: bool,
    commands: Vec<Command>,
    label_count: u8,
    /// Labels that were jumped to and are still to be placed.
    pending_labels: Vec<String>,
    has_regex: bool,
}

impl Writer<'_> {
    fn command(&mut self, depth: u8) {
        if self.rng.percent(35) {
            self.place_label();
        }
        if self.style.uses_files && self.rng.percent(35) {
            return self.file_command();
        }
        match self.rng.u8(..100) {
            0..30 => self.substitution(),
            30..40 => self.text_command(),
            40..44 => self.transliteration(),
            44..52 if depth > 0 => self.block(depth),
            52..59 => self.jump(),
            59..62 => self.bounded_loop(),
            62..65 => self.quit(),
            65..67 => {
                let comment = self.rng.word("# #n #p;p #} #\\");
                self.push_line(comment.into());
            }
            _ => self.simple_command(),
        }
    }

    fn simple_command(&mut self) {
        let addresses = self.addresses();
        let name = match self.rng.u8(..100) {
            0..15 if self.rng.bool() && !self.style.portable => {
                self.rng.pick(&["F", "z", "l 5", "l0", "l 1", "l2", "v"])
            }
            15..45 if self.restarts => self.rng.word("D D N"),
            15..45 => self.rng.word("g G G x x"),
            _ => self.rng.word("p p p P d d n n N N h H = l"),
        };
        self.push(addresses + name);
    }

    fn quit(&mut self) {
        let address = self.address();
        let name = self.either("q", "q q Q q5 Q7 q0");
        self.push(address + name);
    }

    fn block(&mut self, depth: u8) {
        let addresses = self.addresses();
        self.push(addresses + "{");
        for _ in 0..self.rng.u8(..=3) {
            self.command(depth - 1);
        }
        self.push("}".into());
    }

    fn jump(&mut self) {
        let mut text = self.addresses() + self.either("b t", "b t t T") + self.blank();
        if self.rng.percent(70) {
            let label = self.new_label();
            text += &label;
            self.pending_labels.push(label);
        }
        self.push(text);
    }

    fn place_label(&mut self) {
        if let Some(label) = self.pending_labels.pop() {
            let blank = self.blank();
            self.push(format!(":{blank}{label}"));
        }
    }

    fn new_label(&mut self) -> String {
        self.label_count += 1;
        format!("{}{}", self.rng.word("a L loop _"), self.label_count)
    }

    fn bounded_loop(&mut self) {
        let label = self.new_label();
        let body = self.rng.word(
            "N;$!b@ $!{;N;b@;} n;$!b@ s,a,,;t@ s,ab,ba,;t@ s,[bc]$,,;t@ $!N;s,\\n,+,;t@ $!{;N;P;D;}",
        );
        self.push(format!(":{label}"));
        for command in body.split(';') {
            self.push(command.replace('@', &label));
        }
    }

    fn text_command(&mut self) {
        let mut text = self.addresses() + self.rng.word("a i c");
        text += if self.style.portable {
            "\\\n"
        } else {
            self.rng
                .pick(&["\\\n", "\\\n", " \\\n", " ", " ", "", "\\", "\\  ", " \t"])
        };
        for line in 0..self.rng.pick(&[1, 1, 1, 2, 3]) {
            if line > 0 {
                text += "\\\n";
            }
            text += self.rng.pick(&["", "", "", "", "  ", "\t", "\\ "]);
            text += self.rng.word(TEXTS);
            text += self.blank();
        }
        self.push_line(text);
    }

    fn file_command(&mut self) {
        let (name, file) = if self.rng.bool() {
            (self.either("r", "r R"), self.rng.pick(&READ_FILES))
        } else {
            (self.either("w", "w W"), self.rng.pick(&WRITTEN_FILES))
        };
        let addresses = if name == "r" && self.rng.percent(10) {
            "0".into()
        } else {
            self.addresses()
        };
        let blank = self.blank();
        self.push_line(addresses + name + blank + file);
    }

    fn transliteration(&mut self) {
        let delimiter = self.delimiter();
        let mut text = format!("{}y{delimiter}", self.addresses());
        let length = self.rng.u8(..=3);
        let multibyte = self.rng.percent(15);
        for wide in ["é", "Ж"] {
            let mut side = String::from(if multibyte { wide } else { "" });
            for _ in 0..length {
                let is_newline = !self.restarts && self.rng.percent(10);
                side += if is_newline {
                    r"\n"
                } else {
                    self.rng.word(TRANSLITERATED)
                };
            }
            text += &self.delimited(&side, delimiter);
        }
        self.push(text);
    }

    fn substitution(&mut self) {
        let mut addresses = self.addresses();
        if self.rng.bool() {
            addresses.clear();
        }
        let delimiter = self.delimiter();
        let regex = self.regex();
        let replacement = self.replacement(regex.observable_groups);
        let mut text = format!(
            "{addresses}s{delimiter}{}{}",
            self.delimited(&regex.text, delimiter),
            self.delimited(&replacement, delimiter),
        );
        let mut flags = vec![(45, "g"), (15, "p"), (15, self.rng.word("1 2 2 3"))];
        if !self.style.portable && !regex.text.is_empty() {
            flags.extend([(12, self.rng.word("I i")), (12, self.rng.word("M m"))]);
        }
        self.rng.shuffle(&mut flags);
        for (chance, flag) in flags {
            if self.rng.percent(chance) {
                text += flag;
            }
        }
        if self.style.uses_files && self.rng.percent(40) {
            let file = self.rng.pick(&WRITTEN_FILES);
            self.push_line(format!("{text}w {file}"));
        } else {
            self.push(text);
        }
    }

    fn replacement(&mut self, groups: u8) -> String {
        let mut text = String::new();
        for _ in 0..self.rng.pick(&[0, 1, 1, 2, 3, 3, 5]) {
            match self.rng.u8(..100) {
                _ if self.restarts => text += self.rng.word(PLAIN_REPLACEMENTS),
                0..40 if groups > 0 => text += &format!(r"<\{}>", self.rng.u8(1..=groups)),
                40..48 if groups > 0 => text += &format!(r"\{}", self.rng.u8(1..=groups)),
                25..60 => text += self.rng.word(r"& & [&] \0"),
                60..72 => text += self.rng.word(CASE_CONVERSIONS),
                72..79 => text += self.rng.word("\\n \\n \\\n \\x00"),
                _ => text += self.rng.word(PLAIN_REPLACEMENTS),
            }
        }
        text
    }

    fn addresses(&mut self) -> String {
        let mut text = match self.rng.u8(..100) {
            0..45 => String::new(),
            45..72 => self.address(),
            72..76 if !self.style.portable => format!("0,{}", self.regex_address()),
            76..84 if !self.style.portable => {
                let (first, kind) = (self.address(), self.rng.word("+ ~"));
                format!("{first},{kind}{}", self.rng.u8(..=3))
            }
            _ => {
                let (first, comma) = (self.address(), self.rng.pick(&[",", ",", ",", " , "]));
                first + comma + &self.address()
            }
        };
        text += self.blank();
        if self.rng.percent(if text.is_empty() { 2 } else { 20 }) {
            text = text + "!" + self.blank();
        }
        text
    }

    fn address(&mut self) -> String {
        match self.rng.u8(..100) {
            0..40 => self.rng.word("1 1 2 2 3 3 4 5 9").into(),
            40..52 => "$".into(),
            52..60 if !self.style.portable => self.rng.word("0~2 1~2 2~3 0~1 2~0 3~1").into(),
            _ => self.regex_address(),
        }
    }

    fn regex_address(&mut self) -> String {
        let delimiter = self.delimiter();
        let regex = self.regex().text;
        let escape = if delimiter == '/' { "" } else { "\\" };
        let mut text = format!("{escape}{delimiter}{}", self.delimited(&regex, delimiter));
        if !regex.is_empty() && self.rng.percent(20) {
            text += self.either("", "I M IM MI");
        }
        text
    }

    fn regex(&mut self) -> Regex {
        if self.has_regex && self.rng.percent(10) {
            return Regex::default();
        }
        self.has_regex = true;
        loop {
            let regex = regex::generate(self.rng, self.style.syntax);
            if !(self.style.uses_files && regex.text.contains('e')) {
                return regex;
            }
        }
    }

    fn delimiter(&mut self) -> char {
        if self.style.uses_files || self.rng.percent(20) {
            self.rng
                .pick(&['%', '%', '#', ',', '|', '_', ';', '@', '-'])
        } else {
            '/'
        }
    }

    /// `text` with the delimiter escaped inside it and added after it.
    fn delimited(&self, text: &str, delimiter: char) -> String {
        let mut result = String::new();
        let mut is_escaped = false;
        for character in text.chars() {
            if character == delimiter && !is_escaped {
                result.push('\\');
            }
            is_escaped = character == '\\' && !is_escaped;
            let is_banned = character == '/' && self.style.uses_files;
            result.push(if is_banned { 'a' } else { character });
        }
        result.push(delimiter);
        result
    }

    fn either(&mut self, portable: &'static str, gnu: &'static str) -> &'static str {
        self.rng
            .word(if self.style.portable { portable } else { gnu })
    }

    fn blank(&mut self) -> &'static str {
        self.rng.pick(&["", "", "", "", "", " "])
    }

    fn push(&mut self, text: String) {
        self.commands.push(Command {
            text,
            runs_to_line_end: false,
        });
    }

    fn push_line(&mut self, text: String) {
        self.commands.push(Command {
            text,
            runs_to_line_end: true,
        });
    }
}
