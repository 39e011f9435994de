//! From truth tables to sums of products.

use std::collections::HashMap;

use rand::Rng;

use super::chart::Chart;
use super::primes::primes;
use super::product::Product;
use super::sum::SumOfProducts;
use super::table::TruthTable;
use super::work::Work;
use super::{exact, heuristic, reduce};
use crate::execution::monitor::Monitor;
use crate::key::Key;

/// The steps of local search for a whole circuit, and the most for each mark of a chart.
const SEARCH_STEPS: usize = 1_500_000_000;
const SEARCH_STEPS_PER_MARK: usize = 2_000;

/// Up to this many inputs a proof is expected, and gets the larger of the two allowances.
const EXACT_INPUTS: usize = 8;
const EXACT_PROOF_STEPS: usize = 4_000_000_000;
const OTHER_PROOF_STEPS: usize = 400_000_000;
/// No proof is tried on a block with more rows.
const PROVABLE_ROWS: usize = 1_000;

/// A chart with more marks is thinned, until each minterm has about `THINNED_CHOICES` primes.
const MOST_MARKS: usize = 1 << 22;
const THINNED_CHOICES: u32 = 8;

/// One sum for each table. Equal tables get equal sums.
pub(super) fn minimise(tables: &[TruthTable], monitor: &dyn Monitor) -> Vec<SumOfProducts> {
    let (mut places, mut distinct) = (HashMap::new(), Vec::new());
    for table in tables {
        places.entry(table).or_insert_with(|| {
            distinct.push(table);
            distinct.len() - 1
        });
    }
    let is_small = tables.iter().all(|table| table.inputs() <= EXACT_INPUTS);
    let mut search = Work::new(SEARCH_STEPS, monitor);
    let mut proof =
        Work::new(if is_small { EXACT_PROOF_STEPS } else { OTHER_PROOF_STEPS }, monitor);
    let mut sums = Vec::new();
    for table in &distinct {
        let waiting = distinct.len() - sums.len();
        // Few proofs are hard, so one may take more than its even share.
        sums.push(proof.lend(proof.left() / waiting.min(3), |proof| {
            search.lend(search.left() / waiting, |search| sum_of(table, search, proof))
        }));
        monitor.progress(0, sums.len() as f64 / distinct.len() as f64);
    }
    tables.iter().map(|table| sums[places[table]].clone()).collect()
}

fn sum_of(table: &TruthTable, search: &mut Work, proof: &mut Work) -> SumOfProducts {
    let inputs = table.inputs();
    let primes = primes(table);
    let marks: usize = primes.iter().map(|prime| 1 << (inputs - prime.literals())).sum();
    let mut is_minimal = marks <= MOST_MARKS;
    let chart = Chart::new(table, if is_minimal { primes } else { thinned(primes, inputs) });
    let mut products = Vec::new();
    let core = reduce::core(chart, &mut products).expect("a prime covers each minterm");
    let mut marks_left = core.marks();
    for block in core.blocks() {
        let steps = (search.left() / marks_left).min(SEARCH_STEPS_PER_MARK) * block.marks();
        marks_left -= block.marks();
        let mut cover = search.lend(steps, |search| heuristic::cover(&block, search));
        is_minimal &=
            block.rows().len() <= PROVABLE_ROWS && exact::prove(&block, &mut cover, proof);
        products.extend(cover);
    }
    let ones = products.iter().flat_map(|product| product.minterms(inputs));
    assert!(TruthTable::with_ones(inputs, ones) == *table, "a cover equals its table");
    SumOfProducts::new(products, is_minimal)
}

/// Keeps the primes, shortest first, that reach a minterm which has few so far.
fn thinned(mut primes: Vec<Product>, inputs: usize) -> Vec<Product> {
    // Neighbours in the list overlap heavily, so equals are taken in a scattered order.
    primes.sort_by_cached_key(|prime| {
        (prime.literals(), Key::new(prime.reading_order()).seeder().next_u64())
    });
    let mut choices = vec![0; 1 << inputs];
    primes.retain(|prime| {
        let is_wanted = prime.minterms(inputs).any(|at| choices[at as usize] < THINNED_CHOICES);
        if is_wanted {
            prime.minterms(inputs).for_each(|at| choices[at as usize] += 1);
        }
        is_wanted
    });
    primes
}
