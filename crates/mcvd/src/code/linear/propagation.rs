//! Belief propagation: Gallager's sum-product algorithm, with all checks updated at once.
//!
//! A bit's total odds T are the channel's times the odds m that each of its checks sent. It tells
//! a check T / m, as the difference δ = P(0) − P(1) = (m − T) / (m + T). The check answers each
//! bit with m = (1 − Δ) / (1 + Δ), for the product Δ of the other bits' δ.
//!
//! Checks and bits are sorted by weight, and sixteen of either are updated side by side.

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::checks::Checks;
use crate::code::soft::{LEAST_ODDS, MOST_ODDS};
use crate::lanes::{LANES, Line, Real};

/// The largest Δ below 1. It keeps a check's log-likelihood ratio within 17.3.
const SUREST: f32 = 1.0 - f32::EPSILON / 2.0;

/// Lists in groups of sixteen. The lighter lists of a group are filled up with a neutral entry.
struct Side {
    /// The longest list of each group.
    weights: Vec<usize>,
    /// By group and place in the list.
    entries: Vec<[u32; LANES]>,
}

impl Side {
    fn new(lists: &[&Vec<u32>], neutral: usize) -> Self {
        let (mut weights, mut entries) = (Vec::new(), Vec::new());
        for group in lists.chunks(LANES) {
            let weight = group.iter().map(|list| list.len()).max().unwrap_or(0);
            let entry = |lane: usize, place: usize| group.get(lane)?.get(place).copied();
            let line = |at| std::array::from_fn(|lane| entry(lane, at).unwrap_or(neutral as u32));
            entries.extend((0..weight).map(line));
            weights.push(weight);
        }
        Self { weights, entries }
    }
}

/// The Tanner graph.
pub(super) struct Graph {
    /// Each position's place among the sorted bits.
    places: Vec<u32>,
    /// The places of each check's bits, and the edges of each bit.
    checks: Side,
    bits: Side,
}

impl Graph {
    pub fn new(checks: &Checks) -> Self {
        let columns = checks.columns();
        let mut order: Vec<_> = (0..checks.length).collect();
        order.sort_by_key(|&position| columns[position].len());
        let mut places = vec![0; checks.length];
        (0..).zip(order).for_each(|(place, position)| places[position] = place);
        let placed = |row: &Vec<u32>| row.iter().map(|&at| places[at as usize]).collect();
        let mut rows: Vec<Vec<u32>> = checks.rows.iter().map(placed).collect();
        rows.sort_by_key(Vec::len);
        let known_zero = checks.length.next_multiple_of(LANES);
        let of_checks = Side::new(&rows.iter().collect::<Vec<_>>(), known_zero);
        let mut edges = vec![Vec::new(); checks.length];
        for (edge, &place) in (0..).zip(of_checks.entries.as_flattened()) {
            edges.get_mut(place as usize).into_iter().for_each(|edges| edges.push(edge));
        }
        let bits = Side::new(&edges.iter().collect::<Vec<_>>(), of_checks.entries.len() * LANES);
        Self { places, checks: of_checks, bits }
    }
}

pub(super) struct Propagation<'a> {
    graph: &'a Graph,
    level: Level,
    /// By place: the channel's odds, the product of the checks', and the total.
    channel: Vec<f32>,
    extrinsic: Vec<f32>,
    totals: Vec<f32>,
    /// By edge, the odds that the check sent.
    sent: Vec<f32>,
    /// For each edge of a group: its δ, and the product of those before it.
    differences: Vec<[Line; 2]>,
    is_fresh: bool,
}

/// `values` are a power of two, so that no look-up needs a test.
#[inline(always)]
fn gather<S: Simd>(simd: S, values: &[f32], indices: &[u32; LANES]) -> f32x16<S> {
    let last = values.len() - 1;
    let (values, mut lanes) = (&values[..=last], [0.0; LANES]);
    for (lane, &index) in lanes.iter_mut().zip(indices) {
        *lane = values[index as usize & last];
    }
    f32x16::load_array(simd, lanes)
}

