//! One generated run of sed, and the arguments, environment and files that it stands for.

/// The only files that `r` and `R` name. The last is never created.
pub const READ_FILES: [&str; 4] = ["two", "two", "cut", "missing"];
/// The only files that `w`, `W` and `s///w` name.
pub const WRITTEN_FILES: [&str; 2] = ["out1", "out2"];

const READ_FILE_CONTENTS: [(&str, &[u8]); 2] = [("two", b"R1\nR2\n"), ("cut", b"C1\nC2")];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Case {
    pub utf8: bool,
    pub posixly_correct: bool,
    pub options: Vec<SedOption>,
    pub origin: Origin,
    pub fragments: Vec<Fragment>,
    pub inputs: Vec<Input>,
    pub stdin: Vec<u8>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Origin {
    /// Whole commands, as the generator wrote them.
    #[default]
    Generated,
    /// Changed byte by byte, so it might say anything.
    Mutated,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SedOption {
    Quiet,
    Extended,
    Separate,
    NullData,
    Unbuffered,
    InPlace { suffix: &'static str },
    LineLength(u8),
    Posix,
}

/// The part of a script that one argument supplies.
#[derive(Clone, Debug, PartialEq)]
pub struct Fragment {
    pub source: Source,
    /// Commands, each with the separator that follows it.
    pub pieces: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    /// The first operand; only a script of one fragment can be given so.
    Operand,
    Expression,
    File,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    File(Vec<u8>),
    Missing,
    Stdin,
}

impl Case {
    pub fn has(&self, option: SedOption) -> bool {
        self.options.contains(&option)
    }

    pub fn script(&self) -> Vec<u8> {
        let texts: Vec<_> = self.fragments.iter().map(Fragment::text).collect();
        texts.join(&b'\n')
    }

    /// A script runs free only if no sed, however it misreads it, could find a command to execute
    /// or a path out of the scratch folder: those take an `e` or a `/`.
    pub fn is_sandboxed(&self) -> bool {
        self.origin == Origin::Mutated || self.script().iter().any(|byte| b"e/".contains(byte))
    }

    pub fn environment(&self) -> Vec<(&'static str, &'static str)> {
        let mut variables = vec![("LC_ALL", if self.utf8 { "C.UTF-8" } else { "C" })];
        if self.posixly_correct {
            variables.push(("POSIXLY_CORRECT", "1"));
        }
        variables
    }

    pub fn arguments(&self) -> Vec<Vec<u8>> {
        let mut arguments: Vec<Vec<u8>> = Vec::new();
        // First, because scripts are compiled as their options are read.
        if self.is_sandboxed() {
            arguments.push("--sandbox".into());
        }
        arguments.extend(self.options.iter().map(|option| option.spelling().into()));
        for (index, fragment) in self.fragments.iter().enumerate() {
            let text = fragment.text();
            match fragment.source {
                Source::Operand if text.starts_with(b"-") => arguments.extend(["--".into(), text]),
                Source::Operand => arguments.push(text),
                Source::Expression => arguments.extend(["-e".into(), text]),
                Source::File => arguments.extend(["-f".into(), script_name(index).into()]),
            }
        }
        for (index, input) in self.inputs.iter().enumerate() {
            arguments.push(match input {
                Input::File(_) | Input::Missing => input_name(index).into(),
                Input::Stdin => "-".into(),
            });
        }
        arguments
    }

    /// The files that exist when sed starts.
    pub fn files(&self) -> Vec<(String, Vec<u8>)> {
        let mut files = Vec::new();
        for (index, fragment) in self.fragments.iter().enumerate() {
            if fragment.source == Source::File {
                files.push((script_name(index), fragment.text()));
            }
        }
        for (index, input) in self.inputs.iter().enumerate() {
            if let Input::File(content) = input {
                files.push((input_name(index), content.clone()));
            }
        }
        let script = self.script();
        for (name, content) in READ_FILE_CONTENTS {
            if contains(&script, name) {
                files.push((name.to_owned(), content.to_vec()));
            }
        }
        files
    }
}

impl Fragment {
    pub fn text(&self) -> Vec<u8> {
        self.pieces.concat()
    }
}

impl SedOption {
    fn spelling(self) -> String {
        match self {
            Self::Quiet => "-n".into(),
            Self::Extended => "-E".into(),
            Self::Separate => "-s".into(),
            Self::NullData => "-z".into(),
            Self::Unbuffered => "-u".into(),
            Self::InPlace { suffix } => format!("-i{suffix}"),
            Self::LineLength(length) => format!("-l{length}"),
            Self::Posix => "--posix".into(),
        }
    }
}

pub fn contains(bytes: &[u8], text: &str) -> bool {
    bytes
        .windows(text.len())
        .any(|window| window == text.as_bytes())
}

fn script_name(index: usize) -> String {
    format!("script{index}")
}

fn input_name(index: usize) -> String {
    format!("in{index}")
}
