//! Blunders: stray positions, codes for missing values, and values that their neighbours contradict.
//!
//! It uses no fitted model, since one blunder can spoil every choice that a fit makes.

use ndarray::{Array2, ArrayView1, ArrayView2, Axis, concatenate, s};
use spline_core::kd_tree::KdTree;
use spline_core::{AsRows, Cancelled, Exec};

use super::chart::Chart;
use super::kriging::{Field, NOBODY};
use super::stations::{Stations, Survey, extent, rows_of, select, squared_distance};
use super::statistics::{orthogonalise, quantile, spread};
use crate::error::Error;
use crate::input::{Data, Extent};
use crate::options::Scale;

const LEAST_ROWS: usize = 10;
const NEIGHBOURS: usize = 14;
const STATIONS_PER_TASK: usize = 512;
const MOST_ROUNDS: usize = 8;
/// A stray is this many times as far from the middle as all the rows that are not.
const STRAY: f64 = 20.0;
/// A blunder's error is this many times the median one, both of all stations and of its neighbours. For normal
/// errors that is seven standard deviations.
const BLUNDER: f64 = 10.4;
/// It is also more than this share of the spread of all values, or it would not show on a map.
const VISIBLE: f64 = 0.05;

/// A row that looks like a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Suspect {
    /// The row, from zero.
    pub index: usize,
    /// The output whose value is in doubt, or `None` if the position is far from all others.
    pub output: Option<usize>,
}

/// The rows that look like mistakes, in order. It needs no fit, and takes about linear time.
///
/// These are positions far from all others, a repeated extreme such as −9999, and values that miss their
/// prediction from the neighbours by far more than the neighbours miss theirs. A true spike is found too.
///
/// ```
/// let points: Vec<[f64; 2]> = (0..64).map(|i| [f64::from(i % 8), f64::from(i / 8)]).collect();
/// let mut heights: Vec<f64> = points.iter().map(|[x, y]| 100.0 + (0.5 * x).sin() + 0.3 * y).collect();
/// heights[27] *= 10.0;
/// let found = tps::suspects(&points, &heights, tps::Threads::All)?;
/// assert!(found.len() == 1 && found[0].index == 27);
/// # Ok::<(), tps::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::WrongShape`], [`Error::InvalidDimensions`], [`Error::NonFinitePoint`], [`Error::NonFiniteValue`],
/// [`Error::ExtremeScale`] or [`Error::Cancelled`].
#[doc(alias = "outliers", alias = "blunders")]
pub fn suspects<'a>(
    points: &(impl AsRows + ?Sized),
    values: &(impl AsRows + ?Sized),
    exec: impl Into<Exec<'a>>,
) -> Result<Vec<Suspect>, Error> {
    let data = Data::new(points.as_rows(), values.as_rows(), None)?;
    if data.len() < LEAST_ROWS {
        return Ok(Vec::new());
    }
    let places = Chart::flat(data.points.view(), Scale::None)?.places(data.points.view());
    Ok(screen(&places, data.points.slice(s![.., ..0]), data.values.view(), &exec.into())?)
}

pub(super) fn screen(
    places: &Array2<f64>,
    covariates: ArrayView2<'_, f64>,
    values: ArrayView2<'_, f64>,
    exec: &Exec<'_>,
) -> Result<Vec<Suspect>, Cancelled> {
    if places.nrows() < LEAST_ROWS || extent(places) == 0.0 {
        return Ok(Vec::new());
    }
    let (kept, strays) = part_strays(places);
    let mut found: Vec<Suspect> = strays.into_iter().map(|index| Suspect { index, output: None }).collect();
    let mut places = select(places.view(), &kept);
    places /= extent(&places);
    let network = Network::new(places, &exec.part(0.0, 0.6))?;
    for (output, own) in values.columns().into_iter().enumerate() {
        let columns = concatenate![Axis(1), covariates, own.insert_axis(Axis(1))];
        let is_blunder = network
            .blunders(select(columns.view(), &kept), &exec.part(0.6, 1.0).step(output, values.ncols()))?;
        let rows = kept.iter().zip(is_blunder).filter(|row| row.1);
        found.extend(rows.map(|(&index, _)| Suspect { index, output: Some(output) }));
    }
    found.sort_unstable();
    Ok(found)
}

