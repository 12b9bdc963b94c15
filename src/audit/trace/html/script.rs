//! The script on the page, with what each command did, and its steps.

use super::markup::{escaped, grouped, remark};
use crate::audit::trace::listing::{self, Entry};
use crate::audit::trace::phrases::Phrases;
use crate::audit::trace::totals::Totals;
use crate::script::{CommandId, RegexId};

/// In bytes. Beyond it, only the ranges that were left open and the endless loop are listed.
const ROOM_FOR_COMMANDS: usize = 250_000;
const ROOM_FOR_FAULTS: usize = 20_000;
const ROOM_FOR_STEPS: usize = 60_000;
const MOST_PLACE_BYTES: usize = 120;

/// The first steps of a run, as text.
#[derive(Default)]
pub struct Steps {
    html: String,
    left_out: u64,
}

impl Steps {
    /// A step for which there is none is counted.
    pub fn has_room(&mut self) -> bool {
        self.left_out += u64::from(self.html.len() >= ROOM_FOR_STEPS);
        self.left_out == 0
    }

    pub fn add(&mut self, html: &str) {
        self.html += html;
    }

    pub fn html(&self) -> String {
        if self.html.is_empty() {
            return String::new();
        }
        let more = match self.left_out {
            0 => String::new(),
            count => format!(
                "and {} more; --trace-lines=N shows those of any line",
                grouped(count)
            ),
        };
        format!(
            "<section id=\"steps\" tabindex=\"-1\" aria-labelledby=\"title-steps\"><h2 id=\"title-steps\">Steps</h2><pre tabindex=\"0\">{}{more}</pre></section>\n",
            self.html
        )
    }
}

/// Also returns, for each command, whether it is listed.
pub fn html(
    phrases: &Phrases<'_>,
    totals: &Totals<'_>,
    has_section: impl Fn(RegexId) -> bool,
) -> (String, Vec<bool>) {
    let is_fault = |id: CommandId| {
        (totals.profiles[id].history.as_ref())
            .is_some_and(|history| history.left_open > 0 || history.endless_at.is_some())
    };
    let (mut items, mut is_listed) = (String::new(), Vec::new());
    for entry in listing::entries(phrases, totals) {
        let room = ROOM_FOR_COMMANDS + usize::from(is_fault(entry.id)) * ROOM_FOR_FAULTS;
        is_listed.push(items.len() < room);
        if items.len() < room {
            items += &item(phrases, &entry, &has_section);
        }
    }
    let left_out = match is_listed.iter().filter(|is_listed| !**is_listed).count() {
        0 => String::new(),
        count => format!(
            "<p class=\"left-out\">To keep the page small, {} commands are left out. <code>--trace-script</code> lists them all as text.</p>",
            grouped(count as u64)
        ),
    };
    let html = format!(
        r#"<section id="script" tabindex="-1" aria-label="Script"><div class="listing" role="table">
<div class="headings" role="row"><b role="columnheader">#</b><b role="columnheader">Command</b><b role="columnheader">Reached</b><b role="columnheader">Ran</b><b role="columnheader">Changed</b><b role="columnheader">Place, regexes and remarks</b></div>
{items}</div>{left_out}</section>
"#
    );
    (html, is_listed)
}

fn item(phrases: &Phrases<'_>, entry: &Entry, has_section: impl Fn(RegexId) -> bool) -> String {
    let (command, locale) = (
        &phrases.script.commands[entry.id],
        &phrases.script.settings.locale,
    );
    let place = phrases.cut_at(MOST_PLACE_BYTES, &phrases.short_place(&command.extent()));
    let links = command.regexes().map(|id| match id + 1 {
        number if has_section(id) => format!(r##" <a href="#regex-{number}">regex {number}</a>"##),
        number => format!(" regex {number}"),
    });
    let remarks = entry.remarks.iter().map(|words| remark(words, locale));
    let [reached, ran, changed] = entry
        .counts
        .map_or_else(Default::default, |all| all.map(grouped));
    let cells = [
        (entry.id + 1).to_string(),
        format!("<code>{}</code>", escaped(&entry.text, locale)),
        reached,
        ran,
        changed,
        format!(
            "{}{} {}",
            escaped(&place, locale),
            String::from_iter(links),
            String::from_iter(remarks)
        ),
    ];
    let class = if matches!(entry.counts, Some([_, 0, _])) {
        r#" class="idle""#
    } else {
        ""
    };
    let cells = cells.map(|cell| format!(r#"<span role="cell">{cell}</span>"#));
    format!(
        "<div id=\"command-{}\" role=\"row\"{class}>{}</div>\n",
        entry.id + 1,
        cells.concat()
    )
}
