//! `cargo xtask conform`: the crates against data and programs that the project may not include.

mod case;
mod gdal;
mod geotiff;
mod printers;
mod rasters;
mod series;
mod surfaces;
mod tps;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValuesParser;

use self::case::{Case, Check};
use crate::text_table;

type Suite = fn(&Path) -> Result<Vec<Case>>;

const SUITES: [(&str, Suite); 6] = [
    ("tps", tps::cases),
    ("surfaces", surfaces::cases),
    ("series", series::cases),
    ("gdal", gdal::cases),
    ("rasters", rasters::cases),
    ("printers", printers::cases),
];

#[derive(Args)]
pub struct Options {
    /// The folder that holds reference/, surfaces/, series/ and printers/
    folder: PathBuf,
    /// Only these checks
    #[arg(value_parser = PossibleValuesParser::new(SUITES.map(|suite| suite.0)))]
    suite: Option<String>,
}

pub fn run(options: &Options) -> Result<bool> {
    let (mut rows, mut failures) = (Vec::new(), 0);
    for (_, cases) in SUITES.iter().filter(|suite| options.suite.as_ref().is_none_or(|name| name == suite.0))
    {
        for Case { name, checks } in cases(&options.folder)? {
            for Check { what, error, limit } in checks {
                let passed = error <= limit;
                failures += usize::from(!passed);
                let verdict = if passed { "ok" } else { "FAILED" };
                rows.push(vec![name.clone(), what, short(error), short(limit), verdict.to_owned()]);
            }
        }
    }
    println!("{}", text_table::render(&["case", "check", "error", "limit", "verdict"], &rows));
    println!("conform: {} passed, {failures} failed", rows.len() - failures);
    Ok(failures == 0)
}

fn short(number: f64) -> String {
    if (0.01..1000.0).contains(&number) { format!("{number:.3}") } else { format!("{number:.1e}") }
}
