//! Imports run one way: down the `mod` lines of each library, and in no circle within any folder.
//! Only `src/system` knows one platform from another.
//!
//! An import is any path into the crate, in a `use` or in code. It counts against the file that
//! defines the item, whichever module re-exports it.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// From the root of a crate.
type ItemPath = Vec<String>;

#[derive(Default)]
struct Source {
    /// The modules that it declares, in order.
    modules: Vec<String>,
    /// What it refers to. These need not lie in the crate.
    paths: Vec<ItemPath>,
    /// The names that its `use` lines bring in, each with what it stands for.
    bindings: BTreeMap<String, ItemPath>,
    /// Every word outside those lines.
    words: BTreeSet<String>,
    /// What each `cfg` in it holds.
    conditions: Vec<String>,
}

/// By the module of each file.
struct Crate(BTreeMap<ItemPath, Source>);

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

fn absolute(module: &[String], path: &[String]) -> ItemPath {
    let mut whole = module.to_vec();
    for segment in path {
        match segment.as_str() {
            "crate" => whole.clear(),
            "super" => drop(whole.pop()),
            "self" => {}
            _ => whole.push(segment.clone()),
        }
    }
    whole
}

impl Source {
    fn scan(&mut self, stream: TokenStream, module: &[String]) {
        let tokens: Vec<_> = stream.into_iter().collect();
        let word = |at: usize| match tokens.get(at) {
            Some(TokenTree::Ident(word)) => Some(word.to_string()),
            _ => None,
        };
        let (mut at, mut is_public) = (0, false);
        while let Some(token) = tokens.get(at) {
            let follows_pub = std::mem::take(&mut is_public);
            match (token, word(at).as_deref()) {
                (_, Some("pub")) => is_public = true,
                (TokenTree::Group(scope), _)
                    if follows_pub && scope.delimiter() == Delimiter::Parenthesis =>
                {
                    is_public = true;
                }
                (TokenTree::Group(group), _) => self.scan(group.stream(), module),
                (_, Some("cfg" | "cfg_attr")) => {
                    let group = tokens[at..].iter().find_map(|token| match token {
                        TokenTree::Group(group) => Some(group.stream().to_string()),
                        _ => None,
                    });
                    self.conditions.extend(group);
                }
                (_, Some("mod")) if let Some(name) = word(at + 1) => {
                    at += 2;
                    match tokens.get(at) {
                        Some(TokenTree::Group(body)) => {
                            self.scan(body.stream(), &absolute(module, &[name]))
                        }
                        _ => self.modules.push(name),
                    }
                }
                (_, Some("use")) if !is_punct(tokens.get(at + 1), '<') => {
                    let length = tokens[at..]
                        .iter()
                        .position(|token| is_punct(Some(token), ';'));
                    let end = at + length.expect("the end of a `use`");
                    self.bind(&tokens[at + 1..end], module, follows_pub);
                    at = end;
                }
                (_, Some(first)) => {
                    let mut path = vec![first.to_owned()];
                    while is_punct(tokens.get(at + 1), ':')
                        && is_punct(tokens.get(at + 2), ':')
                        && let Some(next) = word(at + 3)
                    {
                        path.push(next);
                        at += 3;
                    }
                    if path.len() > 1 {
                        self.paths.push(absolute(module, &path));
                    }
                    self.words.insert(first.to_owned());
                }
                _ => {}
            }
            at += 1;
        }
    }

    /// Reads a tree such as `a::{b, c as d}`. A re-export is an import only if the file uses it.
    fn bind(&mut self, tree: &[TokenTree], prefix: &[String], is_public: bool) {
        let words: Vec<_> = (tree.iter())
            .filter(|token| matches!(token, TokenTree::Ident(_)))
            .map(ToString::to_string)
            .collect();
        let length = words.iter().take_while(|word| *word != "as").count();
        let path = absolute(prefix, &words[..length]);
        if let Some(TokenTree::Group(branches)) = tree.last() {
            let tokens: Vec<_> = branches.stream().into_iter().collect();
            for branch in tokens.split(|token| is_punct(Some(token), ',')) {
                self.bind(branch, &path, is_public);
            }
        } else if let Some(name) = words.last() {
            let name = path.last().filter(|_| name == "self").unwrap_or(name);
            self.bindings.insert(name.clone(), path.clone());
            self.paths.extend((!is_public).then_some(path));
        }
    }
}

