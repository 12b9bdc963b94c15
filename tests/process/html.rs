//! `--trace-format=html`: what the page holds, how large it grows, and what it does in a browser.

mod browser;

use crate::scratch::{SED, Scratch, finish, job, text};
use browser::Browser;
use serde_json::json;

const SCRIPT: &str = r"s/^([a-z]+)=([0-9]+)(x)?$/\2 \1/
s/never/x/
s/card [0-9]{4}$/card/
s/(WARN|WARNING)([A-Z]*)/\1/
";

/// Regex 1 matches 1,000 times, 3 matches 20 times and 4 matches 3 times.
fn input() -> String {
    let pairs: String = (0..1_000).map(|number| format!("key={number}\n")).collect();
    pairs + &"card 1234\n".repeat(20) + "WARN\nWARNING\nWARN\ncard 123\n"
}

/// Also checks that the trace changes nothing.
fn page(script: &str, input: impl AsRef<[u8]>, options: &[&str]) -> String {
    let scratch = Scratch::with("rules.sed", script);
    scratch.write("in", input);
    let plain = scratch.sed(&["-E", "-f", "rules.sed", "in"]);
    let traced = scratch.sed(
        &[
            &["-E", "--trace-format=html", "-f", "rules.sed", "in"],
            options,
        ]
        .concat(),
    );
    assert!(
        plain.status.success() && traced.status.success(),
        "{}",
        text(&traced.stderr)
    );
    assert!(traced.stdout == plain.stdout);
    let page = String::from_utf8(traced.stderr).expect("UTF-8");
    assert!(page.starts_with("<!DOCTYPE html>") && page.ends_with("</html>\n"));
    page
}

/// What follows each `start`, up to the next `end`.
fn between<'p>(page: &'p str, start: &str, end: &str) -> Vec<&'p str> {
    let rests = page.split(start).skip(1);
    rests
        .map(|rest| rest.split_once(end).expect("an end").0)
        .collect()
}

