//! `splines curve`.

mod args;
mod axis;
mod fit;
mod lists;
mod picture;
mod points;
mod table;

use anyhow::{Result, bail};
use serde_json::{Value, json};

pub use self::args::CurveArgs;
use self::axis::Axis;
use self::fit::Curves;
use self::points::Points;
use super::results::commit;
use super::series::{MOST_DESCRIBED, each_group};
use crate::console::{Console, counted, rounded};
use crate::extent::extent;
use crate::options::{WrongCall, extension};
use crate::plot::Panels;

/// Above this tension times its length, an interval is a line to twelve digits, and the figure tells nothing.
const STRAIGHT: f64 = 1e12;

pub fn run(args: &CurveArgs, console: &Console) -> Result<()> {
    let series = &args.series;
    if args.at.is_none() && extension(series.output_path()) == "npy" {
        bail!(WrongCall("--solve and --extrema write text; name the result .csv".to_owned()));
    }
    if args.at.is_none() && series.keep.is_on {
        bail!(WrongCall("--keep is for the table of --at; leave it out".to_owned()));
    }
    let (output, plot) = series.open(args.at.as_ref(), console)?;
    let points = Points::read(args, console)?;
    let roles = points.names.roles(points.axis.notation(), series.keep);
    let mut positions = args.at.as_ref().map(|at| at.read(roles, console)).transpose()?;
    if let Some(positions) = &mut positions {
        points.axis.adopt(positions)?;
        positions.check_groups(points.groups.iter().filter_map(|series| series.label.as_deref()))?;
    }
    let fitted = each_group("fitting", &points.groups, console, |series, exec| {
        Curves::fit(&points, series, args, exec)
    })?;

    let (columns, marks): (_, Vec<Vec<Vec<f64>>>) = if let Some(positions) = &positions {
        let blocks = each_group("evaluating", &fitted, console, |curves, exec| {
            table::block(curves, &points, positions, args, exec)
        })?;
        let columns =
            series.write(&output, &points.names, positions, &table::quantities(args), &blocks, console)?;
        (columns, fitted.iter().map(|curves| vec![table::times(curves, &points, positions)]).collect())
    } else {
        let findings = each_group("searching", &fitted, console, |curves, _| lists::find(curves, args))?;
        let marks = findings.iter().map(|findings| lists::positions(findings, points.names.outputs.len()));
        (lists::write(&output, &points, &findings, args, console)?, marks.collect())
    };
    if let Some(plot) = &plot {
        let shown: Vec<_> = fitted.iter().zip(&marks).collect();
        let panels = each_group("plotting", &shown, console, |(curves, marks), exec| {
            picture::of(curves, &points, marks, args, exec)
        })?;
        plot.draw(&Panels(panels.into_iter().flatten().collect()), console)?;
    }
    commit(output, plot)?;

    let count: usize = points.groups.iter().map(|series| series.len()).sum();
    let meaning = match points.axis {
        Axis::Times { .. } => format!(", in {}s", args.time_unit.name_and_length().0),
        Axis::Numbers if args.parametric => ", the chord length".to_owned(),
        Axis::Numbers => String::new(),
    };
    let names = &points.names;
    let groups =
        names.group.as_ref().map_or(String::new(), |_| format!(" in {}", counted(fitted.len(), "group")));
    console.inform(format!(
        "{}{groups}: input {}{meaning}; outputs {}",
        counted(count, "point"),
        names.input,
        names.outputs.join(", ")
    ));
    let (lines, outputs): (Vec<String>, Vec<Value>) =
        fitted.iter().flat_map(|curves| describe(curves, &points)).unzip();
    lines.iter().take(MOST_DESCRIBED).for_each(|line| console.inform(line));
    let positions: usize = marks.iter().flatten().map(Vec::len).sum();
    Ok(console
        .json(&json!({ "points": count, "positions": positions, "columns": columns, "outputs": outputs }))?)
}

/// A line for each output, and the same for scripts.
fn describe(curves: &Curves<'_>, points: &Points) -> Vec<(String, Value)> {
    let (label, mut names, mut reports) =
        (curves.series.label.as_deref(), points.names.outputs.iter(), Vec::new());
    for spline in &curves.splines {
        let (tensions, summaries) = (spline.tensions(), spline.summaries());
        for (output, name) in (0..spline.outputs()).zip(&mut names) {
            let (tensions, summary) = (tensions.column(output), summaries.get(output));
            let (most, knots) = (extent(tensions)[1], spline.knots());
            let is_straight =
                |interval: usize| tensions[interval] * (knots[interval + 1] - knots[interval]) > STRAIGHT;
            let (mut straight, mut tense, mut tensest) = (0, 0, 0.0_f64);
            for (interval, &tension) in tensions.iter().enumerate() {
                if is_straight(interval) {
                    straight += 1;
                } else {
                    (tense, tensest) = (tense + usize::from(tension > 0.0), tensest.max(tension));
                }
            }
            let (subject, all) = (points.names.within(name, label), counted(tensions.len(), "interval"));
            let mut line = match (tense, straight) {
                (0, 0) => format!("{subject}: no tension"),
                (0, count) => format!("{subject}: all but infinite tension on {count} of {all}"),
                (_, count) => {
                    let rest =
                        if count > 0 { format!(", and all but infinite on {count}") } else { String::new() };
                    format!("{subject}: tension up to {} on {tense} of {all}{rest}", rounded(tensest))
                }
            };
            if let Some(summary) = summary {
                line += &format!("; lambda {}, edf {}", rounded(summary.lambda), rounded(summary.edf));
            }
            let mut report = json!({
                "name": name,
                "max_tension": most,
                "lambda": summary.map(|summary| summary.lambda),
                "edf": summary.map(|summary| summary.edf),
                "gcv": summary.and_then(|summary| summary.gcv),
            });
            if let Some(label) = label {
                report["group"] = label.into();
            }
            reports.push((line, report));
        }
    }
    reports
}
