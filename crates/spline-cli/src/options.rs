//! What the commands' arguments share: the common options, paths, and the parsers of values.

use std::num::NonZeroUsize;
use std::path::Path;
use std::str::FromStr;

use clap::{Args, ValueEnum};
use spline_io::{DateOrder, Decimal, TableOptions};
use tps::{Smoothing, Threads};

/// A mistake in the call that shows only after parsing. It exits with 2, as clap's do.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct WrongCall(pub String);

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print only warnings and errors
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Print the summary as one JSON object on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// Use at most N threads [default: every core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// The decimal mark in tables [default: detected]
    #[arg(long, global = true, value_name = "MARK")]
    pub decimal: Option<DecimalName>,
    /// The order of day, month and year in dates such as 1/2/2024 [default: as the rows show]
    #[arg(long, global = true, value_name = "ORDER")]
    pub date_order: Option<DateOrderName>,
    /// The sheet of a workbook, by name or by number from 1 [default: the first with a table]
    #[arg(long, global = true, value_name = "NAME")]
    pub sheet: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DecimalName {
    Point,
    Comma,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DateOrderName {
    Dmy,
    Mdy,
    Ymd,
}

impl Common {
    pub fn date_order(&self) -> Option<DateOrder> {
        self.date_order.map(|name| match name {
            DateOrderName::Dmy => DateOrder::Dmy,
            DateOrderName::Mdy => DateOrder::Mdy,
            DateOrderName::Ymd => DateOrder::Ymd,
        })
    }

    pub fn decimal(&self) -> Option<Decimal> {
        self.decimal.map(|name| match name {
            DecimalName::Point => Decimal::Point,
            DecimalName::Comma => Decimal::Comma,
        })
    }

    pub fn threads(&self) -> Threads {
        self.threads.map_or(Threads::All, |limit| Threads::AtMost(limit.get()))
    }

    pub fn table_options(&self) -> TableOptions {
        let options =
            self.sheet.iter().fold(TableOptions::default().threads(self.threads()), TableOptions::sheet);
        let options = self.decimal().into_iter().fold(options, TableOptions::decimal);
        self.date_order().into_iter().fold(options, TableOptions::date_order)
    }
}

/// Whether the path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Refuses a second `-` among `inputs`. `names` are theirs in the help, as in "MODEL and POINTS".
pub fn check_standard_input(inputs: &[&Path], names: &str) -> Result<(), WrongCall> {
    if inputs.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err(WrongCall(format!("only one of {names} can be standard input")));
    }
    Ok(())
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub fn list<T: FromStr, const N: usize>(text: &str, separators: &[char]) -> Option<[T; N]> {
    text.split(separators).map(|part| part.trim().parse().ok()).collect::<Option<Vec<T>>>()?.try_into().ok()
}

pub fn smoothing(text: &str) -> Result<Smoothing, &'static str> {
    let is_offered = |smoothing: &Smoothing| !matches!(smoothing, Smoothing::Edf(_));
    text.parse().ok().filter(is_offered).ok_or("give gcv, reml, none or a number that is not negative")
}

pub fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or("give a positive number")
}

pub fn no_data(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| !number.is_infinite())
        .ok_or("give a finite number; empty cells, NA and NaN are always gaps")
}

pub fn limits(text: &str) -> Result<[f64; 2], &'static str> {
    list(text, &[',']).filter(|[min, max]: &[f64; 2]| min < max).ok_or("give two numbers, with MIN < MAX")
}

pub fn share(text: &str) -> Result<f64, &'static str> {
    positive(text).ok().filter(|&share| share < 1.0).ok_or("give a number above 0 and below 1")
}

pub fn size(text: &str) -> Result<[usize; 2], &'static str> {
    list(text, &['x', 'X', '×'])
        .filter(|size| !size.contains(&0))
        .ok_or("give two positive whole numbers, such as 800x600")
}

pub fn bounds(text: &str) -> Result<[f64; 4], &'static str> {
    let is_box = |&[x_min, y_min, x_max, y_max]: &[f64; 4]| {
        [x_max - x_min, y_max - y_min].iter().all(|side| side.is_finite() && *side > 0.0)
    };
    list(text, &[',']).filter(is_box).ok_or("give four finite numbers, with XMIN < XMAX and YMIN < YMAX")
}

pub fn window(text: &str) -> Result<[usize; 4], &'static str> {
    list(text, &[','])
        .filter(|window: &[usize; 4]| !window[2..].contains(&0))
        .ok_or("give four whole numbers, the last two positive")
}

pub fn finite(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite()).ok_or("give a finite number")
}
