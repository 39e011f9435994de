//! Curves that stand one below another, each under a header of its own, as Engauge exports them.

use super::cell::{Kind, kind};
use super::fault::Reading;
use super::grid::{Expected, Grid};

/// Such blocks as one table, with each row's curve in a third column. Any other grid stays as it is.
pub(super) fn joined(mut grid: Grid, expected: Expected) -> Reading<Grid> {
    let is_header = |row: usize| grid.cells(row).map(kind).eq([Kind::Text; 2]);
    let is_point = |row: usize| row < grid.height() && kind(grid.cell(row, 0)) == Kind::Value;
    let headers: Vec<_> =
        (0..grid.height()).filter(|&row| is_header(row) && is_point(row + 1)).collect();
    let [first, _, ..] = headers[..] else { return Ok(grid) };
    if headers.iter().any(|&row| grid.cell(row, 0) != grid.cell(first, 0))
        || (first..grid.height()).any(|row| grid.width(row) > 2)
    {
        return Ok(grid);
    }
    let (mut table, mut curve) = (Grid::new(expected), "");
    for row in 0..grid.height() {
        let mut cells: Vec<_> = grid.cells(row).collect();
        if headers.binary_search(&row).is_ok() {
            curve = cells[1];
            cells = if row == first { vec![cells[0], "ber", "curve"] } else { Vec::new() };
        } else if row > first && is_point(row) {
            cells.resize(2, "");
            cells.push(curve);
        }
        cells.into_iter().try_for_each(|cell| table.push(cell))?;
        table.end_row(grid.line(row))?;
    }
    table.strays = std::mem::take(&mut grid.strays);
    Ok(table)
}
