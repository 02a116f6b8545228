//! `cargo xtask bench`: each job beside its peers, in interleaved runs, with every answer checked.

mod benchmark;
mod criterion;
mod dashboard;
mod job;
mod jobs;
mod limits;
mod markdown;
mod memory;
mod outcome;
mod peer;
mod results;
#[cfg(test)]
mod tests;
mod whole;

use std::fs;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use spline_core::simd::InstructionSet;

use self::benchmark::Effort;
use self::job::{Job, Kind};
use self::outcome::Outcome;
use self::results::Baseline;
use crate::workspace::{workspace, write_whole};

#[derive(Args)]
pub struct Options {
    /// Only the jobs whose name contains this
    filter: Option<String>,
    /// Make fewer runs, and leave out the longest jobs
    #[arg(long)]
    quick: bool,
    /// Where to put results.json and index.html [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Mark what has changed since this earlier results.json
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Leave out the criterion benchmarks
    #[arg(long)]
    no_criterion: bool,
    /// Put the jobs that ran into docs/performance.md
    #[arg(long, conflicts_with = "quick")]
    write_docs: bool,
    /// Install the Python peers and our own package into target/peers, and stop
    #[arg(long)]
    install_peers: bool,
}

/// Whether every answer was right. A missed target is shown and is no failure, since times vary.
pub fn run(options: &Options) -> Result<bool> {
    if options.install_peers {
        return peer::install().map(|()| true);
    }
    let baseline = options.baseline.as_deref().map(Baseline::read).transpose()?;
    let folder = options.out.clone().unwrap_or_else(|| workspace().join("target/bench"));
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;

    let (jobs, filter) = (jobs::all(), options.filter.as_deref().unwrap_or_default());
    let names: Vec<String> = jobs.iter().map(|job| job.name.clone()).collect();
    let (mut outcomes, mut all_ran) = (Vec::new(), true);
    let mut record = |name: &str, work: Box<dyn FnOnce() -> Result<Vec<Outcome>> + '_>| {
        let start = Instant::now();
        eprint!("{name}: ");
        // One job's failure must not lose what the others measured.
        match work().map(|found| outcomes.extend(found)) {
            Ok(()) => eprintln!("{:.0} s", start.elapsed().as_secs_f64()),
            Err(error) => {
                eprintln!("FAILED: {error:#}");
                all_ran = false;
            }
        }
    };
    for job in jobs.into_iter().filter(|job| job.name.contains(filter) && !(options.quick && job.is_long)) {
        record(
            &job.name.clone(),
            Box::new(|| measure(job, if options.quick { Effort::QUICK } else { Effort::FULL })),
        );
    }
    if !options.no_criterion {
        record("criterion", Box::new(|| criterion::run(filter, options.quick)));
    }
    ensure!(!outcomes.is_empty(), "nothing was measured; the jobs are:\n{}", names.join("\n"));

    let (hardware, page) = (hardware(), folder.join("index.html"));
    println!("{hardware}\n\n{}", markdown::table(&outcomes, baseline.as_ref()));
    write_whole(&folder.join("results.json"), &results::to_json(&outcomes)?)?;
    write_whole(&page, &dashboard::render(&outcomes, &hardware, baseline.as_ref())?)?;
    println!("The dashboard is {}", page.display());
    if options.write_docs {
        let docs = workspace().join("docs/performance.md");
        write_whole(&docs, &markdown::rewrite(&fs::read_to_string(&docs)?, &hardware, &names, &outcomes)?)?;
    }
    Ok(all_ran && outcomes.iter().all(Outcome::is_right))
}

/// Nothing, where the system does not report memory.
fn measure(Job { name, kind, .. }: Job, effort: Effort) -> Result<Vec<Outcome>> {
    Ok(match kind {
        Kind::Time(prepare) => vec![Outcome::of_times(name, prepare()?.run(effort)?)],
        Kind::Memory(limit, _) => {
            Vec::from_iter(memory::of_job(&name)?.map(|value| Outcome::of_memory(name, limit, value)))
        }
        Kind::ProgramMemory(limit, prepare) => Vec::from_iter(
            memory::of_program(limit, prepare()?)?.map(|peak| Outcome::of_memory(name, limit, peak)),
        ),
    })
}

pub fn print_memory(name: &str) -> Result<()> {
    let Some(Job { kind: Kind::Memory(limit, prepare), .. }) =
        jobs::all().into_iter().find(|job| job.name == name)
    else {
        bail!("no memory job is called {name}");
    };
    println!("{}", memory::measure(limit, prepare()?)?);
    Ok(())
}

fn hardware() -> String {
    let cpu_info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        cpu_info.lines().find(|line| line.starts_with("model name")).and_then(|line| line.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!(
        "{}, {cores} cores, {}, {}",
        model.map_or(std::env::consts::ARCH, |model| model.1),
        InstructionSet::best(),
        std::env::consts::OS
    )
}
