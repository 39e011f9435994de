//! Branch and bound with Lagrangian bounds: first for the fewest products, then for the fewest
//! literals among covers of that size.

use super::chart::{Aim, Chart, Cost};
use super::product::Product;
use super::reduce;
use super::work::Work;

/// Far above the rounding of a bound, and far below the step of 1 between costs.
const ROUNDING: f64 = 1e-6;
/// Steps of subgradient ascent at the root, and at other nodes, which start from earlier prices.
const ASCENT_STEPS: [usize; 2] = [400, 40];
/// A node's reductions and copies, in passes over its chart.
const NODE_PASSES: usize = 30;

/// Replaces `cover` by any cheaper one that it finds. Returns whether none cheaper is left.
pub(super) fn prove(chart: &Chart, cover: &mut Vec<Product>, work: &mut Work) -> bool {
    [Aim::Products, Aim::Literals].into_iter().all(|aim| {
        let prices = vec![0.0; chart.minterms.len()];
        let mut search = Search { aim, minterms: &chart.minterms, prices, best: cover, work };
        let (rows, columns): (Vec<_>, Vec<_>) = (chart.rows().collect(), chart.columns().collect());
        search.explore(chart.part(&rows, &columns), Vec::new(), ASCENT_STEPS[0])
    })
}

struct Search<'a, 'w> {
    aim: Aim,
    /// Those of the root, in rising order.
    minterms: &'a [u32],
    /// The latest multiplier of each row of the root.
    prices: Vec<f64>,
    best: &'a mut Vec<Product>,
    work: &'a mut Work<'w>,
}

/// The covering rules relaxed, at the best prices found.
struct Relaxation {
    /// How far the bound lies below the dearest cover that would still be a gain.
    slack: f64,
    /// By column: its cost less the prices of its rows.
    reduced_costs: Vec<f64>,
    /// The reduced cost that a column displaces when it is forced in.
    margin: f64,
}

impl Search<'_, '_> {
    /// Tries every way to complete `taken`. Returns `false` if the work ran out.
    fn explore(&mut self, mut chart: Chart, mut taken: Vec<Product>, mut steps: usize) -> bool {
        while self.work.left() > 0 {
            self.work.spend(NODE_PASSES * chart.marks());
            let Some(core) = reduce::core(chart, &mut taken) else { return true };
            if core.rows().is_empty() {
                if Cost::of(&taken) < Cost::of(self.best) {
                    *self.best = taken;
                }
                return true;
            }
            let Some(relaxed) = self.relax(&core, Cost::of(&taken), steps) else { return true };
            steps = ASCENT_STEPS[1];
            let reduced_cost = |column: usize| relaxed.reduced_costs[column];
            let affordable =
                |&column: &usize| reduced_cost(column) - relaxed.margin <= relaxed.slack;
            let mut columns: Vec<_> = core.columns().filter(affordable).collect();
            if columns.len() == core.columns().len() {
                let hardest = core.rows().min_by_key(|&row| core.columns_of(row).len());
                let choices = hardest.into_iter().flat_map(|row| core.columns_of(row));
                let choice = choices.min_by(|&a, &b| reduced_cost(a).total_cmp(&reduced_cost(b)));
                let choice = choice.expect("a row of a core has columns");
                columns.remove(choice);
                let product = core.products[choice];
                let uncovered = |&row: &usize| !product.holds_at(core.minterms[row]);
                let rest = core.part(&core.rows().filter(uncovered).collect::<Vec<_>>(), &columns);
                if !self.explore(rest, [&taken[..], &[product]].concat(), steps) {
                    return false;
                }
            }
            chart = core.part(&core.rows().collect::<Vec<_>>(), &columns);
        }
        false
    }

