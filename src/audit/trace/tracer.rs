//! A trace from its start to its end. `searches` and `commands` add what it does in between.

use super::destination::Destination;
use super::obstacle::Exposure;
use super::passes::Passes;
use super::position::{Line, Position};
use super::profile::Profile;
use super::renderer::Renderer;
use super::settings::{Format, ScriptLevel, TraceSettings};
use super::tally::Tally;
use super::totals::{Stop, Totals};
use super::{dot, html, json, text};
use crate::diagnostics::{Misuse, Result};
use crate::script::Script;
use bre::Searcher;
use std::io::{BufWriter, Write};

/// A trace being written. Its write errors are ignored, since it must not change the run.
pub struct Trace<'a> {
    pub(super) script: &'a Script,
    pub(super) settings: TraceSettings,
    pub(super) renderer: Box<dyn Renderer + 'a>,
    pub(super) out: BufWriter<Destination>,
    pub(super) position: Position,
    pub(super) is_endless: bool,
    /// Whether a command that is sure to do nothing needs only to be counted.
    pub(super) counts_passes: bool,
    pub(super) passes: Passes,

    /// One for each regex, if it is watched.
    pub(super) watched: Vec<Option<Watched>>,
    /// Whether the subject last observed was shown.
    pub(super) is_shown: bool,

    /// One for each command, if they are counted.
    pub(super) profiles: Vec<Profile>,
    /// Whether they are counted on this line.
    pub(super) is_counting: bool,
    pub(super) cycles: u64,
    pub(super) cycle_start: Line,
    /// The pattern space and the hold space, as the steps have last shown them.
    pub(super) shown_spaces: [Vec<u8>; 2],
}

pub(super) struct Watched {
    pub searcher: Searcher,
    pub exposure: Exposure,
    pub tally: Tally,
}

impl<'a> Trace<'a> {
    /// Introduces the script's regexes. Returns `None` if the format has nothing more to say.
    /// `used_files` are those, besides the script's, that the trace must not overwrite.
    pub fn start(
        script: &'a Script,
        settings: TraceSettings,
        inputs: &[Vec<u8>],
        used_files: &[Vec<u8>],
    ) -> Result<Option<Self>> {
        if let Some(id) = settings
            .regexes
            .iter()
            .find(|&&id| id >= script.regexes.len())
        {
            return Err(Misuse::NoSuchRegex(id + 1, script.regexes.len()).into());
        }
        let (out, palette) =
            Destination::open(settings.file.as_deref(), script, used_files.iter())?;
        let mut out = BufWriter::new(out);
        let ids: Vec<_> = (0..script.regexes.len())
            .filter(|&id| settings.watches_regex(id))
            .collect();
        let mut renderer: Box<dyn Renderer> = match settings.format {
            Format::Text => Box::new(text::Text::new(script, palette, &settings, ids.len())),
            Format::Json => Box::new(json::Json::new(script, settings.level)),
            Format::Html => Box::new(html::Html::new(script, &settings, inputs)),
            Format::Dot => {
                let _ = out.write_all(dot::graph(script, &ids).as_bytes());
                return Ok(None);
            }
        };
        let _ = out
            .write_all(&renderer.start(&ids))
            .and_then(|()| out.flush());
        let watched = script.regexes.iter().enumerate().map(|(id, entry)| {
            settings.watches_regex(id).then(|| Watched {
                searcher: entry.regex.searcher(),
                exposure: Exposure::of(&entry.regex, &script.settings.locale),
                tally: Tally::new(id, entry.regex.group_count()),
            })
        });
        let watched: Vec<_> = watched.collect();
        // The page looks at failures too. So does the count of near misses, where a line end is in the way.
        let only_counts_failures = |watched: &Watched| {
            settings.keeps_tallies()
                && settings.format != Format::Html
                && !watched.exposure.spans_lines()
        };
        Ok(Some(Self {
            counts_passes: settings.script != ScriptLevel::Steps
                && watched.iter().flatten().all(only_counts_failures),
            passes: Passes::new(script.commands.len()),
            watched,
            profiles: vec![
                Profile::default();
                script.commands.len() * usize::from(settings.counts_commands())
            ],
            script,
            settings,
            renderer,
            out,
            position: Position::at_start(),
            is_endless: false,
            is_shown: false,
            is_counting: false,
            cycles: 0,
            cycle_start: Line::default(),
            shown_spaces: Default::default(),
        }))
    }

    /// The first line of a file from this one on that must be observed.
    pub fn next_watched_line(&self, line: u64) -> Option<u64> {
        self.settings.next_watched_line(line)
    }

    /// Whether it has something to write at the end, which a signal should leave it time for.
    pub fn has_summary(&self) -> bool {
        self.settings.keeps_tallies() || self.settings.counts_commands()
    }

    pub(super) fn write(&mut self, text: &[u8]) {
        let _ = self.out.write_all(text).and_then(|()| self.out.flush());
    }

    /// `stop` is what cut the run short, if anything did.
    pub fn finish(mut self, stop: Option<Stop>) {
        let watched = std::mem::take(&mut self.watched).into_iter().flatten();
        let mut tallies: Vec<_> = watched.map(|watched| watched.tally).collect();
        (self.passes).settle(&self.script.commands, &mut self.profiles, &mut tallies);
        let totals = Totals {
            tallies: &tallies,
            profiles: &self.profiles,
            is_of_some_lines: !self.settings.lines.is_empty(),
            stop: stop.filter(|_| self.has_summary()),
            last_line: Some(&self.position.line).filter(|line| line.number > 0),
        };
        let text = self.renderer.finish(&totals);
        self.write(&text);
    }
}
