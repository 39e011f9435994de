//! Finds the low point of a valley from few evaluations, which may be noisy.

use crate::channel::arrivals::Arrivals;

/// Ends of a bracket this close above its middle, in ln BER, make further narrowing pointless.
const FLAT: f64 = 0.2;
const MOST_EVALUATIONS: usize = 60;

/// Where to look.
#[derive(Clone, Copy)]
pub(crate) struct Domain {
    pub least: f64,
    pub most: f64,
    /// Points are multiples of 1 over this.
    pub per_unit: f64,
}

impl Domain {
    /// Whole thresholds for whole counts; otherwise steps of a few thousandths of a deviation.
    pub fn of_thresholds(arrivals: &Arrivals) -> Self {
        let spread = arrivals.spread_near(arrivals.level_at(0.5));
        let digits =
            if arrivals.is_whole() { 0 } else { (2 - libm::log10(spread).floor() as i32).max(0) };
        let noise = 4.0 * arrivals.noise_variance.sqrt();
        Self {
            least: -noise,
            most: arrivals.largest_mean() + 4.0 * spread,
            per_unit: 10f64.powi(digits),
        }
    }

    /// The least domain that holds both.
    pub fn joined(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            per_unit: self.per_unit.max(other.per_unit),
        }
    }

    pub fn snap(self, point: f64) -> f64 {
        (point.clamp(self.least, self.most) * self.per_unit).round() / self.per_unit + 0.0
    }
}

/// Remembers each evaluation of a cost, which is `None` once the search must end.
pub(crate) struct Valley<F> {
    domain: Domain,
    cost: F,
    /// In rising order of point.
    known: Vec<(f64, f64)>,
}

impl<F: FnMut(f64) -> Option<f64>> Valley<F> {
    pub fn new(domain: Domain, cost: F) -> Self {
        Self { domain, cost, known: Vec::new() }
    }

    /// Evaluates a point, and says whether it was new.
    fn visit(&mut self, point: f64) -> Option<bool> {
        let point = self.domain.snap(point);
        let Err(index) = self.known.binary_search_by(|(known, _)| known.total_cmp(&point)) else {
            return Some(false);
        };
        self.known.insert(index, (point, (self.cost)(point)?));
        Some(true)
    }

    /// The index of the lowest point; the middle one of a level stretch.
    fn lowest(&self) -> usize {
        let least = self.known.iter().map(|&(_, cost)| cost).fold(f64::INFINITY, f64::min);
        let first = self.known.iter().position(|&(_, cost)| cost == least).unwrap_or(0);
        first
            + self.known[first..]
                .iter()
                .take_while(|&&(_, cost)| cost == least)
                .count()
                .saturating_sub(1)
                / 2
    }

    /// Tries the `starts`, walks downhill from the best with growing steps, then narrows in.
    /// A `noisy` cost ends on a parabola through the bracket instead of on the lowest value seen.
    pub fn descend(mut self, starts: &[f64], step: f64, noisy: bool) -> f64 {
        let finished = self.narrow(starts, step.max(1.0 / self.domain.per_unit)).is_some();
        if self.known.is_empty() {
            return self.domain.snap(starts[starts.len() / 2]);
        }
        if finished && let Some(vertex) = self.vertex() {
            if noisy {
                return self.domain.snap(vertex);
            }
            self.visit(vertex);
        }
        self.known[self.lowest()].0
    }

    fn narrow(&mut self, starts: &[f64], mut step: f64) -> Option<()> {
        for &start in starts {
            self.visit(start)?;
        }
        while self.known.len() < MOST_EVALUATIONS {
            let lowest = self.lowest();
            let (point, cost) = self.known[lowest];
            let sides = [(-1.0, lowest.checked_sub(1)), (1.0, Some(lowest + 1))];
            let sides = sides.map(|(sign, index)| {
                (sign, index.and_then(|index| self.known.get(index).copied()))
            });
            let mut probes: Vec<_> = (sides.into_iter())
                .map(|(sign, side)| match side {
                    None => (f64::INFINITY, point + sign * step),
                    Some((other, other_cost)) => (other_cost - cost, 0.5 * (point + other)),
                })
                // A bracket of like costs may still hide a deep valley while it is wide.
                .filter(|&(rise, probe)| rise > FLAT || (probe - point).abs() > step)
                .collect();
            probes.sort_by(|first, second| {
                (second.1 - point).abs().total_cmp(&(first.1 - point).abs())
            });
            let mut moved = false;
            for (rise, probe) in probes {
                if self.visit(probe)? {
                    moved = true;
                    if rise == f64::INFINITY && self.known[self.lowest()].0 != point {
                        step *= 1.6;
                    }
                    break;
                }
            }
            if !moved {
                break;
            }
        }
        Some(())
    }

    /// The low point of the parabola through the lowest point and its neighbours.
    fn vertex(&self) -> Option<f64> {
        let lowest = self.lowest();
        let &[(left, high_left), (middle, low), (right, high_right)] =
            self.known.get(lowest.checked_sub(1)?..lowest + 2)?
        else {
            return None;
        };
        let (falling, rising) =
            ((high_left - low) / (middle - left), (high_right - low) / (right - middle));
        let vertex = 0.5 * (left + middle + (right - left) * falling / (falling + rising));
        vertex.is_finite().then_some(vertex)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_steep_valley_far_from_the_start() {
        let domain = Domain { least: 0.0, most: 1000.0, per_unit: 100.0 };
        let cost = |point: f64| Some(((point - 700.0) * 0.9).max((700.0 - point) * 0.3));
        let found = Valley::new(domain, cost).descend(&[100.0], 1.0, false);
        assert!(cost(found).unwrap() < FLAT, "{found}");
    }

    #[test]
    fn whole_points_end_on_the_best_one() {
        let domain = Domain { least: 0.0, most: 100.0, per_unit: 1.0 };
        let cost = |point: f64| Some(0.01 * (point - 57.3f64).powi(2));
        assert_eq!(Valley::new(domain, cost).descend(&[40.0], 3.0, false), 57.0);
    }
}
