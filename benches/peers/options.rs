//! The benchmark's command line.

use std::num::NonZeroU32;
use std::path::{self, PathBuf};

pub const USAGE: &str = "\
usage: cargo bench --bench peers -- [FILTER]... [OPTION]...
  FILTER            only the workloads whose name contains this
  --runs N          take the best of N interleaved runs (default 3)
  --chart FILE.svg  also draw the ratios
  --sed PATH        measure this binary instead of the one just built
  --reuse           take the peers' times and output digests from their last run
  --cliffs N        instead, time N generated scripts beside GNU sed, and list the slowest
  --seed N          generate other scripts (default 1)";

pub struct Options {
    filters: Vec<String>,
    pub runs: u32,
    pub chart: Option<PathBuf>,
    pub sed: PathBuf,
    pub reuse: bool,
    pub cliffs: Option<u32>,
    pub seed: u64,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut options = Self {
            filters: Vec::new(),
            runs: 3,
            chart: None,
            sed: env!("CARGO_BIN_EXE_sed").into(),
            reuse: false,
            cliffs: None,
            seed: 1,
        };
        while let Some(argument) = arguments.next() {
            let mut value = || {
                let value = arguments.next().filter(|value| !value.starts_with("--"));
                value.ok_or(format!("{argument} needs a value"))
            };
            match argument.as_str() {
                "--runs" => {
                    let runs = value()?.parse::<NonZeroU32>();
                    options.runs = runs.map_err(|error| format!("--runs: {error}"))?.get();
                }
                "--chart" => options.chart = Some(value()?.into()),
                "--sed" => {
                    let sed = path::absolute(value()?);
                    options.sed = sed.map_err(|error| format!("--sed: {error}"))?;
                }
                "--cliffs" => {
                    options.cliffs = Some(
                        value()?
                            .parse()
                            .map_err(|error| format!("--cliffs: {error}"))?,
                    )
                }
                "--seed" => {
                    options.seed = value()?
                        .parse()
                        .map_err(|error| format!("--seed: {error}"))?
                }
                "--reuse" => options.reuse = true,
                // Cargo adds this one.
                "--bench" => {}
                _ if argument.starts_with('-') => return Err(format!("unknown option {argument}")),
                _ => options.filters.push(argument),
            }
        }
        Ok(options)
    }

    pub fn selects(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }
}
