//! `cargo xtask bench`: each job beside its peers, taking turns, with every answer checked.

mod contest;
mod jobs;
pub mod memory;
mod peer;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::Serialize;
use spline_core::simd::InstructionSet;

use self::contest::{Standing, Target};
use crate::text_table;

#[derive(Args)]
pub struct Options {
    /// Only the jobs whose name contains this
    filter: Option<String>,
    /// Take fewer turns
    #[arg(long)]
    quick: bool,
    /// Where to put results.json [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Install the Python peers into target/peers, and stop
    #[arg(long)]
    install_peers: bool,
}

/// In github-action-benchmark's `customSmallerIsBetter` form.
#[derive(Serialize)]
struct Measurement {
    name: String,
    unit: &'static str,
    value: f64,
    range: String,
    extra: String,
}

/// Whether every answer was right. A missed target is shown and is no failure, since times vary.
pub fn run(options: &Options) -> Result<bool> {
    if options.install_peers {
        return peer::install().map(|()| true);
    }
    let is_chosen = |name: &str| name.contains(options.filter.as_deref().unwrap_or_default());
    let (mut rows, mut measurements, mut all_right) = (Vec::new(), Vec::new(), true);
    for (name, prepare) in jobs::all().into_iter().filter(|(name, _)| is_chosen(name)) {
        eprintln!("{name}");
        let standings = prepare()?.run(if options.quick { 3 } else { 15 })?;
        let ours = standings[0].timing.as_ref().context("we did not run")?.median;
        for (index, standing) in standings.iter().enumerate() {
            let previous =
                standings[index.saturating_sub(1)].timing.as_ref().map_or(ours, |timing| timing.median);
            all_right &= standing.timing.as_ref().is_none_or(|timing| timing.is_right);
            rows.push(
                [
                    vec![if index == 0 { name.clone() } else { String::new() }],
                    cells(standing, ours, previous),
                ]
                .concat(),
            );
            measurements.extend(standing.timing.as_ref().map(|timing| Measurement {
                name: if index == 0 { name.clone() } else { format!("{name}/{}", standing.name) },
                unit: "ms",
                value: 1e3 * timing.median,
                range: format!("{:.3} to {:.3}", 1e3 * timing.fastest, 1e3 * timing.slowest),
                extra: format!("{}; error {:.1e}", timing.description, timing.error),
            }));
        }
    }
    for (name, points) in jobs::FIT_SIZES.map(|points| (format!("tps/fit-memory/n={points}"), points)) {
        let Some(share) = is_chosen(&name).then(|| memory::of_fit(points)).transpose()?.flatten() else {
            continue;
        };
        let target = verdict(format!("≤ {}", memory::TARGET), share <= memory::TARGET);
        rows.push(vec![
            name.clone(),
            "ours".to_owned(),
            String::new(),
            String::new(),
            format!("{share:.2} n² doubles"),
            target,
        ]);
        let extra = "the rise in peak resident memory".to_owned();
        measurements.push(Measurement {
            name,
            unit: "n² doubles",
            value: share,
            range: String::new(),
            extra,
        });
    }
    ensure!(!rows.is_empty(), "no job's name contains the filter");

    println!(
        "{}\n\n{}",
        hardware(),
        text_table::render(&["job", "by", "median ms", "error", "ratio", "target"], &rows)
    );
    let folder = options.out.clone().unwrap_or_else(|| crate::workspace().join("target/bench"));
    let write = || {
        fs::create_dir_all(&folder).and_then(|()| {
            fs::write(folder.join("results.json"), serde_json::to_string_pretty(&measurements)?)
        })
    };
    write().with_context(|| format!("cannot write into {}", folder.display()))?;
    Ok(all_right)
}

fn cells(standing: &Standing, ours: f64, previous: f64) -> Vec<String> {
    let Some(timing) = &standing.timing else {
        return [standing.name, "missing", "", "", ""].map(str::to_owned).into();
    };
    let (ratio, target) = match standing.target {
        Target::None => Default::default(),
        Target::TimesSlower(least) => (
            format!("we are {:.1}×", timing.median / ours),
            verdict(format!("≥ {least}×"), timing.median / ours >= least),
        ),
        Target::FasterThanPrevious(least) => (
            format!("{:.2}× one", previous / timing.median),
            verdict(format!("≥ {least}×"), previous / timing.median >= least),
        ),
        Target::PercentOfIt(most) => {
            let percent = 100.0 * ours / timing.median;
            (format!("we take {percent:.2}%"), verdict(format!("≤ {most}%"), percent <= most))
        }
    };
    let error = format!("{:.0e}{}", timing.error, if timing.is_right { "" } else { " WRONG" });
    vec![timing.description.clone(), format!("{:.1}", 1e3 * timing.median), error, ratio, target]
}

fn verdict(target: String, is_met: bool) -> String {
    format!("{target}: {}", if is_met { "met" } else { "MISSED" })
}

fn hardware() -> String {
    let cpu_info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        cpu_info.lines().find(|line| line.starts_with("model name")).and_then(|line| line.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!(
        "{}, {cores} cores, {}",
        model.map_or(std::env::consts::ARCH, |model| model.1),
        InstructionSet::best()
    )
}
