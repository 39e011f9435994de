//! A table's columns by their places in the file, so that those of text can be read too.

use super::numbers::Numbers;

/// Lines, cells of a line and bytes of a cell in which a header may state something.
const PREAMBLE: usize = 200;

impl Numbers {
    /// The positions of the columns that hold only text.
    pub fn text_positions(&self) -> &[usize] {
        &self.body.texts
    }

    pub fn cell_at(&self, row: usize, position: usize) -> &str {
        self.grid.cell(self.body.rows.start + row, position)
    }

    pub fn cells_at(&self, position: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.height()).map(move |row| self.cell_at(row, position))
    }

    pub fn headings_at(&self, position: usize) -> impl Iterator<Item = &str> {
        self.body.headings(&self.grid, position).map(shortened)
    }

    /// What to call the column in a message.
    pub fn name_at(&self, position: usize) -> Option<&str> {
        self.body.name(&self.grid, position).map(shortened)
    }

    /// The cells of the comments, of the lines above the table, and of its first row.
    pub fn preamble(&self) -> Vec<Vec<String>> {
        let cells = |row: usize| {
            let cells = self.grid.cells(row).take(PREAMBLE).map(|cell| shortened(cell).to_owned());
            let cells: Vec<_> = cells.collect();
            if self.grid.spaced { vec![shortened(&cells.join(" ")).to_owned()] } else { cells }
        };
        let remarks =
            self.grid.remarks.iter().take(PREAMBLE).map(|it| vec![shortened(it).to_owned()]);
        remarks.chain((0..=self.body.rows.start).take(PREAMBLE).map(cells)).collect()
    }

    /// Whether it was put together from printed lines, so that an empty cell is no gap.
    pub fn is_log(&self) -> bool {
        self.grid.is_log
    }
}

fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(PREAMBLE)]
}
