//! The results as a Markdown table, a line at a time so that a long run shows progress.

use crate::measure::{Row, geometric_mean};
use crate::measurement::Measurement;
use crate::peers::Peer;
use crate::trial::TIME_LIMIT;

const NAME_WIDTH: usize = 30;
const INPUT_WIDTH: usize = 15;
const FIGURE_WIDTH: usize = 9;

pub fn header(peers: &[Peer]) -> String {
    let titles: Vec<_> = ["Copy"]
        .into_iter()
        .chain(peers.iter().map(|peer| peer.name))
        .chain(["exact-sed", "Ratio", "Aim"])
        .map(String::from)
        .collect();
    let rules = vec!["-".repeat(FIGURE_WIDTH - 1) + ":"; titles.len()];
    format!(
        "{}\n{}",
        cells("Workload", "Input", &titles),
        cells(&"-".repeat(NAME_WIDTH), &"-".repeat(INPUT_WIDTH), &rules)
    )
}

pub fn line(row: &Row) -> String {
    let measurements = [&row.copy].into_iter().chain(&row.peers).chain([&row.ours]);
    let mut figures: Vec<_> = measurements.map(milliseconds).collect();
    figures.push(row.ratio().map_or("-".into(), times));
    figures.push(format!("{}×", row.aim));
    cells(row.name, &row.input, &figures)
}

pub fn summary(rows: &[Row]) -> String {
    let legend = "Times are the best, in ms. Ratio is the fastest correct peer's time over ours.";
    let Some(mean) = geometric_mean(rows) else {
        return format!("{legend}\nNo workload has a ratio.");
    };
    let count = |test: fn(f64, &Row) -> bool| {
        let passes = |row: &&Row| row.ratio().is_some_and(|ratio| test(ratio, row));
        rows.iter().filter(passes).count()
    };
    format!(
        "{legend}\nGeometric mean: **{mean:.2}×**. Workloads: {}; at their aim: {}; below 1×: {}.",
        count(|_, _| true),
        count(|ratio, row| ratio >= row.aim.into()),
        count(|ratio, _| ratio < 1.0),
    )
}

pub fn times(ratio: f64) -> String {
    format!("{}×", rounded(ratio))
}

fn milliseconds(measurement: &Measurement) -> String {
    match measurement {
        Measurement::Finished { time, .. } => rounded(time.as_secs_f64() * 1000.0),
        Measurement::Failed => "fails".into(),
        Measurement::TimedOut => format!("> {}", TIME_LIMIT.as_millis()),
        Measurement::WrongOutput => "differs".into(),
    }
}

fn rounded(figure: f64) -> String {
    let decimals = match figure {
        ..2.0 => 2,
        ..20.0 => 1,
        _ => 0,
    };
    format!("{figure:.decimals$}")
}

fn cells(name: &str, input: &str, figures: &[String]) -> String {
    let mut line = format!("| {name:NAME_WIDTH$} | {input:INPUT_WIDTH$} |");
    for figure in figures {
        line += &format!(" {figure:>FIGURE_WIDTH$} |");
    }
    line
}
