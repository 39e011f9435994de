//! Splits weighted points into groups of near neighbours.

use std::collections::BinaryHeap;

struct Points<'a> {
    coordinates: &'a [f64],
    weights: &'a [f64],
}

impl Points<'_> {
    fn point(&self, index: u32) -> &[f64] {
        let dimensions = self.coordinates.len() / self.weights.len();
        &self.coordinates[index as usize * dimensions..][..dimensions]
    }

    /// How scattered the members are, and the two halves across their widest direction.
    fn halve(&self, members: &[u32]) -> (f64, [Vec<u32>; 2]) {
        let weight = |index: u32| self.weights[index as usize];
        let total: f64 = members.iter().map(|&index| weight(index)).sum();
        let mut centre = vec![0.0; self.point(0).len()];
        for &index in members {
            let share = weight(index) / total;
            centre
                .iter_mut()
                .zip(self.point(index))
                .for_each(|(centre, value)| *centre += share * value);
        }
        let along = |index: u32, direction: u32| -> f64 {
            let pairs = self.point(index).iter().zip(self.point(direction));
            pairs.zip(&centre).map(|((value, far), centre)| (value - centre) * (far - centre)).sum()
        };
        let (mut scatter, mut farthest) = (0.0, (0.0, members[0]));
        for &index in members {
            let square = along(index, index);
            scatter += weight(index) * square;
            if square > farthest.0 {
                farthest = (square, index);
            }
        }
        let (ahead, behind) = members.iter().partition(|&&index| along(index, farthest.1) > 0.0);
        (scatter, [ahead, behind])
    }
}

/// At most `most` groups of point indices. The most scattered group is halved first.
pub(super) fn group(coordinates: &[f64], weights: &[f64], most: usize) -> Vec<Vec<u32>> {
    let points = Points { coordinates, weights };
    let (mut whole, mut divisible) = (Vec::new(), BinaryHeap::new());
    let mut fresh = vec![(0..weights.len() as u32).collect::<Vec<_>>()];
    loop {
        for members in fresh.drain(..) {
            match points.halve(&members) {
                // The bits of a positive float sort as it does.
                (scatter, halves) if halves.iter().all(|half| !half.is_empty()) => {
                    divisible.push((scatter.to_bits(), halves));
                }
                _ => whole.push(members),
            }
        }
        if whole.len() + divisible.len() >= most {
            break;
        }
        let Some((_, halves)) = divisible.pop() else { break };
        fresh.extend(halves);
    }
    whole.extend(divisible.into_sorted_vec().into_iter().map(|(_, halves)| halves.concat()));
    whole
}