/// The rows that belong, and up to a tenth that lie beyond a wide void.
fn part_strays(places: &Array2<f64>) -> (Vec<usize>, Vec<usize>) {
    let middle: Vec<f64> =
        places.columns().into_iter().map(|axis| quantile(axis.iter().copied(), 0.5)).collect();
    let distances: Vec<f64> = rows_of(places).map(|place| squared_distance(place, &middle).sqrt()).collect();
    let bulk = quantile(distances.iter().copied(), 0.9);
    let mut outer: Vec<f64> = distances.iter().copied().filter(|&distance| distance >= bulk).collect();
    outer.sort_by(f64::total_cmp);
    let void = outer.windows(2).find(|pair| pair[0] > 0.0 && pair[1] > STRAY * pair[0]);
    (0..distances.len()).partition(|&row| void.is_none_or(|pair| distances[row] <= pair[0]))
}

/// A repeated least or greatest value that is further from the others than they span, three times over.
fn missing_code(values: ArrayView1<'_, f64>) -> Option<f64> {
    let Extent { min, max } = Extent::of(values);
    [min, max].into_iter().find(|&code| {
        let others: Vec<f64> = values.iter().copied().filter(|&value| value != code).collect();
        let rest = Extent::of(ArrayView1::from(&others));
        // Zeros are far more often true, as on dry days.
        code != 0.0
            && (values.len() / 2..values.len() - 1).contains(&others.len())
            && rest.width() > 0.0
            && (code - rest.middle()).abs() > 3.5 * rest.width()
    })
}

/// The stations and their nearest neighbours.
struct Network {
    rows: Array2<f64>,
    stations: Stations,
    neighbours: Vec<[u32; NEIGHBOURS]>,
    /// A thin plate that smooths a little.
    field: Field,
}

/// A station's worst row, against the prediction from its neighbours.
#[derive(Clone, Copy, Default)]
struct Miss {
    error: f64,
    standardised: f64,
}

impl Network {
    fn new(rows: Array2<f64>, exec: &Exec<'_>) -> Result<Self, Cancelled> {
        let stations = Stations::near(&rows, exec)?;
        let places = select(rows.view(), &stations.first_rows);
        let tree = KdTree::new(rows_of(&places).collect());
        let points = tree.points();
        let mut found: Vec<(usize, [u32; NEIGHBOURS])> =
            tree.order().map(|own| (own, [NOBODY; NEIGHBOURS])).collect();
        exec.for_each(found.chunks_mut(STATIONS_PER_TASK), |found| {
            for (own, list) in found {
                let nearest = tree.nearest_where(&points[*own], NEIGHBOURS, |other| other != *own);
                list.iter_mut().zip(nearest).for_each(|(out, (_, other))| *out = other as u32);
            }
        })?;
        let mut neighbours = vec![[NOBODY; NEIGHBOURS]; found.len()];
        found.into_iter().for_each(|(own, list)| neighbours[own] = list);
        let reach = |(own, list): (&&[f64], &[u32; NEIGHBOURS])| {
            Some(squared_distance(own, points.get(list[3] as usize)?))
        };
        let shift = 0.1 * quantile(points.iter().zip(&neighbours).filter_map(reach), 0.5);
        let field = Field { power: 2.0, metric: Array2::eye(rows.ncols()), shift };
        Ok(Self { rows, stations, neighbours, field })
    }

    /// Each round tries the stations that miss by more than all their neighbours: it leaves them out, and sees
    /// whether the neighbours then agree among themselves.
    fn blunders(&self, columns: Array2<f64>, exec: &Exec<'_>) -> Result<Vec<bool>, Cancelled> {
        let rows = Survey { places: self.rows.clone(), weights: vec![1.0; columns.nrows()], columns };
        let values = rows.columns.column(rows.columns.ncols() - 1);
        let code = missing_code(values);
        let mut is_blunder: Vec<bool> = values.iter().map(|&value| Some(value) == code).collect();
        let visible = VISIBLE * spread(values.iter().copied().filter(|&value| Some(value) != code), 0.1);
        // Where most values are the same, nothing tells how much the others may differ.
        if visible == 0.0 || self.stations.len() < LEAST_ROWS {
            return Ok(is_blunder);
        }
        let (count, mut is_cleared) = (self.stations.len(), vec![false; self.stations.len()]);
        let mut check = Check::new(self, rows, &is_blunder, exec)?;
        let exec = exec.part(1.0, 1.0);
        for _ in 0..MOST_ROUNDS {
            let (errors, before) = check.misses(&is_blunder);
            let usual = quantile((0..count).filter(|&i| check.is_in(i)).map(|i| before[i].standardised), 0.5);
            let stands_out = |&own: &usize| {
                let Miss { error, standardised } = before[own];
                standardised > BLUNDER * usual
                    && error > visible
                    && !is_cleared[own]
                    && check.others(own).all(|other| before[other].standardised <= standardised)
                    && error > spread(check.others(own).map(|other| check.merged.value(other)), 0.25)
            };
            let mut is_tried = vec![false; count];
            (0..count).filter(stands_out).for_each(|own| is_tried[own] = true);
            let worst = |row: &usize| {
                let station = self.stations.of_row[*row];
                is_tried[station] && !is_blunder[*row] && errors[*row].abs() >= 0.5 * before[station].error
            };
            let tried: Vec<usize> = (0..errors.len()).filter(worst).collect();
            if tried.is_empty() {
                break;
            }
            tried.iter().for_each(|&row| is_blunder[row] = true);
            check.update(&is_blunder, &is_tried, &exec)?;
            let (after, mut any_stays) = (check.misses(&is_blunder).1, false);
            for row in tried {
                let own = self.stations.of_row[row];
                let local = quantile(check.others(own).map(|other| after[other].standardised), 0.5);
                is_blunder[row] = before[own].standardised > BLUNDER * local;
                is_cleared[own] = !is_blunder[row];
                any_stays |= is_blunder[row];
            }
            if !any_stays {
                break;
            }
            check.update(&is_blunder, &is_tried, &exec)?;
        }
        Ok(is_blunder)
    }
}

