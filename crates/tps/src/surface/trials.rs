//! Stations predicted from others, by which a field is judged.

use spline_core::kd_tree::{Hole, KdTree};
use spline_core::{Cancelled, Exec};

use super::gaps::{Gap, places_on_map};
use super::kriging::{Field, NOBODY};
use super::neighbours::{NEIGHBOURS, Neighbourhoods};
use super::stations::{Survey, rows_of, squared_distance};
use super::statistics::{orthogonalise, quantile};
use crate::vector::dot;

/// Up to so many stations, the likelihood has a term for each, and errors come from the dense matrix.
pub(super) const MOST_EXACT: usize = 2000;
/// The number of trials among more stations than that, and of patches.
const SAMPLE: usize = 2000;
const STAGES: usize = 4;
/// A small survey can afford up to twice as many.
const LEAST_PREDECESSORS: usize = 30;
const SEED: u64 = 3;

pub(super) struct Trials {
    targets: Vec<usize>,
    /// `size` for each target.
    neighbours: Vec<u32>,
    size: usize,
}

/// The errors of some predictions, and their variances in a field of unit scale.
#[derive(Default)]
pub(super) struct Errors {
    /// Each over its standard deviation.
    pub standardised: Vec<f64>,
    pub variances: Vec<f64>,
}

impl Trials {
    /// Trials whose deviance stands in for that of all the data.
    pub fn for_likelihood(survey: &Survey, exec: &Exec<'_>) -> Result<Self, Cancelled> {
        if survey.len() <= MOST_EXACT { Ok(Self::in_sequence(survey)) } else { Self::in_sample(survey, exec) }
    }

