//! C.UTF-8 is loaded only when it is needed, and works without the system's.

use crate::scratch::Scratch;

#[test]
#[ignore = "needs strace"]
fn ascii_text_loads_no_locale() {
    let loads = |text| {
        let script = r"strace -e openat sed 's/\w*/\U&/' f 2>&1 | grep -q /locale/ && echo yes";
        Scratch::with("f", text).shell(script)
    };
    assert_eq!([loads("word\n"), loads("été\n")], ["", "yes\n"]);
}

#[test]
#[ignore = "needs strace"]
fn c_utf8_works_where_it_is_not_installed() {
    let script = r"strace -qq -o calls -e inject=openat:error=ENOENT -P /usr/lib/locale/C.utf8/LC_CTYPE \
        sed 's/\w*/\U&/' f; grep -c INJECTED calls";
    assert_eq!(Scratch::with("f", "été\n").shell(script), "ÉTÉ\n1\n");
}
