//! The table for the terminal, and for the marked block of `docs/performance.md`.

use anyhow::{Context, Result};

use super::outcome::{Goal, Kind, Line, Outcome};
use super::results::{Baseline, describe_change};
use crate::text_table;

const HEADER: [&str; 7] = ["job", "by", "median", "error", "ratio", "target", "change"];
const WITHOUT_CHANGE: &[&str] = HEADER.split_at(6).0;
const BEGIN: &str = "<!-- begin: cargo xtask bench --write-docs -->\n";
const END: &str = "<!-- end -->";
/// It names the hardware of the table below it.
const HEADING: &str = "### ";

type Rows = Vec<Vec<String>>;

fn rows(outcome: &Outcome, baseline: Option<&Baseline>) -> Rows {
    let row = |(index, line): (usize, &Line)| {
        let error =
            line.quality().map(|quality| quality.text.clone() + if quality.is_right { "" } else { " WRONG" });
        let cells = [
            (index == 0).then(|| outcome.job.clone()),
            Some(line.by.clone()),
            Some(line.amount()),
            error,
            line.comparison.as_ref().map(|comparison| comparison.text.clone()),
            line.goal().map(Goal::verdict),
            baseline.and_then(|baseline| baseline.change(line)).map(describe_change),
        ];
        cells.map(Option::unwrap_or_default).into()
    };
    outcome.lines.iter().enumerate().map(row).collect()
}

pub fn table(outcomes: &[Outcome], baseline: Option<&Baseline>) -> String {
    let rows: Vec<_> = outcomes.iter().flat_map(|outcome| rows(outcome, baseline)).collect();
    text_table::render(if baseline.is_some() { &HEADER } else { WITHOUT_CHANGE }, &rows)
}

/// `page` with the outcomes in its block. Of `jobs`, those that did not run keep their rows, and their hardware.
pub fn rewrite(page: &str, hardware: &str, jobs: &[String], outcomes: &[Outcome]) -> Result<String> {
    let parts = page.split_once(BEGIN).and_then(|(before, rest)| Some((before, rest.split_once(END)?)));
    let (before, (block, after)) = parts.context("the page has no marked block")?;
    let timed = outcomes.iter().filter(|outcome| outcome.kind != Kind::Criterion);
    let mut known: Vec<(&str, Rows)> = timed.map(|outcome| (hardware, rows(outcome, None))).collect();
    for (machine, table) in block.split(HEADING).filter_map(|section| section.split_once('\n')) {
        let cells =
            |line: &str| line.trim_matches('|').split('|').map(|cell| cell.trim().to_owned()).collect();
        let earlier: Rows = table.lines().filter(|line| line.starts_with('|')).map(cells).collect();
        known.extend(earlier.chunk_by(|_, next| next[0].is_empty()).map(|group| (machine, group.to_vec())));
    }
    let mut tables = vec![(hardware, Rows::new())];
    for (machine, rows) in jobs.iter().filter_map(|job| known.iter().find(|(_, rows)| rows[0][0] == *job)) {
        match tables.iter_mut().find(|table| table.0 == *machine) {
            Some(table) => table.1.extend_from_slice(rows),
            None => tables.push((machine, rows.clone())),
        }
    }
    let section = |(machine, rows): &(&str, Rows)| {
        format!("{HEADING}{machine}\n\n{}\n", text_table::render(WITHOUT_CHANGE, rows))
    };
    let sections: String = tables.iter().filter(|table| !table.1.is_empty()).map(section).collect();
    Ok(format!("{before}{BEGIN}\n{sections}{END}{after}"))
}