impl Crate {
    /// Takes each file's name within the crate's folder, and its text.
    fn new(files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<str>)>) -> Self {
        let sources = files.into_iter().map(|(name, text)| {
            let module: ItemPath = (name.as_ref().with_extension("").iter())
                .map(|part| part.display().to_string())
                .filter(|part| !["lib", "main", "mod"].contains(&part.as_str()))
                .collect();
            let mut source = Source::default();
            source.scan(text.as_ref().parse().expect("Rust"), &module);
            (module, source)
        });
        Self(sources.collect())
    }

    /// The module of the file that defines an item.
    fn home<'p>(&'p self, path: &'p [String]) -> &'p [String] {
        let depth = (0..=path.len()).rfind(|&depth| self.0.contains_key(&path[..depth]));
        let (module, rest) = path.split_at(depth.expect("a root"));
        match rest
            .first()
            .and_then(|name| self.0[module].bindings.get(name))
        {
            Some(origin) if !origin.starts_with(&path[..=module.len()]) => self.home(origin),
            _ => module,
        }
    }

    /// For each folder, which of its entries imports which, with an example. The folder's own file
    /// is the entry with no name.
    fn imports(&self) -> BTreeMap<&[String], BTreeMap<(&str, &str), String>> {
        let mut folders: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
        for (module, source) in &self.0 {
            let used = (source.bindings.iter()).filter(|(name, _)| source.words.contains(*name));
            for path in source.paths.iter().chain(used.map(|(_, path)| path)) {
                let home = self.home(path);
                let depth = module.iter().zip(home).take_while(|(a, b)| a == b).count();
                let [from, to] =
                    [&module[..], home].map(|path| path.get(depth).map_or("", String::as_str));
                if from != to {
                    let example = format!("`{}` imports `{}`", module.join("::"), path.join("::"));
                    folders
                        .entry(&module[..depth])
                        .or_default()
                        .insert((from, to), example);
                }
            }
        }
        folders
    }

    fn imports_against_the_order(&self) -> Vec<String> {
        let rank = |name| {
            self.0[&[][..]]
                .modules
                .iter()
                .position(|module| module == name)
        };
        let at_root = self.imports().remove(&[][..]).unwrap_or_default();
        (at_root.into_iter())
            .filter(|&((from, to), _)| !from.is_empty() && rank(from) < rank(to))
            .map(|(_, example)| example)
            .collect()
    }

    fn imports_in_cycles(&self) -> Vec<String> {
        let mut found = Vec::new();
        for imports in self.imports().values() {
            for (&(from, to), example) in imports {
                let (mut reached, mut pending) = (BTreeSet::new(), vec![to]);
                while let Some(entry) = pending.pop() {
                    let next = imports
                        .keys()
                        .filter(|import| import.0 == entry)
                        .map(|import| import.1);
                    pending.extend(next.filter(|&next| reached.insert(next)));
                }
                found.extend(reached.contains(from).then(|| example.clone()));
            }
        }
        found
    }
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).expect("a folder");
    (entries.map(|entry| entry.expect("an entry").path()))
        .flat_map(|path| match path.file_name() {
            Some(name) if name == "target" => Vec::new(),
            _ if path.is_dir() => rust_files(&path),
            _ => vec![path],
        })
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .collect()
}

fn in_repository(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)
}

/// The crate in a folder. A `main.rs` beside a library is a crate of its own, of one file.
fn read_crate(folder: &Path) -> Crate {
    let mut files = rust_files(folder);
    files.retain(|path| *path != folder.join("main.rs") || !folder.join("lib.rs").exists());
    Crate::new(files.iter().map(|path| {
        let name = path.strip_prefix(folder).expect("a file inside");
        (name, fs::read_to_string(path).expect("a source"))
    }))
}

#[test]
fn each_module_of_a_library_imports_only_from_those_before_it() {
    for folder in ["src", "bre/src"] {
        let library = read_crate(&in_repository(folder));
        assert!(library.imports()[&[][..]].len() > 20, "{folder}");
        let faults = library.imports_against_the_order();
        assert!(faults.is_empty(), "in {folder}:\n{}", faults.join("\n"));
    }
}