    /// Vecchia's approximation of the likelihood: each station from its nearest predecessors, in an order that
    /// always takes the furthest next. The first few only fix a plane, so that all powers are judged alike.
    fn in_sequence(survey: &Survey) -> Self {
        let (count, points) = (survey.len(), rows_of(&survey.places).collect::<Vec<_>>());
        let size = ((1e6 / count as f64).sqrt() as usize)
            .clamp(LEAST_PREDECESSORS, 2 * LEAST_PREDECESSORS)
            .min(count - 1);
        let skipped = (survey.places.ncols() + 1).min(count - 1);
        let mut trials = Self { targets: Vec::new(), neighbours: Vec::new(), size };
        let mean: Vec<f64> =
            survey.places.columns().into_iter().map(|axis| axis.sum() / count as f64).collect();
        let mut gaps: Vec<f64> = points.iter().map(|point| squared_distance(point, &mean)).collect();
        let mut earlier: Vec<(f64, u32)> = Vec::new();
        while let Some(next) =
            (0..count).filter(|&i| gaps[i] >= 0.0).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b]))
        {
            if earlier.len() >= skipped {
                earlier
                    .iter_mut()
                    .for_each(|other| other.0 = squared_distance(points[other.1 as usize], points[next]));
                if earlier.len() > size {
                    earlier.select_nth_unstable_by(size, |a, b| a.0.total_cmp(&b.0));
                }
                trials.targets.push(next);
                trials.neighbours.extend((0..size).map(|i| earlier.get(i).map_or(NOBODY, |other| other.1)));
            }
            for (gap, point) in gaps.iter_mut().zip(&points) {
                let square = squared_distance(point, points[next]);
                *gap = if earlier.is_empty() { square } else { gap.min(square) };
            }
            gaps[next] = -1.0;
            earlier.push((0.0, next as u32));
        }
        trials
    }

    /// The same for many stations: a random order, and a sample of its terms from several stages, so that several
    /// scales have a say.
    fn in_sample(survey: &Survey, exec: &Exec<'_>) -> Result<Self, Cancelled> {
        let mut order: Vec<usize> = (0..survey.len()).collect();
        fastrand::Rng::with_seed(SEED).shuffle(&mut order);
        let mut trials = Self { targets: Vec::new(), neighbours: Vec::new(), size: LEAST_PREDECESSORS };
        for (stage, end) in (0..STAGES).map(|stage| (stage, survey.len() / 3_usize.pow(stage as u32))) {
            let tree = KdTree::new(order[..end].iter().map(|&station| survey.place(station)).collect());
            for rank in end - (SAMPLE / STAGES).min(end / 2)..end {
                let nearest = tree.nearest_where(&tree.points()[rank], trials.size, |other| other < rank);
                trials.targets.push(order[rank]);
                trials.neighbours.extend(
                    (0..trials.size).map(|i| nearest.get(i).map_or(NOBODY, |other| order[other.1] as u32)),
                );
            }
            exec.report((stage + 1) as f64 / STAGES as f64)?;
        }
        Ok(trials)
    }

    /// Each target has a patch hidden around it, like the gap around a random place on the map.
    pub fn in_patches(survey: &Survey, is_globe: bool, exec: &Exec<'_>) -> Result<Self, Cancelled> {
        let (neighbourhoods, mut random) = (Neighbourhoods::new(survey), fastrand::Rng::with_seed(SEED));
        let count = SAMPLE;
        let mut targets = random.choose_multiple(0..survey.len(), count);
        targets = targets.into_iter().cycle().take(count).collect();
        let places = places_on_map(survey, is_globe, count, &mut random);
        let mut neighbours = vec![NOBODY; count * NEIGHBOURS];
        exec.for_each(
            targets.iter().zip(places).zip(neighbours.chunks_mut(NEIGHBOURS)),
            |((&target, on_map), list)| {
                let (place, gap) = (survey.place(target), Gap::around(on_map, &neighbourhoods));
                let hole = Hole { middle: &gap.middle(place), radius: gap.radius };
                neighbourhoods.find(place, hole, |other| other != place, list);
                if list[0] == NOBODY {
                    neighbourhoods.find(place, Hole::default(), |other| other != place, list);
                }
            },
        )?;
        Ok(Self { targets, neighbours, size: NEIGHBOURS })
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    /// The usual distance from a target to its nearest neighbour.
    pub fn spacing(&self, survey: &Survey) -> f64 {
        let nearest = |(&target, list): (&usize, &[u32])| {
            let others = list.iter().filter(|&&other| other != NOBODY);
            others
                .map(|&other| squared_distance(survey.place(target), survey.place(other as usize)))
                .fold(1.0, f64::min)
        };
        quantile(self.targets.iter().zip(self.neighbours.chunks(self.size)).map(nearest), 0.5).sqrt()
    }

    /// −2 ln of the errors' likelihood, with the field's scale and the covariates' slopes at their best.
    pub fn deviance(&self, field: &Field, survey: &Survey, exec: &Exec<'_>) -> Result<f64, Cancelled> {
        let (Errors { standardised, variances }, of_slopes) = self.run(field, survey, exec)?;
        let freedom = (standardised.len() + 1).saturating_sub(survey.columns.ncols()) as f64;
        let squares = dot(&standardised, &standardised).max(f64::MIN_POSITIVE);
        Ok(freedom * squares.ln() + variances.iter().map(|variance| variance.ln()).sum::<f64>() + of_slopes)
    }

    /// Also returns the restricted likelihood's term for the slopes.
    pub fn run(&self, field: &Field, survey: &Survey, exec: &Exec<'_>) -> Result<(Errors, f64), Cancelled> {
        let neighbours = |trial: usize, list: &mut [u32]| {
            list.copy_from_slice(&self.neighbours[trial * self.size..][..self.size]);
            survey.place(self.targets[trial])
        };
        let found = field.predict(survey, (self.targets.len(), self.size), &neighbours, exec)?;
        let with_noise =
            |(variance, &target): (&f64, &usize)| variance + field.shift / survey.weights[target];
        let variances: Vec<f64> = found.variances.iter().zip(&self.targets).map(with_noise).collect();
        let standardised = |column: usize| {
            let error = |(trial, &target): (usize, &usize)| {
                (survey.columns[(target, column)] - found.columns[(trial, column)]) / variances[trial].sqrt()
            };
            self.targets.iter().enumerate().map(error).collect()
        };
        let mut columns: Vec<Vec<f64>> = (0..survey.columns.ncols()).map(standardised).collect();
        orthogonalise(&mut columns);
        let standardised = columns.pop().unwrap_or_default();
        let of_slopes = columns.iter().map(|column| dot(column, column).max(f64::MIN_POSITIVE).ln()).sum();
        Ok((Errors { standardised, variances }, of_slopes))
    }
}

impl Errors {
    pub fn root_mean_square(&self) -> f64 {
        (self.squares().iter().sum::<f64>() / self.variances.len() as f64).sqrt()
    }

    pub fn squares(&self) -> Vec<f64> {
        self.standardised
            .iter()
            .zip(&self.variances)
            .map(|(error, variance)| error * error * variance)
            .collect()
    }
}
