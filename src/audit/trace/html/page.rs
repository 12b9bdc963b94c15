//! Puts the page together: a heading, the script, the summary of the regexes, and a section for each regex that there is room for.

use super::markup::{escaped, grouped};
use super::sample::{self, Kind, Sample};
use super::script::{self, Steps};
use super::section;
use crate::audit::trace::phrases::{Phrases, listed};
use crate::audit::trace::settings::{Level, TraceSettings};
use crate::audit::trace::tally::Tally;
use crate::audit::trace::totals::Totals;
use crate::diagnostics::Origin;
use crate::script::{Action, CommandId};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// In bytes. What deserves attention least is left out beyond these, which keeps any page under 2 MB.
const ROOM_FOR_SECTIONS: usize = 1_000_000;
const ROOM_FOR_ROWS: usize = 500_000;
const LEAST_ROOM_FOR_A_SECTION: usize = 12_000;
const MOST_PATTERN_BYTES: usize = 120;

/// A regex's tally, and its samples in the order in which they are shown.
pub type Entry<'t> = (&'t Tally, Vec<Sample>);

pub struct Page<'p> {
    pub phrases: &'p Phrases<'p>,
    pub settings: &'p TraceSettings,
    pub inputs: &'p [Vec<u8>],
    pub totals: &'p Totals<'p>,
    pub steps: &'p Steps,
}