#[test]
fn no_folder_has_an_import_cycle() {
    let files = ["src", "bre", "tests", "benches", "conformance"]
        .map(|top| rust_files(&in_repository(top)));
    let crates: BTreeSet<_> = (files.iter().flatten())
        .filter(|path| path.ends_with("lib.rs") || path.ends_with("main.rs"))
        .filter_map(|path| path.parent())
        .collect();
    assert!(crates.len() >= 7);
    let faults: Vec<_> = (crates.into_iter())
        .flat_map(|folder| {
            let imports = read_crate(folder).imports_in_cycles().into_iter();
            imports.map(|import| format!("in {}: {import}", folder.display()))
        })
        .collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// What a file has that ties it to some platforms: a crate, a part of `std`, or a condition.
fn ties_to_platforms(source: &Source) -> Vec<String> {
    const CRATES: [&str; 4] = ["libc", "rustix", "xattr", "windows_sys"];
    let paths = source.paths.iter().chain(source.bindings.values());
    let is_tied = |path: &&ItemPath| {
        path.iter().any(|part| CRATES.contains(&part.as_str()))
            || path.windows(2).any(|pair| pair == ["std", "os"])
    };
    let conditions = source.conditions.iter().filter(|word| *word != "test");
    (paths.filter(is_tied).map(|path| path.join("::")))
        .chain(conditions.cloned())
        .collect()
}

#[test]
fn only_system_knows_the_platform() {
    let (mut faults, mut ties_in_system) = (Vec::new(), 0);
    for (module, source) in &read_crate(&in_repository("src")).0 {
        let ties = ties_to_platforms(source);
        match &module.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["system", "unix" | "windows", ..] => ties_in_system += ties.len(),
            // These choose a platform's folder, and give it room in a type.
            ["system"] | ["system", "terms"] => assert_eq!(ties.len(), source.conditions.len()),
            _ => faults.extend(ties.iter().map(|tie| format!("{module:?} has `{tie}`"))),
        }
    }
    assert!(ties_in_system > 100);
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_check_sees_a_tie_to_a_platform_however_it_is_spelt() {
    for (addition, is_tied) in [
        ("#[cfg(test)] fn f() { text.windows(2); }", false),
        ("use std::{io, os::fd::AsFd};", true),
        ("pub use rustix::fs;", true),
        ("fn f() { libc::alarm(1); }", true),
        ("#[cfg(all(test, unix))] fn f() {}", true),
        ("#[cfg_attr(windows, inline)] fn f() {}", true),
        ("fn f() -> bool { cfg!(target_os = \"linux\") }", true),
    ] {
        let early = &sample("early.rs", addition).0[&["early".to_owned()][..]];
        assert_eq!(!ties_to_platforms(early).is_empty(), is_tied, "{addition}");
    }
}

/// A sound crate, but for what is added to one file.
fn sample(changed: &str, addition: &str) -> Crate {
    let files = [
        (
            "lib.rs",
            "mod early; mod late; pub use late::Late; pub type Span = u8;",
        ),
        ("early.rs", "use crate::Span; pub struct Early(Span);"),
        (
            "late/mod.rs",
            "mod a; mod b; mod c; pub use c::Late; fn run() { b::f() }",
        ),
        (
            "late/a.rs",
            "use crate::early::Early; pub(in crate::late) fn f() {}",
        ),
        (
            "late/b.rs",
            "use super::a; pub fn f() {} mod tests { use super::*; }",
        ),
        ("late/c.rs", "use super::{b::f as g}; pub struct Late;"),
    ];
    Crate::new(files.map(|(name, text)| {
        (
            name,
            [text, if name == changed { addition } else { "" }].join("\n"),
        )
    }))
}

#[test]
fn the_check_sees_an_import_against_the_order_however_it_is_spelt() {
    for (addition, faults) in [
        ("", 0),
        (
            "/// See [`crate::late`].\nconst S: &str = \"crate::late::Late\";",
            0,
        ),
        ("use crate::late::Late;", 1),
        (
            "pub(crate) use crate::{Span as S, late::{self}}; fn f() { late::run() }",
            1,
        ),
        ("use crate::Late;", 1),
        ("use super::late::*;", 1),
        ("fn f() { vec![crate::late::Late]; }", 1),
        ("mod tests { use super::super::late; }", 1),
    ] {
        assert_eq!(
            sample("early.rs", addition)
                .imports_against_the_order()
                .len(),
            faults,
            "{addition}"
        );
    }
}

#[test]
fn the_check_sees_each_import_of_a_cycle() {
    for (file, addition, imports) in [
        ("", "", 0),
        ("late/a.rs", "use super::b;", 2),
        ("late/a.rs", "use crate::late::Late;", 3),
        ("late/b.rs", "fn g() { super::run() }", 2),
        ("early.rs", "use crate::late::a;", 2),
    ] {
        assert_eq!(
            sample(file, addition).imports_in_cycles().len(),
            imports,
            "{file}: {addition}"
        );
    }
}
