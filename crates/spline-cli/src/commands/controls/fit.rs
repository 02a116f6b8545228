//! From control points to a map and its summary, with the library's indices turned into the file's lines.

use anyhow::{Result, anyhow};
use serde::Serialize;
use tps_warp::{Error, Fold, Side, Warp, WarpBuilder};

use super::args::{MapArgs, Target};
use super::read::Controls;
use super::residuals;
use crate::console::{Console, counted, rounded};
use crate::output::Output;
use crate::plot::{DeformedMesh, Plot};

const WORST_POINTS: usize = 5;
const FOLDS_NAMED: usize = 5;
const CLASHES_NAMED: usize = 200;
/// More points are named as a range.
const LONGEST_LIST: usize = 6;

#[derive(Serialize)]
pub struct MapSummary<'a> {
    points: usize,
    /// For x and for y.
    lambda: Vec<f64>,
    worst: Vec<Miss<'a>>,
    folds: Vec<FoldSummary<'a>>,
}

#[derive(Serialize)]
struct Position {
    pixel: f64,
    line: f64,
    x: f64,
    y: f64,
}

/// A control point's distance from where the others put it.
#[derive(Serialize)]
struct Miss<'a> {
    #[serde(skip)]
    index: usize,
    place: &'a str,
    #[serde(flatten)]
    position: Position,
    error: f64,
    error_pixels: f64,
}

#[derive(Serialize)]
struct FoldSummary<'a> {
    #[serde(flatten)]
    position: Position,
    nearest: [&'a str; 3],
}

impl Controls {
    pub fn fit(&self, args: &MapArgs, console: &Console) -> Result<Warp> {
        let builder = Warp::builder().smoothing(args.smoothing).allow_clashes(true);
        let fitted = console
            .run("fitting", |exec| builder.exec(exec).fit(&self.points.pixels(), &self.points.targets()));
        fitted.map_err(|error| self.explain(error).context(self.source.clone()))
    }

    /// Warns of the folds in `frame`, prints the lines for people, draws the plot, and returns the object for
    /// scripts.
    pub fn report(
        &self,
        warp: &Warp,
        frame: [f64; 4],
        target: Target,
        (plot, table): (Option<&Plot>, Option<&Output>),
        console: &Console,
    ) -> Result<MapSummary<'_>> {
        let lambda: Vec<f64> = warp.spline().summaries().iter().map(|summary| summary.lambda).collect();
        let smoothing = match lambda[..] {
            [x, y] if x > 0.0 || y > 0.0 => format!("; lambda {} for x, {} for y", rounded(x), rounded(y)),
            _ => String::new(),
        };
        let points = self.places.len();
        console.inform(format!(
            "{} from {}{smoothing}",
            counted(points, "control point"),
            self.points.origin()
        ));
        if warp.is_mirrored() == (target == Target::Image) {
            console.inform(
                "the image comes out mirrored; if it should not, check --target and the order of x and y",
            );
        }

