//! Interleaves the runs of one workload, keeps the best times and checks the outputs.

use std::io;
use std::path::Path;
use std::time::Duration;

use crate::measurement::{Measurement, digest};
use crate::options::Options;
use crate::peers::Peer;
use crate::saved::SavedResults;
use crate::trial::Trial;
use crate::workloads::Workload;

/// A peer this many times slower than another is run only once: noise cannot make it the fastest.
const HOPELESS_FACTOR: u32 = 3;

pub struct Row {
    pub name: &'static str,
    pub input: String,
    pub copy: Measurement,
    pub peers: Vec<Measurement>,
    pub ours: Measurement,
}

pub struct Bench<'a> {
    pub options: &'a Options,
    pub peers: &'a [Peer],
    pub saved: SavedResults,
    pub folder: &'a Path,
}

impl Bench<'_> {
    pub fn measure(&mut self, workload: &Workload) -> io::Result<Row> {
        let input = workload.input.cached_in(self.folder)?;
        let trial = Trial {
            workload,
            input: &input,
            folder: self.folder,
        };
        trial.prepare()?;
        let key = |peer: &Peer| digest(&(workload, &input, peer.name));
        let reused: Vec<_> = self
            .peers
            .iter()
            .map(|peer| self.saved.get(key(peer)).filter(|_| self.options.reuse))
            .collect();

        // The copy goes first, and so brings the input into the page cache for all.
        let mut row = Row {
            name: workload.name,
            input: workload.input.label(),

            copy: trial.run_copy()?,
            peers: Vec::new(),
            ours: trial.run_sed(&self.options.sed)?,
        };
        for (peer, reused) in self.peers.iter().zip(&reused) {
            row.peers
                .push(reused.map_or_else(|| trial.run_sed(&peer.program), Ok)?);
        }
        row.reject_wrong_outputs();

        for _ in 1..self.options.runs {
            row.copy.improve(|| trial.run_copy())?;
            row.ours.improve(|| trial.run_sed(&self.options.sed))?;
            let cutoff = row.fastest_peer().map(|time| time * HOPELESS_FACTOR);
            for ((peer, reused), best) in self.peers.iter().zip(&reused).zip(&mut row.peers) {
                if reused.is_none() && best.time() < cutoff {
                    best.improve(|| trial.run_sed(&peer.program))?;
                }
            }
        }
        let results = self.peers.iter().map(key).zip(row.peers.iter().copied());
        self.saved.store(results)?;
        Ok(row)
    }
}

impl Row {
    /// How many times faster we are than the fastest peer with the right output.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.fastest_peer()?.div_duration_f64(self.ours.time()?))
    }

    fn fastest_peer(&self) -> Option<Duration> {
        self.peers.iter().filter_map(Measurement::time).min()
    }

    fn reject_wrong_outputs(&mut self) {
        let Some(expected) = self.peers.iter().find_map(Measurement::digest) else {
            return;
        };
        for measurement in self.peers.iter_mut().chain([&mut self.ours]) {
            if measurement.digest().is_some_and(|found| found != expected) {
                *measurement = Measurement::WrongOutput;
            }
        }
    }
}

pub fn geometric_mean<'r>(rows: impl IntoIterator<Item = &'r Row>) -> Option<f64> {
    let logarithms: Vec<_> = rows
        .into_iter()
        .filter_map(Row::ratio)
        .map(f64::ln)
        .collect();
    let count = logarithms.len();
    (count > 0).then(|| (logarithms.iter().sum::<f64>() / count as f64).exp())
}