fn sections(page: &str) -> Vec<&str> {
    between(page, r#"id="regex-"#, "\"")
}

/// Such as `near miss in:7`.
fn samples(page: &str) -> Vec<String> {
    let headings = between(page, r#"<span class="tag">"#, "</h3>");
    headings
        .iter()
        .map(|heading| heading.replace("</span>", ""))
        .collect()
}

#[test]
fn disputes_and_near_misses_come_first() {
    let page = page(SCRIPT, input(), &[]);
    assert_eq!(sections(&page), ["4", "3", "2", "1"]);
    assert_eq!(
        samples(&page)[..4],
        [
            "disputed in:1022",
            "match in:1021",
            "near miss in:1024",
            "match in:1001"
        ]
    );
}

#[test]
fn the_nearest_misses_are_found_however_late_they_come() {
    let noise: String = (0..5_000)
        .map(|number| format!("card number {number}\n"))
        .collect();
    let input = [
        noise.as_bytes(),
        b"card 12\ncard 1234 \ncard 123\ncard 1234\r\ncard 1234\n",
    ]
    .concat();
    let page = page("s/card [0-9]{4}$/card/", input, &[]);
    assert_eq!(
        samples(&page),
        [
            "near miss in:5002",
            "near miss in:5004",
            "near miss in:5003",
            "match in:5005"
        ]
    );
    assert!(page.contains("a CRLF line end") && page.contains("a trailing blank;"));
}

#[test]
fn the_script_comes_first_and_is_linked_to_its_regexes() {
    let script = "/^a/,/^z/{\n/b/s/(c)/<\\1>/\n/never/d\n}";
    let page = page(script, "a\nbc\n", &["--trace-script=steps"]);
    let order =
        ["script", "steps", "summary", "regex-1"].map(|id| page.find(&format!("id=\"{id}\"")));
    assert!(order[0].is_some() && order.is_sorted());
    let commands = between(&page, "<div id=\"command-", "</div>");
    let links = commands
        .iter()
        .map(|command| between(command, "href=\"#regex-", "\"").join(" "));
    assert_eq!(links.collect::<Vec<_>>(), ["1 2", "3 4", "5", ""]);
    assert_eq!(
        between(commands[1], "\"cell\">", "<")[2..5],
        ["2", "1", "1"]
    );
    assert!(commands[0].contains("still open since in:1") && commands[2].contains("never ran"));
    let section = |number| between(&page, &format!("id=\"regex-{number}\""), "</section>")[0];
    assert!(
        section(4)
            .contains("<a href=\"#command-2\">command 2</a><dd><code>/b/s/(c)/&lt;\\1&gt;/</code>")
    );
    assert!(
        section(4).contains("replacement<dd><code>&lt;\\1&gt;</code>")
            && !section(3).contains("replacement")
    );
}

#[test]
fn lines_regexes_and_levels_narrow_the_page() {
    let narrowed = |options| page(SCRIPT, input(), options);
    let one = narrowed(&["--trace-only=1", "--trace-lines=7,8", "--trace-lines=1021"]);
    assert_eq!(sections(&one), ["1"]);
    assert_eq!(
        samples(&one),
        ["match in:7", "match in:8", "no match in:1021"]
    );
    assert!(one.contains("<td>3<td>2<td>0<td>in:7<td>"));

    let disputed = narrowed(&["--trace-regex=disputed"]);
    assert_eq!(
        (sections(&disputed), samples(&disputed)),
        (vec!["4"], vec!["disputed in:1022".into()])
    );

    let summary = narrowed(&["--trace-regex=summary"]);
    assert_eq!(
        (
            summary.matches("<tr><td>").count(),
            sections(&summary).len()
        ),
        (4, 0)
    );

    assert!(!one.contains("<dt>steps") && narrowed(&["--trace-regex=steps"]).contains("<dt>steps"));
}

#[test]
fn forty_one_rules_on_ten_thousand_lines_stay_under_two_megabytes() {
    let rule =
        |number| format!("s/(id|id{number})([0-9]*)=(([a-z]+)[-.]?)+(,| |$)/\\1\\2=\\3\\5/g\n");
    let line = |number: usize| {
        format!(
            "{} id{}=ab-c{}\n",
            "\"<'&>\t".repeat(40),
            number % 50,
            ".de".repeat(number % 7)
        )
    };
    let (script, input): (String, String) =
        ((0..41).map(rule).collect(), (0..10_000).map(line).collect());
    let page = page(&script, input, &["--trace-regex=steps"]);
    assert_eq!(
        (sections(&page).len(), page.matches("<svg").count()),
        (41, 41)
    );
    assert!(
        samples(&page).len() >= 82 && page.len() < 2_000_000,
        "{}",
        page.len()
    );
}

#[test]
fn long_lines_huge_patterns_and_thousands_of_rules_stay_small() {
    let long = page(
        "s/(a|ab)(b?)/\\1/g\n/c$/d",
        [&b"ab\xFF\"".repeat(200_000)[..], b"\n"].concat(),
        &[],
    );
    assert!(
        samples(&long) == ["disputed in:1"] && long.len() < 40_000,
        "{}",
        long.len()
    );

    let words: Vec<_> = (0..3_000).map(|number| format!("(w{number};)")).collect();
    let nested = format!("{}w{}", "(".repeat(900), ")".repeat(900));
    let huge = page(
        &format!("s/{}/\\1/\ns/{nested}/\\9/", words.join("|")),
        "w2999;\nw\n",
        &[],
    );
    assert!(
        sections(&huge).len() == 2 && huge.len() < 100_000,
        "{}",
        huge.len()
    );

    let rules: String = (0..12_000)
        .map(|number| format!("s/<({number})>/\\1/\n"))
        .collect();
    let many = page(
        &(rules + "s/(a|ab)(b?)/\\1/\n1,9p"),
        "<7> ab\n",
        &["--trace-script=steps"],
    );
    assert!(many.contains("commands are left out") && many.contains("still open since in:1"));
    assert_eq!(
        (sections(&many)[0], &samples(&many)[0][..]),
        ("12001", "disputed in:1")
    );
    assert!(
        many.contains("there is no row for") && many.len() < 2_000_000,
        "{}",
        many.len()
    );
}

#[test]
#[ignore = "needs chromium"]
fn the_summary_sorts_by_mouse_and_by_keyboard() {
    let mut browser = Browser::showing(&page(SCRIPT, input(), &[]));
    assert_eq!(browser.texts("td:nth-child(1)"), ["4", "3", "2", "1"]);
    browser.click("th:nth-child(5) button");
    assert_eq!(browser.texts("td:nth-child(5)"), ["1,000", "20", "3", "0"]);
    assert_eq!(browser.texts("[aria-sort=descending]"), ["Matches"]);
    browser.press("Enter");
    assert_eq!(browser.texts("td:nth-child(5)"), ["0", "3", "20", "1,000"]);
    for key in ["Tab", "Tab", "Enter"] {
        browser.press(key);
    }
    assert_eq!(browser.texts("[aria-sort]"), ["First match"]);
    assert_eq!(
        browser.texts("td:nth-child(7)"),
        ["in:1", "in:1001", "in:1021", ""]
    );
    browser.assert_was_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_group_lights_up_its_part_of_the_pattern() {
    const IN_PATTERN: &str = "#regex-1 .pattern [data-group='2']";
    let mut browser = Browser::showing(&page(SCRIPT, input(), &[]));
    let unlit = browser.style(IN_PATTERN, "backgroundColor");
    assert_ne!(
        unlit,
        browser.style("#regex-1 .pattern [data-group='1']", "backgroundColor")
    );

    browser.point_at("#regex-1 .sample code [data-group='2']");
    assert_eq!(browser.texts(".pattern .lit"), ["([0-9]+)"]);
    assert_eq!(browser.texts("svg .lit > text"), ["group 2"]);
    assert_eq!(browser.texts(".sample code .lit"), ["0"]);
    assert_ne!(browser.style(IN_PATTERN, "backgroundColor"), unlit);
    browser.point_at("h1");
    assert!(browser.texts(".lit").is_empty());

    // From here on the keyboard alone: to the last regex, back one, and on to its groups.
    for key in ["j", "j", "j", "j", "j", "j", "k"] {
        browser.press(key);
    }
    assert_eq!(browser.value("document.activeElement.id"), "regex-2");
    for key in ["j", "Tab", "Tab", "Tab", "Enter"] {
        browser.press(key);
    }
    assert_eq!(
        browser.texts("#regex-1 .reading[open] summary"),
        ["Read as ERE"]
    );
    for part in ["^([a-z]+)=([0-9]+)(x)?$", "([a-z]+)", "([0-9]+)", "(x)"] {
        browser.press("Tab");
        assert_eq!(browser.texts(".pattern .lit"), [part]);
    }
    browser.assert_was_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn it_is_light_or_dark_and_each_label_fits_its_box() {
    let mut browser = Browser::showing(&page(SCRIPT, input(), &[]));
    let mut brightness = |scheme: &str| {
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        browser.call(
            "Emulation.setEmulatedMedia",
            json!({ "features": features }),
        );
        [
            ("body", "backgroundColor"),
            ("body", "color"),
            ("svg text:not([class])", "fill"),
        ]
        .map(|(selector, property)| {
            let colour = browser.style(selector, property);
            colour
                .split(", ")
                .nth(1)
                .expect("rgb")
                .parse::<u8>()
                .expect("its green")
                > 127
        })
    };
    assert_eq!(brightness("light"), [true, false, false]);
    assert_eq!(brightness("dark"), [false, true, true]);
    let fits = browser.value(
        "Array.from(document.querySelectorAll('rect + text'), (label) => {
            const boxes = [label, label.previousSibling, label.closest('svg')].map((e) => e.getBoundingClientRect());
            const holds = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
            return holds(boxes[1], boxes[0]) && holds(boxes[2], boxes[1]);
        })",
    );
    assert_eq!(fits, json!(vec![true; 18]));
}

#[test]
#[ignore = "needs chromium"]
fn every_count_is_in_view_on_a_narrow_screen() {
    let script = format!("{SCRIPT}s/{}/x/", "averylongword".repeat(9));
    let mut browser = Browser::showing(&page(&script, input(), &["--trace-script=steps"]));
    for width in [400, 700, 1_030] {
        let metrics =
            json!({ "width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false });
        browser.call("Emulation.setDeviceMetricsOverride", metrics);
        let fits = browser.value(
            "Array.from(document.querySelectorAll('html, td:not(:empty), [role=cell]'), (e) => {
                const box = e.getBoundingClientRect();
                return box.width > 0 && box.right <= innerWidth && e.scrollWidth <= e.clientWidth + 1;
            })",
        );
        let fits = fits.as_array().expect("a list");
        assert!(
            fits.len() > 60 && fits.iter().all(|fits| fits == true),
            "{width}: {fits:?}"
        );
    }
}

#[test]
#[ignore = "needs chromium"]
fn hostile_text_stays_text() {
    const HOSTILE: &str = r#"</script></title><img src=x onerror="window.hit=1">'&lt;<!--"#;
    let scratch = Scratch::new();
    // A file's name can hold a slash only as a path.
    let name = format!("{HOSTILE}.txt");
    std::fs::create_dir_all(scratch.path(&name).parent().expect("a folder")).expect("folders");
    let line = [HOSTILE.as_bytes(), b"\x1B\xE2\x80\xAE\xFF\0\n"].concat();
    scratch.write(
        &name,
        [&line[..], &line[..HOSTILE.len() - 1], b"\n"].concat(),
    );
    let script = [
        format!("s%(<|</)(/?{})", &HOSTILE[2..]).as_bytes(),
        b"\x1B%\\2&\xFF%",
    ]
    .concat();
    scratch.write(&format!("{HOSTILE}.sed"), script);
    let mut sed = scratch.command(SED);
    sed.args([
        "-E",
        "--trace-format=html",
        "--trace-regex=steps",
        "--trace-script=steps",
        "-f",
        &format!("{HOSTILE}.sed"),
    ]);
    sed.arg(&name);
    let page = String::from_utf8(finish(job(sed)).stderr).expect("UTF-8");
    assert!(!page.contains(|c: char| c == '\u{202E}' || c.is_control() && c != '\n'));

    let mut browser = Browser::showing(&page);
    assert_eq!(
        browser.value("[document.images.length, document.scripts.length, 'hit' in window]"),
        json!([0, 1, false])
    );
    assert_eq!(
        browser.texts(".sample code")[0],
        format!(r"{HOSTILE}\x1b\xe2\x80\xae\xff\x00")
    );
    assert_eq!(
        browser.texts(".sample h3"),
        [format!("disputed {name}:1"), format!("near miss {name}:2")]
    );
    assert_eq!(
        browser.texts(".pattern"),
        [format!(r"(<|</)(/?{})\x1b", &HOSTILE[2..])]
    );
    assert!(browser.texts("title")[0].starts_with("Audit of </script></title><img"));
    browser.assert_was_quiet();

    // Were markup ever to get in, the page's policy would still stop it.
    let hit = browser.value(&format!(
        "new Promise((done) => {{
            document.body.innerHTML = {HOSTILE:?};
            document.images[0].addEventListener('error', () => done('hit' in window));
        }})"
    ));
    assert_eq!(hit, false);
}
