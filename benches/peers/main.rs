//! Times our `sed` beside the other seds that are installed, and prints a Markdown table.
//!
//! GNU sed and BusyBox are looked for on PATH. For uutils sed, set `UUTILS_SED` to the binary or
//! run `cargo install sed --root target/uutils`. Inputs, outputs and the peers' saved results are
//! kept in `target/tmp/peers`.

mod chart;
mod cliffs;
mod inputs;
mod measure;
mod measurement;
mod options;
mod peers;
mod saved;
mod table;
mod trial;
mod vocabulary;
mod workloads;

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use measure::Bench;
use measurement::Measurement;
use options::Options;
use saved::SavedResults;

fn main() -> ExitCode {
    let result = Options::parse(env::args().skip(1))
        .map_err(|problem| io::Error::other(format!("{problem}\n\n{}", options::USAGE)))
        .and_then(|options| run(&options));
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("peers: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: &Options) -> io::Result<()> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers");
    let mut workloads = workloads::all();
    workloads.retain(|workload| options.selects(workload.name));
    if workloads.is_empty() {
        return Err(io::Error::other("no workload's name matches the filter"));
    }

    fs::create_dir_all(&folder)?;
    let mut peers = peers::installed();
    peers.retain(|peer| options.cliffs.is_none() || peer.name == "GNU sed");
    let mut bench = Bench {
        options,
        peers: &peers,
        saved: SavedResults::load(folder.join("saved-results.tsv"))?,
        folder: &folder,
    };
    if let Some(count) = options.cliffs {
        return cliffs::search(&mut bench, count, options.seed);
    }
    println!("{}", table::header(&peers));
    let mut rows = Vec::new();
    for workload in &workloads {
        let row = match bench.measure(workload) {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => {
                eprintln!("peers: {} is left out: {error}", workload.name);
                continue;
            }
            row => row?,
        };
        println!("{}", table::line(&row));
        rows.push(row);
    }
    println!("\n{}", table::summary(&rows));
    if let Some(path) = &options.chart {
        fs::write(path, chart::draw(&rows))?;
    }

    let failed: Vec<_> = rows
        .iter()
        .filter(|row| !matches!(row.ours, Measurement::Finished { .. }))
        .map(|row| row.name)
        .collect();
    if failed.is_empty() {
        Ok(())
    } else {
        let names = failed.join(", ");
        Err(io::Error::other(format!("our sed went wrong on {names}")))
    }
}