/// Each station's prediction from its neighbours, without the blunders.
struct Check<'a> {
    network: &'a Network,
    rows: Survey,
    /// A station has weight one, or none if all its rows are out.
    merged: Survey,
    predicted: Array2<f64>,
    deviations: Vec<f64>,
}

impl<'a> Check<'a> {
    fn new(network: &'a Network, rows: Survey, is_out: &[bool], exec: &Exec<'_>) -> Result<Self, Cancelled> {
        let merged = network.stations.merge(&rows);
        let (predicted, count) = (merged.columns.clone(), merged.len());
        let mut check = Self { network, rows, merged, predicted, deviations: vec![0.0; count] };
        check.update(is_out, &vec![true; count], exec).map(|()| check)
    }

    fn is_in(&self, station: usize) -> bool {
        self.merged.weights.get(station).is_some_and(|&weight| weight > 0.0)
    }

    fn others(&self, station: usize) -> impl Iterator<Item = usize> + Clone {
        self.network.neighbours[station]
            .iter()
            .map(|&other| other as usize)
            .filter(|&other| self.is_in(other))
    }

    fn update(&mut self, is_out: &[bool], has_changed: &[bool], exec: &Exec<'_>) -> Result<(), Cancelled> {
        let Network { stations, neighbours, field, .. } = self.network;
        let merged = &mut self.merged;
        merged.weights.fill(0.0);
        merged.columns.fill(0.0);
        for (row, &station) in stations.of_row.iter().enumerate().filter(|(row, _)| !is_out[*row]) {
            merged.weights[station] += 1.0;
            for column in 0..merged.columns.ncols() {
                let mean = &mut merged.columns[(station, column)];
                *mean += (self.rows.columns[(row, column)] - *mean) / merged.weights[station];
            }
        }
        merged.weights.iter_mut().for_each(|weight| *weight = weight.min(1.0));

        let is_affected = |&own: &usize| {
            neighbours[own].iter().any(|&other| has_changed.get(other as usize) == Some(&true))
        };
        let affected: Vec<usize> = (0..merged.len()).filter(is_affected).collect();
        let list = |index: usize, list: &mut [u32]| {
            list.copy_from_slice(&neighbours[affected[index]]);
            merged.place(affected[index])
        };
        let found = field.predict(merged, (affected.len(), NEIGHBOURS), &list, exec)?;
        for ((index, column), &value) in found.columns.indexed_iter() {
            self.predicted[(affected[index], column)] = value;
            self.deviations[affected[index]] = (found.variances[index] + field.shift).sqrt();
        }
        Ok(())
    }

    /// Each row's error, less what the covariates explain of it, and each station's worst.
    fn misses(&self, is_out: &[bool]) -> (Vec<f64>, Vec<Miss>) {
        let of_row = &self.network.stations.of_row;
        let standardised = |column: usize| {
            let error = |(row, &station): (usize, &usize)| {
                let error = self.rows.columns[(row, column)] - self.predicted[(station, column)];
                if is_out[row] { 0.0 } else { error / self.deviations[station] }
            };
            of_row.iter().enumerate().map(error).collect()
        };
        let mut columns: Vec<Vec<f64>> = (0..self.predicted.ncols()).map(standardised).collect();
        orthogonalise(&mut columns);
        let (mut errors, mut misses) =
            (columns.pop().unwrap_or_default(), vec![Miss::default(); self.merged.len()]);
        for (error, &station) in errors.iter_mut().zip(of_row) {
            let standardised = misses[station].standardised.max(error.abs());
            misses[station] = Miss { error: standardised * self.deviations[station], standardised };
            *error *= self.deviations[station];
        }
        (errors, misses)
    }
}
