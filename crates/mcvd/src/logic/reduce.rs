//! The classic reductions of a chart. Each keeps at least one cheapest cover.

use super::chart::Chart;
use super::product::Product;

/// A chart can shed a little in each of very many rounds. Stopping early loses no cover.
const MOST_ROUNDS: usize = 24;

/// Moves essential products to `taken`, strikes what is dominated, and returns the cyclic core
/// that is left, or `None` if a row has no column.
pub(super) fn core(mut chart: Chart, taken: &mut Vec<Product>) -> Option<Chart> {
    if chart.rows().any(|row| chart.columns_of(row).len() == 0) {
        return None;
    }
    for _ in 0..MOST_ROUNDS {
        let mut open = vec![true; chart.rows().len()];
        take_essentials(&chart, &mut open, taken);
        strike_implied_rows(&chart, &mut open);
        let columns = undominated_columns(&chart, &open);
        let rows: Vec<_> = chart.rows().filter(|&row| open[row]).collect();
        if (rows.len(), columns.len()) == (chart.rows().len(), chart.columns().len()) {
            break;
        }
        chart = chart.part(&rows, &columns);
    }
    Some(chart)
}

fn take_essentials(chart: &Chart, open: &mut [bool], taken: &mut Vec<Product>) {
    for row in chart.rows() {
        let mut columns = chart.columns_of(row);
        if let (true, Some(only), None) = (open[row], columns.next(), columns.next()) {
            taken.push(chart.products[only]);
            chart.rows_of(only).for_each(|covered| open[covered] = false);
        }
    }
}

/// A minterm that lies in all the products of another is covered whenever that one is.
fn strike_implied_rows(chart: &Chart, open: &mut [bool]) {
    for row in chart.rows() {
        if !open[row] {
            continue;
        }
        let products = chart.columns_of(row).map(|column| chart.products[column]);
        let shared = products.fold(Product::new(0, 0), Product::and);
        let shortest = chart.columns_of(row).min_by_key(|&column| chart.rows_of(column).len());
        for other in shortest.into_iter().flat_map(|column| chart.rows_of(column)) {
            open[other] &= other == row || !shared.holds_at(chart.minterms[other]);
        }
    }
}

/// A column is dominated by one that covers all its open rows with no more literals.
fn undominated_columns(chart: &Chart, open: &[bool]) -> Vec<usize> {
    let mut kept = vec![true; chart.columns().len()];
    for column in chart.columns() {
        let rows = chart.rows_of(column).filter(|&row| open[row]);
        let Some(shortest) = rows.clone().min_by_key(|&row| chart.columns_of(row).len()) else {
            kept[column] = false;
            continue;
        };
        let start = Product::new(u32::MAX, chart.minterms[shortest]);
        let needed = rows.fold(start, |needed, row| needed.widened_to(chart.minterms[row]));
        let literals = chart.products[column].literals();
        kept[column] = !chart.columns_of(shortest).any(|other| {
            let rival = chart.products[other];
            rival.contains(needed) && other != column && kept[other] && rival.literals() <= literals
        });
    }
    chart.columns().filter(|&column| kept[column]).collect()
}
