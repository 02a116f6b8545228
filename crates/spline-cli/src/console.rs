//! What the program says while it works.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;
use spline_io::Warning;
pub use spline_io::internal::counted;
use tps::Exec;

use crate::advice::advised;
use crate::options::Common;

/// Work that ends sooner gets no progress bar.
const PATIENCE: Duration = Duration::from_millis(250);
const BAR_STEPS: u64 = 1000;

pub struct Console {
    pub options: Common,
}

impl Console {
    pub fn new(options: Common) -> Self {
        Self { options }
    }

    pub fn error(&self, message: impl Display) {
        say(format_args!("error: {message}"));
    }

    pub fn warn(&self, message: impl Display) {
        say(format_args!("warning: {message}"));
    }

    /// Runs `read`, and puts the name of the file before its warnings and its error.
    pub fn relay<T>(
        &self,
        name: &str,
        read: impl FnOnce(&mut Vec<Warning>) -> Result<T, spline_io::Error>,
    ) -> Result<T> {
        self.relay_warnings(name, read).map_err(advised).with_context(|| name.to_owned())
    }

    pub fn relay_warnings<T>(&self, name: &str, read: impl FnOnce(&mut Vec<Warning>) -> T) -> T {
        let mut warnings = Vec::new();
        let result = read(&mut warnings);
        for warning in &warnings {
            match warning {
                Warning::PointsChosen { .. } => self.inform(format!("{name}: {warning}")),
                Warning::SheetChosen { .. } => {
                    self.warn(format!("{name}: {warning}; --sheet chooses another"))
                }
                _ => self.warn(format!("{name}: {warning}")),
            }
        }
        result
    }

    /// A line of the summary.
    pub fn inform(&self, message: impl Display) {
        if !self.options.quiet {
            say(message);
        }
    }

    pub fn wants_summary(&self) -> bool {
        self.options.json || !self.options.quiet
    }

    /// Prints the summary for scripts, if it was asked for.
    pub fn json(&self, summary: &impl Serialize) -> io::Result<()> {
        if self.options.json { writeln!(io::stdout(), "{}", serde_json::to_string(summary)?) } else { Ok(()) }
    }

    /// Runs `work` on the user's threads, under a progress bar if it lasts and someone is watching.
    pub fn run<T>(&self, label: &'static str, work: impl FnOnce(Exec<'_>) -> T) -> T {
        let exec = Exec::from(self.options.threads());
        if self.options.quiet || !io::stderr().is_terminal() {
            return work(exec);
        }
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta:>4}");
        let bar = ProgressBar::with_draw_target(Some(BAR_STEPS), ProgressDrawTarget::stderr())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(label);
        let start = Instant::now();
        let result = work(exec.progress(&|done| {
            if start.elapsed() > PATIENCE {
                bar.set_position((done * BAR_STEPS as f64) as u64);
            }
            ControlFlow::Continue(())
        }));
        bar.finish_and_clear();
        result
    }
}

/// With standard error closed there is nobody left to tell. A file's own text must not steer the terminal.
fn say(message: impl Display) {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let _ = writeln!(io::stderr(), "{}", message.to_string().replace(steers, " "));
}

/// Five significant digits, for people.
pub fn rounded(number: f64) -> String {
    let short: f64 = format!("{number:.4e}").parse().unwrap_or(number);
    if short == 0.0 || (1e-3..1e7).contains(&short.abs()) { format!("{short}") } else { format!("{short:e}") }
}
