//! The functions from which a spline is made: equations 5 to 7.

use std::collections::HashSet;
use std::f64::consts::PI;

use crate::radial::Radial;
use crate::{Error, MAX_ORDER};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Basis {
    pub radial: Radial,
    /// The size of the radial function's constant. It only sets the units of λ.
    pub theta: f64,
    pub monomials: Vec<Monomial>,
}

/// What the caller has said about the basis.
#[derive(Clone, Debug, Default)]
pub(crate) struct BasisChoice {
    pub order: Option<u32>,
    pub power: Option<u32>,
    pub exponents: Option<Vec<Vec<u32>>>,
}

impl BasisChoice {
    pub fn resolve(&self, dimensions: usize, sites: usize) -> Result<Basis, Error> {
        let d = dimensions as u32;
        if let Some(power) = self.power.filter(|power| !(1..=2 * MAX_ORDER).contains(power)) {
            return Err(Error::InvalidPower { power });
        }
        let order = self.order.unwrap_or((self.power.unwrap_or(d) / 2 + 1).max(2));
        if !(1..=MAX_ORDER + 1).contains(&order)
            || self.power.is_none() && (order > MAX_ORDER || 2 * order <= d)
        {
            return Err(Error::InvalidOrder { order, dimensions });
        }
        let (power, theta) =
            self.power.map_or_else(|| (2 * order - d, theta(order, d)), |power| (power, 1.0));

        // Counted first, since there can be astronomically many.
        let needed = self.exponents.as_ref().map_or_else(|| monomial_count(dimensions, order - 1), Vec::len);
        if sites < needed.max(1) {
            return Err(Error::TooFewPoints { found: sites, needed: needed.max(1) });
        }
        let monomials = match &self.exponents {
            Some(exponents) => checked_monomials(exponents, dimensions)?,
            None => all_monomials(dimensions, order - 1),
        };
        let low_terms = monomials.iter().filter(|monomial| monomial.degree() <= power / 2).count();
        if low_terms < monomial_count(dimensions, power / 2) {
            return Err(Error::IncompletePolynomial { power });
        }
        Ok(Basis { radial: Radial { power }, theta, monomials })
    }
}

impl Basis {
    pub fn degree(&self) -> u32 {
        self.monomials.iter().map(Monomial::degree).max().unwrap_or(0)
    }
}

/// |θ| of equation 7.
fn theta(m: u32, d: u32) -> f64 {
    let factorial = |n: u32| (1..=n).map(f64::from).product::<f64>();
    let common = 4.0_f64.powi(m as i32) * PI.powf(0.5 * f64::from(d)) * factorial(m - 1);
    if d.is_multiple_of(2) {
        2.0 / (common * factorial(m - d / 2))
    } else {
        // |Γ(d/2 − m)|, stepping down from Γ(½).
        let gamma = PI.sqrt() / (0..m - d / 2).map(|k| f64::from(k) + 0.5).product::<f64>();
        gamma / common
    }
}

/// A product of coordinates, as the ascending list of their axes: x²y is [0, 0, 1].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Monomial(Vec<usize>);

impl Monomial {
    pub fn degree(&self) -> u32 {
        self.0.len() as u32
    }

    #[cfg(feature = "serde")]
    pub fn exponents(&self, dimensions: usize) -> Vec<u32> {
        (0..dimensions).map(|axis| self.0.iter().filter(|&&factor| factor == axis).count() as u32).collect()
    }

    #[inline]
    pub fn value(&self, point: &[f64]) -> f64 {
        self.0.iter().map(|&axis| point[axis]).product()
    }

    pub fn derivative(&self, point: &[f64], axis: usize) -> f64 {
        let without = |skipped: usize| -> f64 {
            self.0.iter().enumerate().filter(|&(i, _)| i != skipped).map(|(_, &other)| point[other]).product()
        };
        (0..self.0.len()).filter(|&i| self.0[i] == axis).map(without).sum()
    }
}

/// How many monomials have at most this degree. It saturates.
fn monomial_count(dimensions: usize, degree: u32) -> usize {
    (1..=degree as usize).fold(1.0, |count, k| count * (dimensions + k) as f64 / k as f64).round() as usize
}

fn all_monomials(dimensions: usize, degree: u32) -> Vec<Monomial> {
    let mut all = vec![Monomial(Vec::new())];
    let mut next = 0;
    while next < all.len() && all[next].degree() < degree {
        let factors = all[next].0.clone();
        let axes = factors.last().copied().unwrap_or(0)..dimensions;
        all.extend(axes.map(|axis| Monomial([factors.as_slice(), &[axis]].concat())));
        next += 1;
    }
    all
}

/// A set that holds each member's divisors spans the same polynomials after a shift of the origin.
fn checked_monomials(list: &[Vec<u32>], dimensions: usize) -> Result<Vec<Monomial>, Error> {
    let members: HashSet<&[u32]> = list.iter().map(Vec::as_slice).collect();
    let mut seen = HashSet::new();
    for (index, exponents) in list.iter().enumerate() {
        let lacks_divisor = |axis: usize| {
            let mut divisor = exponents.clone();
            divisor[axis] = divisor[axis].saturating_sub(1);
            !members.contains(divisor.as_slice())
        };
        if exponents.len() != dimensions || !seen.insert(exponents) || (0..dimensions).any(lacks_divisor) {
            return Err(Error::InvalidMonomial { index });
        }
    }
    let factors = |exponents: &Vec<u32>| {
        Monomial(exponents.iter().enumerate().flat_map(|(axis, &times)| vec![axis; times as usize]).collect())
    };
    Ok(list.iter().map(factors).collect())
}
