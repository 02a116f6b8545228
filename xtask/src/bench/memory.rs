//! Peak memory, as Linux reports it for a process that does nothing else.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use spline_benches::Sample;
use tps::{Smoothing, Threads, Tps};

use super::jobs::LAMBDA;

/// In n² doubles.
pub const TARGET: f64 = 1.2;

fn resident_bytes(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: f64 =
        status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.parse().ok()?;
    Some(1024.0 * kilobytes)
}

/// In n² doubles; `None` where the system does not tell.
pub fn of_fit(points: usize) -> Result<Option<f64>> {
    if resident_bytes("VmHWM:").is_none() {
        return Ok(None);
    }
    let output = Command::new(std::env::current_exe()?).args(["fit-memory", &points.to_string()]).output()?;
    ensure!(output.status.success(), "the fit failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(Some(String::from_utf8(output.stdout)?.trim().parse()?))
}

pub fn print_for_fit(points: usize) -> Result<()> {
    let sample = Sample::noisy_ripple(points, 0);
    let before = resident_bytes("VmRSS:");
    Tps::builder()
        .smoothing(Smoothing::Lambda(LAMBDA))
        .exec(Threads::One)
        .fit(&sample.points, &sample.values)?;
    let (peak, before) =
        resident_bytes("VmHWM:").zip(before).context("this system does not report memory")?;
    println!("{}", (peak - before) / (size_of::<f64>() * points * points) as f64);
    Ok(())
}
