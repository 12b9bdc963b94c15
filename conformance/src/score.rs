//! Counts results by topic, for the summary that ends a run.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Mutex;

#[derive(Clone, Copy)]
pub enum Verdict {
    Passed,
    Failed,
    Ignored,
}

#[derive(Default)]
pub struct Scoreboard(Mutex<BTreeMap<String, Score>>);

#[derive(Default)]
struct Score {
    passed: usize,
    failed: usize,
    ignored: usize,
}

impl Scoreboard {
    pub fn count(&self, topic: &str, verdict: Verdict) {
        let mut topics = self.0.lock().expect("no holder of the lock panics");
        let score = topics.entry(topic.to_owned()).or_default();
        match verdict {
            Verdict::Passed => score.passed += 1,
            Verdict::Failed => score.failed += 1,
            Verdict::Ignored => score.ignored += 1,
        }
    }
}

impl fmt::Display for Scoreboard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const TOTAL: &str = "total";
        let topics = self.0.lock().expect("no holder of the lock panics");
        let Some(longest_topic) = topics.keys().map(String::len).max() else {
            return Ok(());
        };
        let width = longest_topic.max(TOTAL.len());
        let mut total = Score::default();
        for (topic, score) in topics.iter() {
            writeln!(f, "{topic:width$} {score}")?;
            total.passed += score.passed;
            total.failed += score.failed;
            total.ignored += score.ignored;
        }
        writeln!(f, "{TOTAL:width$} {total}")
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:5} of {:4}", self.passed, self.passed + self.failed)?;
        if self.failed > 0 {
            write!(f, "  {} failed", self.failed)?;
        }
        if self.ignored > 0 {
            write!(f, "  {} ignored for want of a locale", self.ignored)?;
        }
        Ok(())
    }
}
