//! Which points are kept, and the account of them.

use crate::error::{Error, Result};
use crate::table::options::Classes;
use crate::warning::Warning;
use crate::wording::counted;

const GROUND: u8 = 2;
/// Low and high.
const NOISE: [u8; 2] = [7, 18];

pub enum Verdict {
    Drop,
    Keep,
    /// The first point of the ground, which replaces all that were kept for want of one.
    KeepAlone,
}

pub struct Choice<'a> {
    classes: &'a Classes,
    /// For each class, without the points that are left out as withheld.
    counts: [usize; 256],
    withheld: usize,
}

impl<'a> Choice<'a> {
    pub fn new(classes: &'a Classes) -> Self {
        Self { classes, counts: [0; 256], withheld: 0 }
    }

    pub fn judge(&mut self, class: u8, is_withheld: bool) -> Verdict {
        if is_withheld && *self.classes != Classes::All {
            self.withheld += 1;
            return Verdict::Drop;
        }
        self.counts[usize::from(class)] += 1;
        if *self.classes == Classes::Ground && class == GROUND && self.count(GROUND) == 1 {
            Verdict::KeepAlone
        } else if self.keeps(class) {
            Verdict::Keep
        } else {
            Verdict::Drop
        }
    }

    fn count(&self, class: u8) -> usize {
        self.counts[usize::from(class)]
    }

    fn keeps(&self, class: u8) -> bool {
        match self.classes {
            Classes::All => true,
            Classes::Only(classes) => classes.contains(&class),
            Classes::Ground if self.count(GROUND) > 0 => class == GROUND,
            Classes::Ground => !NOISE.contains(&class),
        }
    }

    pub fn report(&self, warnings: &mut Vec<Warning>) -> Result<()> {
        let (kept, left): (Vec<u8>, Vec<u8>) =
            (0..=u8::MAX).filter(|&class| self.count(class) > 0).partition(|&class| self.keeps(class));
        let listed = |classes: &[u8], withheld: usize| {
            let parts = classes
                .iter()
                .map(|&class| format!("{} of class {class}{}", self.count(class), meaning(class)));
            parts.chain((withheld > 0).then(|| format!("{withheld} withheld"))).collect::<Vec<_>>().join(", ")
        };
        let (left, total) = (listed(&left, self.withheld), self.counts.iter().sum::<usize>() + self.withheld);
        if total == 0 {
            return Err(Error::no_rows("the point cloud has no points"));
        }
        if kept.is_empty() {
            return Err(Error::no_rows(format!("no point is of a class that is chosen; it has {left}")));
        }
        if *self.classes != Classes::All {
            let lacks_ground = *self.classes == Classes::Ground && self.count(GROUND) == 0;
            let reason = format!(
                "{}{}; kept {}{}{left}",
                counted(total, "point"),
                if lacks_ground { ", none classed as ground" } else { "" },
                listed(&kept, 0),
                if left.is_empty() { "" } else { "; left out " },
            );
            warnings.push(Warning::PointsChosen { reason });
        }
        Ok(())
    }
}

/// Of the classes that mean the same in every version.
fn meaning(class: u8) -> &'static str {
    match class {
        0 | 1 => " (unclassified)",
        GROUND => " (ground)",
        3..=5 => " (vegetation)",
        6 => " (building)",
        7 | 18 => " (noise)",
        9 => " (water)",
        _ => "",
    }
}
