//! Scripts at and beyond the limits. The engine's own tests count the steps of hard patterns.

use crate::scratch::{Scratch, text};

fn run(script: &str, input: &str, options: &[&str]) -> (Option<i32>, String, String) {
    let scratch = Scratch::with("script", script);
    scratch.write("input", input);
    let output = scratch.sed(&[options, &["-f", "script", "input"]].concat());
    (
        output.status.code(),
        text(&output.stdout),
        text(&output.stderr),
    )
}

fn assert_prints(script: &str, input: &str, expected: &str) {
    let (status, output, errors) = run(script, input, &["-E"]);
    assert_eq!((status, errors.as_str()), (Some(0), ""));
    assert!(output == expected);
}

#[test]
fn hard_patterns_get_the_right_answer_on_a_million_characters() {
    let million = "a".repeat(1_000_000);
    assert_prints(
        "s/(a*)(a*)[bc]|a$/X/",
        &million,
        &format!("{}X", &million[1..]),
    );
    assert_prints("s/a|a*b/x/g", &million, &"x".repeat(1_000_000));
    assert_prints(r"s/^(a|a*b)*$/\1/", &million, "a");
    let mut random = fastrand::Rng::with_seed(1);
    let mut letters = |count| {
        (0..count)
            .map(|_| if random.bool() { 'a' } else { 'b' })
            .collect::<String>()
    };
    let (head, tail) = (letters(1_000_000), letters(20));
    assert_prints(r"s/[ab]*a([ab]{20})$/\1/", &format!("{head}a{tail}"), &tail);
    assert_prints(r"s/^(a*)*(a*)*\1\2b*c*$/x/", &million[..400], "x");
}

#[test]
fn a_refusal_names_its_limit() {
    let nested = format!("/{}a{}/p", "(".repeat(30_000), ")".repeat(30_000));
    let cases = [
        (
            "/((a{1,1000}){1,1000}){1,1000}/p",
            "size limit is 4000000 states",
        ),
        (&nested, "nesting limit is 1000 levels"),
    ];
    for (script, limit) in cases {
        let expected =
            format!("sed: file script line 1: Regular expression too big: the {limit}\n");
        assert_eq!(
            run(script, "a\n", &["-E"]),
            (Some(1), String::new(), expected)
        );
    }
}

#[test]
fn the_work_limit_is_an_error_that_an_option_lifts() {
    // The references need an even number of letters. The earlier lines go through in bulk.
    let (script, before) = (r"/^(a|aa)*x|^(a*)(a*)(a*)\2\3\4b/d", "x-\n-\n".repeat(20));
    let input = format!("{before}{}b\n", "a".repeat(41));
    let message = "sed: file script line 1: back-references reached the work limit; raise it with --work-limit=N\n";
    assert_eq!(
        run(script, &input, &["-E", "--work-limit=1"]),
        (Some(4), "-\n".repeat(20), message.to_owned())
    );
    assert_prints(script, &input, &input.replace("x-\n", ""));
}

#[test]
fn blocks_nest_without_limit() {
    assert_prints(
        &format!("{}p{}", "/a/{".repeat(100_000), "}".repeat(100_000)),
        "a\nb\n",
        "a\na\nb\n",
    );
}

#[test]
fn fifty_thousand_rules_work() {
    let script: String = (0..50_000)
        .map(|number| format!("s/<{number}>/[{number}]/g\n"))
        .collect();
    assert_prints(
        &script,
        &"<0> <49999> <50000>\n".repeat(10),
        &"[0] [49999] <50000>\n".repeat(10),
    );
}

#[test]
fn an_alternation_of_ten_thousand_words_works() {
    let words: Vec<_> = (0..10_000)
        .map(|number| format!("w{}", number * 7))
        .collect();
    assert_prints(
        &format!(r"s/\<({})\>/[\1]/g", words.join("|")),
        "w7 w8 w69993 w700\n",
        "[w7] w8 [w69993] [w700]\n",
    );
}

#[test]
fn a_reference_after_several_stars_is_within_the_work_limit() {
    let rest = "<b>y</b>\n".repeat(2000);
    assert_eq!(
        run(
            r"s/<(\w+).*>(.*)<\/\1>/X/",
            &format!("<a>x</a>\n{rest}"),
            &["-Ez"]
        ),
        (Some(0), format!("X\n{rest}"), String::new())
    );
}

#[test]
#[ignore = "needs the system's C.UTF-8"]
fn the_classes_are_the_locales_with_no_descriptor_to_spare() {
    // To glibc an Arabic digit is a letter, and a no-break space is no space. To Unicode neither holds.
    let scratch = Scratch::with("f", "\u{663}\u{A0}\n");
    let script = "s/[[:alpha:]]/a/;s/[[:space:]]/s/";
    for (limit, more) in [(4, ""), (6, "-e 'w one' -e 'w two'")] {
        let said = scratch.shell(&format!(
            "(ulimit -n {limit}; exec sed -e '{script}' {more} f)"
        ));
        assert_eq!(said, "a\u{A0}\n");
    }
}

#[test]
#[ignore = "needs root and strace"]
fn a_large_space_needs_neither_proc_nor_a_recent_kernel() {
    let scratch = Scratch::with("f", "a".repeat(9 << 20));
    let bare =
        "mount -t tmpfs none /proc; strace -qq -o calls -e inject=prctl:error=EINVAL sed -z p f";
    assert_eq!(
        scratch.shell(&format!("unshare -m sh -c '{bare}' | wc -c")),
        format!("{}\n", (18 << 20) + 1)
    );
}