        let is_wanted = console.wants_summary() || plot.is_some() || table.is_some();
        let misses = if is_wanted { self.misses(warp, console)? } else { Vec::new() };
        if let Some(table) = table {
            residuals::write(table, self, warp, &misses, console)?;
        }
        let worst = self.worst(misses, warp);
        if !worst.is_empty() {
            console.inform("furthest from where the other points put them:");
        }
        for Miss { place, position: Position { pixel, line, .. }, error, error_pixels, .. } in &worst {
            let error = rounded(*error);
            console.inform(format!(
                "  {place}, pixel ({pixel:.1}, {line:.1}): {error_pixels:.2} px, or {error} in x and y"
            ));
        }
        let folds = console.run("looking for folds", |exec| warp.folds(frame, exec))?;
        self.warn_of(&folds, warp, console);
        if let Some(plot) = plot {
            let marked = worst.iter().map(|miss| (miss.index, miss.place)).collect();
            plot.draw(&DeformedMesh::new(warp, frame, target == Target::Map, marked, &folds)?, console)?;
        }
        let summarise = |&Fold { source: [pixel, line], target: [x, y], nearest, .. }: &Fold| FoldSummary {
            position: Position { pixel, line, x, y },
            nearest: nearest.map(|index| &*self.places[index]),
        };
        Ok(MapSummary { points, lambda, worst, folds: folds.iter().map(summarise).collect() })
    }

    fn misses(&self, warp: &Warp, console: &Console) -> Result<Vec<Option<[f64; 2]>>> {
        Ok(match console.run("checking the points", |exec| warp.leave_one_out(exec)) {
            Err(error @ Error::Spline(_)) => {
                console.warn(format!(
                    "{}: the points cannot be checked against each other: {error}",
                    self.source
                ));
                Vec::new()
            }
            other => other?,
        })
    }

    fn worst(&self, misses: Vec<Option<[f64; 2]>>, warp: &Warp) -> Vec<Miss<'_>> {
        let miss = |(index, offset): (usize, Option<[f64; 2]>)| {
            let (error, [pixel, line, x, y]) = (offset.map(|[x, y]| x.hypot(y))?, self.points.point(index));
            let (position, error_pixels) = (Position { pixel, line, x, y }, error / warp.resolution());
            Some(Miss { index, place: &self.places[index], position, error, error_pixels })
        };
        let mut worst: Vec<Miss<'_>> = misses.into_iter().enumerate().filter_map(miss).collect();
        worst.sort_by(|a, b| b.error.total_cmp(&a.error));
        worst.truncate(WORST_POINTS);
        worst
    }

    fn warn_of(&self, folds: &[Fold], warp: &Warp, console: &Console) {
        // Enough to tell neighbouring pixels apart.
        let decimals = (-warp.resolution().log10()).ceil().max(0.0) as usize;
        for Fold { source: [pixel, line], target: [x, y], nearest, .. } in folds.iter().take(FOLDS_NAMED) {
            console.warn(format!(
                "{}: the points fold the image near pixel ({pixel:.1}, {line:.1}), at x {x:.decimals$}, y {y:.decimals$}; check the nearest, {}, or use --smoothing gcv",
                self.source,
                listed(&nearest.map(|index| self.places[index].clone()))
            ));
        }
        if folds.len() > FOLDS_NAMED {
            let more = counted(folds.len() - FOLDS_NAMED, "more fold");
            console.warn(format!("{}: {more}; --json lists them all", self.source));
        }
    }

    fn explain(&self, error: Error) -> anyhow::Error {
        let (places, all) = (&self.places, listed(&self.places));
        let end = |side: Side| if side == Side::Source { "pixel" } else { "map position" };
        match error {
            first @ Error::Clash { .. } => {
                let clashes = WarpBuilder::clashes(self.points.pixels(), self.points.targets());
                let clashes = if clashes.is_empty() { vec![first] } else { clashes };
                let pair = |clash: &Error| match *clash {
                    Error::Clash { side, first, second } => {
                        Some(format!("{} and {} have the same {}", places[first], places[second], end(side)))
                    }
                    _ => None,
                };
                let mut pairs: Vec<String> = clashes.iter().filter_map(pair).take(CLASHES_NAMED).collect();
                let more = clashes.len() - pairs.len();
                pairs.extend((more > 0).then(|| format!("so have {}", counted(more, "more pair"))));
                anyhow!(
                    "{}, but differ otherwise; correct or remove one, or use --smoothing gcv",
                    pairs.join("; ")
                )
            }
            Error::Collinear { side } => {
                anyhow!("the {}s of {all} are collinear; add a control point off their line", end(side))
            }
            Error::TooFewPoints { found: 0 } => {
                anyhow!("too few control points: none is enabled; enable at least 3")
            }
            Error::TooFewPoints { found } => {
                anyhow!(
                    "too few control points: {found} distinct, at {all}; give at least 3, not on one line"
                )
            }
            Error::InvalidPoint { index, value, .. } => {
                anyhow!("{}: {value:e} cannot be a coordinate; correct it", places[index])
            }
            Error::Spline(tps::Error::IllConditioned { first, second }) => anyhow!(
                "{} and {} are too close together to pass through both; remove one, or use --smoothing gcv",
                places[first],
                places[second]
            ),
            other => anyhow!("{other}; check the control points, or use --smoothing gcv"),
        }
    }
}

fn listed(places: &[String]) -> String {
    match places {
        [first, .., last] if places.len() > LONGEST_LIST => format!("{first} to {last}"),
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => places.concat(),
    }
}