    /// `None` if no cover of the chart, added to what is `spent`, can beat the best.
    fn relax(&mut self, chart: &Chart, spent: Cost, steps: usize) -> Option<Relaxation> {
        let best = Cost::of(self.best);
        let room = best.products.checked_sub(spent.products).filter(|&room| room > 0)?;
        let (to_beat, costs): (_, Vec<_>) = match self.aim {
            Aim::Products => (room as f64, vec![1.0; chart.columns().len()]),
            Aim::Literals => (
                best.literals.checked_sub(spent.literals)? as f64,
                chart.products.iter().map(|product| product.literals() as f64).collect(),
            ),
        };
        let place = |minterm: &u32| self.minterms.partition_point(|other| other < minterm);
        let places: Vec<_> = chart.minterms.iter().map(place).collect();
        let mut prices: Vec<_> = places.iter().map(|&place| self.prices[place]).collect();
        let mut tightest: Option<Relaxation> = None;
        let (mut pace, mut stalled) = (1.0, 0);
        let mut direction = vec![0.0; prices.len()];
        for _ in 0..steps {
            self.work.spend(2 * chart.marks() + 8 * costs.len());
            let earned = |column| chart.rows_of(column).map(|row| prices[row]).sum::<f64>();
            let reduced_costs: Vec<_> = chart.columns().map(|at| costs[at] - earned(at)).collect();
            let (chosen, margin) = self.choose(&reduced_costs, room);
            let bound =
                prices.iter().chain(chosen.iter().map(|&at| &reduced_costs[at])).sum::<f64>();
            let slack = to_beat - 1.0 + ROUNDING - bound;
            if tightest.as_ref().is_none_or(|tightest| slack < tightest.slack) {
                places.iter().zip(&prices).for_each(|(&place, &price)| self.prices[place] = price);
                (tightest, stalled) = (Some(Relaxation { slack, reduced_costs, margin }), 0);
            } else if stalled >= steps / 16 {
                (pace, stalled) = (pace * 0.6, 0);
            } else {
                stalled += 1;
            }
            if slack < 0.0 {
                return None;
            }
            ascend(chart, &chosen, &mut direction, &mut prices, pace * (to_beat - bound));
        }
        tightest
    }

    /// The columns of the cheapest relaxed solution, and the margin.
    fn choose(&self, reduced_costs: &[f64], room: usize) -> (Vec<usize>, f64) {
        let mut columns: Vec<_> = (0..reduced_costs.len()).collect();
        if self.aim == Aim::Products {
            columns.retain(|&column| reduced_costs[column] < 0.0);
            return (columns, 0.0);
        }
        // No cover is smaller than the best, so one that beats it has exactly `room` more columns.
        let last = room.min(columns.len()) - 1;
        let order =
            |a: &usize, b: &usize| reduced_costs[*a].total_cmp(&reduced_costs[*b]).then(a.cmp(b));
        let dearest = *columns.select_nth_unstable_by(last, order).1;
        // In the order of the chart, since the order of a sum must not depend on the selection's.
        let chosen = (0..columns.len()).filter(|column| order(column, &dearest).is_le());
        (chosen.collect(), reduced_costs[dearest])
    }
}

/// Raises the prices of uncovered rows and lowers those of rows covered twice, by Polyak's step
/// toward a bound that is higher by `gain`. Part of the last direction stays, against zigzags.
fn ascend(chart: &Chart, chosen: &[usize], direction: &mut [f64], prices: &mut [f64], gain: f64) {
    direction.iter_mut().for_each(|slope| *slope = 0.6 * *slope + 1.0);
    chosen.iter().flat_map(|&column| chart.rows_of(column)).for_each(|row| direction[row] -= 1.0);
    for (slope, _) in direction.iter_mut().zip(&*prices).filter(|&(_, &price)| price == 0.0) {
        *slope = slope.max(0.0);
    }
    let step = gain / direction.iter().map(|slope| slope * slope).sum::<f64>().max(1.0);
    for (price, slope) in prices.iter_mut().zip(&*direction) {
        *price = (*price + step * slope).max(0.0);
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::key::Key;
    use crate::logic::heuristic;
    use crate::logic::primes::primes;
    use crate::logic::table::TruthTable;

    /// A bound that cut off too much would go unseen behind a search that starts at the optimum.
    #[test]
    fn from_all_primes_the_proof_alone_reaches_what_the_local_search_finds() {
        let mut random = Key::new(1).seeder();
        for _ in 0..40 {
            let table = TruthTable::with_ones(7, (0..128).filter(|_| random.next_u32() >= 1 << 30));
            let (chart, mut cover) = (Chart::new(&table, primes(&table)), primes(&table));
            assert!(prove(&chart, &mut cover, &mut Work::new(1 << 32, &())));
            let ones = cover.iter().flat_map(|product| product.minterms(7));
            assert!(TruthTable::with_ones(7, ones) == table);
            let searched = heuristic::cover(&chart, &mut Work::new(1 << 20, &()));
            assert!(Cost::of(&cover) <= Cost::of(&searched));
        }
    }
}
