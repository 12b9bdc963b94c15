//! What a dry run has to say of each file.

use super::Streams;
use crate::diagnostics::{Error, Operation, Result};
use crate::io::edit::{self, Draft, Finding};
use crate::io::settings::{DryRun, Notice, Treatment};

impl Streams<'_> {
    pub(super) fn would_stop(&mut self, name: &[u8], cause: Option<Error>) -> Result<()> {
        if std::mem::replace(&mut self.would_have_stopped, true) {
            return Ok(());
        }
        self.notify(Notice::WouldStop(name, cause))
    }

    pub(super) fn report(&mut self, draft: Draft) -> Result<()> {
        let name = draft.name.clone();
        let finding = draft.finish().map_err(Operation::Read.on(&name))?;
        let has_changed = !matches!(finding, Finding::Unchanged);
        let names =
            (self.survey.as_mut()).map_or(Vec::new(), |survey| survey.finish(&name, has_changed));
        if let Some(in_place) = &self.settings.in_place
            && (has_changed || !in_place.keeps_unchanged)
            && self.obstacle.is_none()
        {
            self.obstacle = edit::obstacle(&name, in_place).map(|cause| (name.clone(), cause));
        }
        (self.on_notice)(Notice::Done(if has_changed {
            Treatment::Changed
        } else {
            Treatment::Unchanged
        }));
        let hunks = match finding {
            Finding::Unchanged => return Ok(()),
            Finding::Text(text) => return self.notify(Notice::Text(&name, text)),
            Finding::Changed(hunks) => hunks,
        };
        (self.on_notice)(Notice::WouldChange);
        for name in names {
            let heading = match self.settings.dry_run {
                Some(DryRun::Diff) => edit::header([&edit::header_name(&name); 2]),
                _ => [&name[..], b"\n"].concat(),
            };
            self.destinations.announce(&heading)?;
            self.destinations.announce(&hunks)?;
        }
        (self.obstacle.take()).map_or(Ok(()), |(name, cause)| self.would_stop(&name, Some(cause)))
    }
}
