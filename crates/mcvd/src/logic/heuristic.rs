//! A good cover of a chart by local search. It holds a selection that is cheaper than the best
//! cover so far, and swaps columns until that covers too. Rows that stay uncovered gain weight,
//! which drives it out of local minima.

use std::cmp::Reverse;

use rand::Rng;

use super::chart::{Aim, Chart, Cost};
use super::product::Product;
use super::selection::Selection;
use super::work::Work;
use crate::key::Key;

/// The fixed part of the work of one move.
const MOVE_STEPS: usize = 40;

/// Spends all of `work`. With none, the cover is a greedy one. No product of it is redundant.
pub(super) fn cover(chart: &Chart, work: &mut Work) -> Vec<Product> {
    let mut columns = greedy(chart);
    for (aim, steps) in [(Aim::Products, work.left() / 8 * 7), (Aim::Literals, work.left())] {
        columns = work.lend(steps, |work| improve(chart, &columns, aim, work));
        columns = polish(chart, &columns);
    }
    columns.into_iter().map(|column| chart.products[column]).collect()
}

/// The rows with the fewest columns choose first.
fn greedy(chart: &Chart) -> Vec<usize> {
    let mut selection = Selection::empty(chart);
    let mut rows: Vec<_> = chart.rows().collect();
    rows.sort_by_key(|&row| chart.columns_of(row).len());
    for row in rows {
        if !selection.is_covered(row) {
            selection.toggle(strongest(chart, &selection, row, None));
        }
    }
    chart.columns().filter(|&column| selection.is_selected(column)).collect()
}

/// The column of an uncovered row that adds most, other than the one that has just left.
fn strongest(chart: &Chart, selection: &Selection, row: usize, left: Option<usize>) -> usize {
    let merit = |&column: &usize| {
        let lateness = (chart.products[column].literals(), selection.last_moved(column));
        (Some(column) != left, selection.score(column), Reverse(lateness))
    };
    chart.columns_of(row).max_by_key(merit).expect("a prime covers each minterm")
}

fn selection_of<'a>(chart: &'a Chart, columns: &[usize]) -> Selection<'a> {
    let mut selection = Selection::empty(chart);
    columns.iter().for_each(|&column| selection.toggle(column));
    selection
}

fn improve(chart: &Chart, start: &[usize], aim: Aim, work: &mut Work) -> Vec<usize> {
    let mut selection = selection_of(chart, start);
    let mut random = Key::new(0).seeder();
    let mut best = selection.cost();
    // Copying each better cover would cost more than finding it, so the moves since are noted.
    let mut moves_since_best: Vec<u32> = Vec::new();
    let (mut entered, mut left) = (None, None);
    while work.left() > 0 {
        let limit = if aim == Aim::Products { Cost { literals: 0, ..best } } else { best };
        let column = if selection.cost() >= limit {
            left = selection.weakest(entered.take());
            let Some(column) = left else { break };
            column
        } else {
            selection.stress_uncovered();
            let uncovered = selection.uncovered();
            let row = uncovered[random.next_u32() as usize % uncovered.len()];
            work.spend(2 * chart.columns_of(row).len());
            *entered.insert(strongest(chart, &selection, row, left))
        };
        selection.toggle(column);
        moves_since_best.push(column as u32);
        if selection.uncovered().is_empty() && selection.cost() <= best {
            best = selection.cost();
            moves_since_best.clear();
        }
        work.spend(MOVE_STEPS + selection.take_steps());
    }
    let mut in_best: Vec<_> = chart.columns().map(|column| selection.is_selected(column)).collect();
    moves_since_best.into_iter().for_each(|column| in_best[column as usize] ^= true);
    chart.columns().filter(|&column| in_best[column]).collect()
}

/// Espresso's reduce, expand and irredundant: each product shrinks to the minterms that need it,
/// and gives way to the shortest prime that contains those.
fn polish(chart: &Chart, start: &[usize]) -> Vec<usize> {
    let mut selection = selection_of(chart, start);
    let selected = |selection: &Selection| -> Vec<_> {
        chart.columns().filter(|&column| selection.is_selected(column)).collect()
    };
    loop {
        let before = selection.cost();
        for column in selected(&selection) {
            selection.toggle(column);
            let Some(&row) = selection.uncovered().first() else { continue };
            let needed = selection.score(column);
            let equals = chart.columns_of(row).filter(|&other| selection.score(other) == needed);
            let shortest = equals.min_by_key(|&at| (chart.products[at].literals(), at != column));
            selection.toggle(shortest.unwrap_or(column));
        }
        if selection.cost() == before {
            return selected(&selection);
        }
    }
}
