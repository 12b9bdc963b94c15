//! Applying `--diff` gives exactly what `-i` gives.

use crate::scratch::{Scratch, text};
use quickcheck::{Arbitrary, Gen, QuickCheck};

const NAMES: [&str; 3] = ["plain", "with space", "odd\t\"é\\"];
const SCRIPTS: [&str; 12] = [
    "s/a/X/",
    "3d",
    "$d",
    "d",
    "1i top",
    "$a end",
    "G",
    "$!N;s/\\n//",
    "5q",
    "/b/c new",
    "0~9p",
    "s/\\r$//;$s/$/\\n/",
];

#[derive(Clone, Debug)]
struct Edit {
    arguments: Vec<&'static str>,
    files: [Vec<u8>; 3],
}

impl Arbitrary for Edit {
    fn arbitrary(random: &mut Gen) -> Self {
        let pieces: [&[u8]; 10] = [
            b"a\n", b"b\n", b"c\n", b"c\n", b"d\n", b"\n", b"a\r\n", b"\xFF\n", b"--- x\n", b"e",
        ];
        let files = [(); 3].map(|()| {
            let length = u8::arbitrary(random) % 30;
            (0..length)
                .flat_map(|_| *random.choose(&pieces).expect("a piece"))
                .copied()
                .collect()
        });
        let mut arguments = vec![*random.choose(&SCRIPTS).expect("a script")];
        arguments.extend((0..3).map(|_| *random.choose(&NAMES).expect("a name")));
        Self { arguments, files }
    }
}

#[test]
#[ignore = "needs GNU patch"]
fn the_patch_makes_the_same_files() {
    fn property(Edit { arguments, files }: Edit) -> bool {
        let [edited, patched] = [(); 2].map(|()| Scratch::new());
        for (name, text) in NAMES.iter().zip(&files) {
            edited.write(name, text);
            patched.write(name, text);
        }
        let contents = |scratch: &Scratch| NAMES.map(|name| scratch.read(name));
        assert!(
            edited
                .sed(&[&["-i"], &arguments[..]].concat())
                .status
                .success()
        );
        let diff = patched
            .sed(&[&["--diff", "-i.bak"], &arguments[..]].concat())
            .stdout;
        assert!(contents(&patched) == files && patched.names().len() == NAMES.len());
        patched.write("diff", &diff);
        assert_eq!(
            patched.shell("patch -s -p0 --fuzz=0 <diff"),
            "",
            "{}",
            text(&diff)
        );
        contents(&patched) == contents(&edited)
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(10, 1))
        .tests(300)
        .quickcheck(property as fn(Edit) -> bool);
}

#[test]
fn an_absolute_name_inside_the_folder_is_made_relative() {
    let diff = Scratch::with("f", "a\n").shell("sed --diff s/a/b/ $PWD/f");
    assert_eq!(diff, "--- f\n+++ f\n@@ -1 +1 @@\n-a\n+b\n");
}
