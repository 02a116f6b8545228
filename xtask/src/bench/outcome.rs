//! What a job measured, and how that stands against its targets.

use super::benchmark::{Measured, Quality, Target};
use super::memory::Limit;

const GAIN_OF_TWO_THREADS: f64 = 1.7;
/// In seconds. Up to this, waking a second thread counts for too much to hold it to a target.
const SHORT_JOB: f64 = 0.02;

pub struct Outcome {
    pub job: String,
    pub kind: Kind,
    /// Ours comes first.
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Time,
    Memory,
    Criterion,
}

pub struct Line {
    /// In `results.json`.
    pub key: String,
    /// Short and lasting, unlike `by`, which may hold a version and settings.
    pub name: &'static str,
    pub by: String,
    /// A peer that is not installed has none.
    pub figure: Option<Figure>,
    pub comparison: Option<Comparison>,
}

pub struct Figure {
    pub value: f64,
    pub unit: &'static str,
    /// The least and the greatest that were seen.
    pub range: [f64; 2],
    pub quality: Option<Quality>,
}

pub struct Comparison {
    pub subject: Subject,
    pub ratio: f64,
    pub text: String,
    pub goal: Option<Goal>,
}

/// What a ratio is of.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// Its time over ours.
    Peer,
    /// One thread's time over that of two.
    Threads,
    /// An amount over what it is measured by: less is better.
    Cost,
}

pub struct Goal {
    pub ratio: f64,
    pub text: String,
    pub is_met: bool,
}

impl Outcome {
    pub fn of_times(job: String, entries: Vec<Measured>) -> Self {
        let medians: Vec<Option<f64>> =
            entries.iter().map(|measured| measured.timing.as_ref().map(|timing| timing.median)).collect();
        let line = |(index, Measured { name, target, timing }): (usize, Measured)| {
            let times = [medians[index], medians[0], medians[index.saturating_sub(1)]];
            let comparison = match times {
                [Some(own), Some(ours), Some(previous)] => compare(name, target, own, ours, previous),
                _ => None,
            };
            Line {
                key: if index == 0 { job.clone() } else { format!("{job}/{name}") },
                name,
                by: timing.as_ref().map_or(name, |timing| &timing.description).to_owned(),
                figure: timing.map(|timing| Figure {
                    value: 1e3 * timing.median,
                    unit: "ms",
                    range: [1e3 * timing.fastest, 1e3 * timing.slowest],
                    quality: Some(timing.quality)
                        .filter(|quality| !quality.text.is_empty() || !quality.is_right),
                }),
                comparison,
            }
        };
        let lines = entries.into_iter().enumerate().map(line).collect();
        Self { job, kind: Kind::Time, lines }
    }

    pub fn of_memory(job: String, limit: Limit, value: f64) -> Self {
        let goal = Goal { ratio: 1.0, text: format!("≤ {}", limit.most), is_met: value <= limit.most };
        let ratio = value / limit.most;
        let text = format!("{:.0}% of the limit", 100.0 * ratio);
        let line = Line {
            key: job.clone(),
            name: "ours",
            by: if limit.is_whole_process { "peak of the process" } else { "rise in the peak" }.to_owned(),
            figure: Some(Figure { value, unit: limit.unit, range: [value; 2], quality: None }),
            comparison: Some(Comparison { subject: Subject::Cost, ratio, text, goal: Some(goal) }),
        };
        Self { job, kind: Kind::Memory, lines: vec![line] }
    }

    pub fn of_criterion(job: String, milliseconds: f64, deviation: f64) -> Self {
        let range = [(milliseconds - deviation).max(0.0), milliseconds + deviation];
        let figure = Some(Figure { value: milliseconds, unit: "ms", range, quality: None });
        let line = Line {
            key: format!("{job}/criterion"),
            name: "ours",
            by: "criterion".to_owned(),
            figure,
            comparison: None,
        };
        Self { job, kind: Kind::Criterion, lines: vec![line] }
    }

    pub fn is_right(&self) -> bool {
        let figures = self.lines.iter().filter_map(|line| line.figure.as_ref());
        figures.filter_map(|figure| figure.quality.as_ref()).all(|quality| quality.is_right)
    }
}

fn compare(name: &str, target: Target, own: f64, ours: f64, previous: f64) -> Option<Comparison> {
    let of = |subject: Subject, ratio: f64, text: String, bound: Option<f64>| {
        let goal = bound.map(|bound| {
            let (sign, is_met) =
                if subject == Subject::Cost { ('≤', ratio <= bound) } else { ('≥', ratio >= bound) };
            Goal { ratio: bound, text: format!("{sign} {bound}×"), is_met }
        });
        Comparison { subject, ratio, text, goal }
    };
    let against_peer = |least: Option<f64>| {
        of(Subject::Peer, own / ours, format!("ours {}× as fast", rounded(own / ours)), least)
    };
    Some(match target {
        Target::None if name.starts_with("ours") => return None,
        Target::None => against_peer(None),
        Target::TimesSlower(least) => against_peer(Some(least)),
        Target::TwoThreads => of(
            Subject::Threads,
            previous / own,
            format!("{}× as fast as one thread", rounded(previous / own)),
            (previous > SHORT_JOB).then_some(GAIN_OF_TWO_THREADS),
        ),
        Target::AtMostTimesPrevious(most) => of(
            Subject::Cost,
            own / previous,
            format!("{}× as long as above", rounded(own / previous)),
            Some(most),
        ),
        Target::Limit => {
            of(Subject::Cost, ours / own, format!("ours at {:.0}% of that rate", 100.0 * own / ours), None)
        }
        Target::AtMostTimesIt(most) => {
            of(Subject::Cost, ours / own, format!("ours {}× as long", rounded(ours / own)), Some(most))
        }
        Target::PercentOfIt(most) => {
            let percent = 100.0 * ours / own;
            let goal = Goal { ratio: 100.0 / most, text: format!("≤ {most}%"), is_met: percent <= most };
            Comparison {
                text: format!("ours {}% of the time", rounded(percent)),
                goal: Some(goal),
                ..against_peer(None)
            }
        }
    })
}

/// To three figures, or to a whole number if that has more.
pub fn rounded(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

impl Line {
    pub fn amount(&self) -> String {
        self.figure
            .as_ref()
            .map_or("missing".to_owned(), |figure| format!("{} {}", rounded(figure.value), figure.unit))
    }

    pub fn quality(&self) -> Option<&Quality> {
        self.figure.as_ref()?.quality.as_ref()
    }

    pub fn goal(&self) -> Option<&Goal> {
        self.comparison.as_ref()?.goal.as_ref()
    }
}

impl Goal {
    pub fn verdict(&self) -> String {
        format!("{}: {}", self.text, if self.is_met { "met" } else { "MISSED" })
    }
}