impl Page<'_> {
    pub fn html(&self, mut entries: Vec<Entry<'_>>) -> String {
        entries.sort_by_key(|entry| {
            let (tally, _) = entry;
            (
                tally.disputed == 0,
                !has_near_miss(entry),
                tally.matches > 0,
            )
        });
        // Each links to the other, so the script is laid out first with every link that it could have.
        let (_, is_listed) = script::html(self.phrases, self.totals, |_| true);
        let (sections, linked) = self.sections(&entries, &is_listed);
        let has_section: BTreeSet<_> = entries[..linked]
            .iter()
            .map(|(tally, _)| tally.regex)
            .collect();
        let (script, _) = script::html(self.phrases, self.totals, |id| has_section.contains(&id));
        let title = self.title();
        let stop = self
            .phrases
            .stop(self.totals)
            .map_or(String::new(), |words| {
                let words = escaped(&words, &self.phrases.script.settings.locale);
                format!(r#"<p class="partial">This audit is partial: {words}.</p>"#)
            });
        let body = format!(
            "<header><h1>{title}</h1>{stop}{}<p class=\"faint\">{}</p></header>\n<main>{script}{}{}{sections}</main>",
            self.headline(&entries),
            self.guidance(),
            self.steps.html(),
            self.table(&entries, linked),
        );
        // The same run gives the same page, and yet no text in it can have been written to hold this.
        let nonce = BuildHasherDefault::<DefaultHasher>::default().hash_one(&body);
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'nonce-{nonce:016x}'; script-src 'nonce-{nonce:016x}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style nonce="{nonce:016x}">
{STYLE}</style>
</head>
<body>
{body}
<script nonce="{nonce:016x}">
{SCRIPT}</script>
</body>
</html>
"#
        )
    }

    fn title(&self) -> String {
        let script = self.phrases.script;
        let name = |name: &[u8]| {
            self.phrases.shortened(if name == b"-" {
                b"standard input"
            } else {
                name
            })
        };
        let mut scripts: Vec<_> = (script.fragments.iter())
            .map(|fragment| match &fragment.origin {
                Origin::File(file) => name(file),
                Origin::Expression(_) => b"a sed script".to_vec(),
            })
            .collect();
        scripts.dedup();
        let inputs = self.inputs.iter().map(|input| name(input)).collect();
        let title = [
            listed(scripts, "and"),
            b" on ".to_vec(),
            listed(inputs, "and"),
        ];
        format!(
            "Audit of {}",
            escaped(&title.concat(), &script.settings.locale)
        )
    }

    fn headline(&self, entries: &[Entry<'_>]) -> String {
        let sum =
            |count: fn(&Tally) -> u64| entries.iter().map(|(tally, _)| count(tally)).sum::<u64>();
        let commands = self
            .phrases
            .script
            .commands
            .iter()
            .zip(self.totals.profiles);
        let idle = commands.filter(|(command, profile)| {
            profile.ran == 0 && !matches!(command.action, Action::BlockEnd)
        });
        let totals = [
            ("Commands that never ran", idle.count() as u64, true),
            ("Regexes", entries.len() as u64, false),
            ("Matches", sum(|tally| tally.matches), false),
            ("Near misses", sum(Tally::near_miss_count), true),
            ("Disputed matches", sum(|tally| tally.disputed), true),
            (
                "Regexes that never matched",
                sum(|tally| u64::from(tally.matches == 0)),
                true,
            ),
        ];
        let items = totals.map(|(name, total, is_bad)| {
            let class = if is_bad && total > 0 {
                r#" class="bad""#
            } else {
                ""
            };
            format!("<div{class}><dt>{name}<dd>{}</div>", grouped(total))
        });
        format!(r#"<dl class="totals">{}</dl>"#, items.concat())
    }

    fn guidance(&self) -> String {
        let mut out = String::new();
        if !self.settings.lines.is_empty() {
            let lines =
                self.settings
                    .lines
                    .iter()
                    .map(|lines| match (lines.start(), lines.end()) {
                        (first, last) if first == last => format!("line {first}").into(),
                        (first, last) => format!("lines {first} to {last}").into(),
                    });
            let lines = escaped(
                &listed(lines.collect(), "and"),
                &self.phrases.script.settings.locale,
            );
            out += &format!("This covers only {lines} of each file. ");
        }
        if !self.settings.regexes.is_empty() {
            out += "This covers only the regexes that were asked for. ";
        }
        out += "A match is <em>disputed</em> if a first-choice matcher, as in GNU sed, would put other text in a group that the script uses.";
        if self.settings.level != Level::Summary {
            out += " Point at a group, or reach it with <kbd>Tab</kbd>, to see its part of the pattern. \
                    <kbd>j</kbd> and <kbd>k</kbd> go to the next regex and the one before.";
        }
        out
    }

    /// Also returns how many entries have a section. They are the first ones.
    fn sections(&self, entries: &[Entry<'_>], is_listed: &[bool]) -> (String, usize) {
        let wanted = match self.settings.level {
            Level::Off | Level::Summary => 0,
            Level::Disputed => entries.partition_point(|(tally, _)| tally.disputed > 0),
            Level::Matches | Level::Steps => entries.len(),
        };
        let room = (ROOM_FOR_SECTIONS / wanted.max(1)).max(LEAST_ROOM_FOR_A_SECTION);
        let commands = self.phrases.script.commands.iter().enumerate();
        let homes: BTreeMap<_, CommandId> = commands
            .flat_map(|(id, command)| command.regexes().map(move |regex| (regex, id)))
            .collect();
        let sections = entries[..wanted].iter().map(|(tally, samples)| {
            let command = homes.get(&tally.regex).map_or(String::new(), |&id| {
                section::command(self.phrases, tally.regex, id, is_listed[id])
            });
            section::html(self.phrases, tally, &command, samples, room)
        });
        let sections = within(ROOM_FOR_SECTIONS, sections);
        (
            sections.concat() + &left_out(wanted - sections.len(), "section"),
            sections.len(),
        )
    }

    fn table(&self, entries: &[Entry<'_>], linked: usize) -> String {
        if entries.is_empty() {
            return String::new();
        }
        const COLUMNS: [(&str, &str); 8] = [
            ("Regex", "number"),
            ("Place", "text"),
            ("Pattern", "text"),
            ("Subjects", "count"),
            ("Matches", "count"),
            ("Disputed", "count"),
            ("First match", "text"),
            ("Remarks", "text"),
        ];
        let headings = COLUMNS.map(|(name, class)| {
            format!(r#"<th scope="col" class="{class}"><button type="button">{name}</button>"#)
        });
        let rows =
            (entries.iter().enumerate()).map(|(index, entry)| self.row(entry, index < linked));
        let rows = within(ROOM_FOR_ROWS, rows);
        format!(
            "<section id=\"summary\" tabindex=\"-1\" aria-label=\"Summary\"><div class=\"table\"><table><thead><tr>{}</thead><tbody>\n{}</tbody></table></div>{}</section>\n",
            headings.concat(),
            rows.concat(),
            left_out(entries.len() - rows.len(), "row"),
        )
    }

    fn row(&self, entry: &Entry<'_>, is_linked: bool) -> String {
        let (phrases, (tally, _)) = (self.phrases, entry);
        let number = match tally.regex + 1 {
            number if is_linked => format!(r##"<a href="#regex-{number}">{number}</a>"##),
            number => number.to_string(),
        };
        // Those that have been counted have a remark of their own.
        let near_miss = if has_near_miss(entry) && tally.near_misses.is_empty() {
            r#"<span class="remark near">near miss</span>"#
        } else {
            ""
        };
        let cells = [
            number,
            section::script_place(phrases, tally.regex),
            escaped(
                &phrases.pattern(tally.regex, MOST_PATTERN_BYTES),
                &phrases.script.settings.locale,
            ),
            grouped(tally.subjects),
            grouped(tally.matches),
            grouped(tally.disputed),
            (tally.first_match.as_ref()).map_or(String::new(), |(file, line)| {
                sample::place(phrases, file, *line)
            }),
            section::remarks(phrases, tally) + near_miss,
        ];
        format!("<tr><td>{}\n", cells.join("<td>"))
    }
}

fn has_near_miss((tally, samples): &Entry<'_>) -> bool {
    !tally.near_misses.is_empty() || samples.iter().any(|sample| sample.kind == Kind::NearMiss)
}

/// The first of `parts`, up to and including the one that fills the room.
fn within(room: usize, mut parts: impl Iterator<Item = String>) -> Vec<String> {
    let (mut kept, mut used) = (Vec::new(), 0);
    while used < room
        && let Some(part) = parts.next()
    {
        used += part.len();
        kept.push(part);
    }
    kept
}

fn left_out(count: usize, what: &str) -> String {
    if count == 0 {
        return String::new();
    }
    format!(
        "<p class=\"left-out\">To keep the page small, there is no {what} for {} of the regexes. <code>--trace-only=K</code> shows any of them.</p>\n",
        grouped(count as u64)
    )
}
