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
        .chain(["exact-sed", "Ratio"])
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

    cells(row.name, &row.input, &figures)
}

pub fn summary(rows: &[Row]) -> String {
    let mut text = "Times are the best, in ms. Ratio is the fastest correct peer's time over ours. Its geometric mean:\n".to_owned();
    let is_everyday = |row: &&Row| row.name.starts_with("everyday/");
    let (everyday, others) = rows.iter().partition(is_everyday);
    for (name, rows) in [
        ("All", rows.iter().collect::<Vec<_>>()),
        ("The `everyday`", everyday),
        ("The other", others),
    ] {
        let ratios = rows.iter().filter_map(|row| Some((row.ratio()?, row.name)));
        if let Some((mean, (lowest, slowest))) = geometric_mean(rows.iter().copied())
            .zip(ratios.clone().min_by(|a, b| a.0.total_cmp(&b.0)))
        {
            text += &format!(
                "\n- {name} {} rows: **{mean:.1}×**. The lowest is `{slowest}`, at {lowest:.2}×.",
                ratios.count()
            );
        }
    }
    text
}

pub fn times(ratio: f64) -> String {
    format!("{}×", rounded(ratio))
}

pub fn milliseconds(measurement: &Measurement) -> String {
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