impl<'a> Propagation<'a> {
    pub fn new(graph: &'a Graph, level: Level) -> Self {
        let places = graph.bits.weights.len() * LANES;
        let heaviest = graph.checks.weights.last().copied().unwrap_or(0);
        Self {
            graph,
            level,
            channel: vec![1.0; places],
            extrinsic: vec![1.0; places],
            totals: vec![0.0; (places + 1).next_power_of_two()],
            sent: vec![1.0; (graph.checks.entries.len() * LANES + 1).next_power_of_two()],
            differences: vec![Default::default(); heaviest],
            is_fresh: true,
        }
    }

    pub fn restart(&mut self) {
        self.sent[..self.graph.checks.entries.len() * LANES].fill(1.0);
        self.is_fresh = true;
    }

    /// Goes on from where it was, with new odds from the channel. Returns whether all checks hold.
    pub fn run(&mut self, channel: &[f32], passes: usize) -> bool {
        for (&place, &odds) in self.graph.places.iter().zip(channel) {
            self.channel[place as usize] = odds;
        }
        if std::mem::take(&mut self.is_fresh) {
            self.extrinsic.fill(1.0);
        }
        let factors = self.channel.iter().zip(&self.extrinsic);
        for (total, (channel, extrinsic)) in self.totals.iter_mut().zip(factors) {
            *total = (channel * extrinsic).within(LEAST_ODDS, MOST_ODDS);
        }
        dispatch!(self.level, simd => {
            for _ in 0..passes {
                if self.update_checks(simd) {
                    return true;
                }
                self.update_bits(simd);
            }
            false
        })
    }

    /// Returns whether the bits' likelier values met every check.
    #[inline(always)]
    fn update_checks<S: Simd>(&mut self, simd: S) -> bool {
        let Side { weights, entries } = &self.graph.checks;
        let (mut entries, mut sent) = (&entries[..], self.sent.as_chunks_mut::<LANES>().0);
        let (one, mut failed) = (f32x16::splat(simd, 1.0), 0);
        for &weight in weights {
            let (own_entries, own_sent);
            (own_entries, entries) = entries.split_at(weight);
            (own_sent, sent) = sent.split_at_mut(weight);
            let (differences, mut product, mut parities) =
                (&mut self.differences[..weight], one, 0);
            for ((places, sent), kept) in own_entries.iter().zip(&*own_sent).zip(&mut *differences)
            {
                let (total, sent) =
                    (gather(simd, &self.totals, places), f32x16::load_array_ref(simd, sent));
                parities ^= total.simd_gt(one).to_bitmask();
                let difference = (sent - total) / (sent + total);
                *kept = [Line::of(difference), Line::of(product)];
                product *= difference;
            }
            failed |= parities;
            product = one;
            for (sent, [difference, before]) in own_sent.iter_mut().zip(&*differences).rev() {
                let others = (before.load(simd) * product).within(-SUREST, SUREST);
                ((one - others) / (one + others)).store_array(sent);
                product *= difference.load(simd);
            }
        }
        failed == 0
    }

    #[inline(always)]
    fn update_bits<S: Simd>(&mut self, simd: S) {
        let Side { weights, entries } = &self.graph.bits;
        let mut entries = entries.iter();
        let outputs =
            self.extrinsic.as_chunks_mut().0.iter_mut().zip(self.totals.as_chunks_mut().0);
        let inputs = weights.iter().zip(self.channel.as_chunks().0);
        for ((&weight, channel), (extrinsic, total)) in inputs.zip(outputs) {
            let mut product = f32x16::splat(simd, 1.0);
            for edges in entries.by_ref().take(weight) {
                product = (product * gather(simd, &self.sent, edges)).within(LEAST_ODDS, MOST_ODDS);
            }
            product.store_array(extrinsic);
            let channel = f32x16::load_array_ref(simd, channel);
            (product * channel).within(LEAST_ODDS, MOST_ODDS).store_array(total);
        }
    }

    #[inline]
    pub fn bit(&self, position: usize) -> bool {
        self.totals[self.graph.places[position] as usize] > 1.0
    }

    /// The odds that the checks give each position. Those of a valid word are certain.
    pub fn extrinsic(&self, is_valid: bool, odds: &mut [f32]) {
        for (position, (odds, &place)) in odds.iter_mut().zip(&self.graph.places).enumerate() {
            *odds = match is_valid {
                true if self.bit(position) => MOST_ODDS,
                true => LEAST_ODDS,
                false => self.extrinsic[place as usize],
            };
        }
    }
}
