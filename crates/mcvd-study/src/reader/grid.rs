//! Rows of text cells, packed: what every format is read into.

use std::fmt::Write;

use super::cell::{Kind, bare, kind};
use super::fault::{Fault, MOST_BYTES, MOST_CELL_BYTES, MOST_CELLS, Reading};

/// Rows of titles and notes that may come on top of a table at its limit.
const SPARE_ROWS: usize = 1000;

const LONGEST_FLOAT: usize = "-1.2345678901234567e-308".len();

/// What a table is read for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expected {
    /// What it holds, in the plural.
    pub things: &'static str,
    /// The most of them. A file with far more rows or columns is not read to its end.
    pub most: usize,
    /// Whether a line such as `0,25` is one number rather than two.
    pub lone_comma_is_decimal: bool,
}

impl Expected {
    pub(super) fn check_roughly(&self, count: usize) -> Reading<()> {
        if count > self.most.saturating_add(SPARE_ROWS) { Err(self.past_limit()) } else { Ok(()) }
    }

    pub(super) fn past_limit(&self) -> Fault {
        Fault::new(format!("the table is past the limit of {} {}", self.most, self.things))
    }
}

/// Rows that were left out: their number, and the line and text of the first few.
#[derive(Default)]
pub(super) struct Strays {
    pub count: usize,
    pub first: Vec<(usize, String)>,
}

impl Strays {
    const MOST_KEPT: usize = 3;

    pub fn add(&mut self, line: usize, text: impl FnOnce() -> String) {
        self.count += 1;
        if self.first.len() < Self::MOST_KEPT {
            self.first.push((line, text()));
        }
    }

    pub fn append(&mut self, other: &Self) {
        self.count += other.count;
        self.first.extend_from_slice(&other.first);
        self.first.sort();
        self.first.truncate(Self::MOST_KEPT);
    }
}

struct RowEnd {
    line: u32,
    cell: u32,
}

/// Empty rows, and the empty cells that end a row, are left out.
pub(super) struct Grid {
    /// Whether white space parts the cells, so that a missing one shifts the others.
    pub spaced: bool,
    /// The cells that a wider gap than usual precedes in every such line of digits.
    pub wide_gaps: Option<Vec<usize>>,
    /// Whether it was put together from printed lines, so that an empty cell is no gap.
    pub is_log: bool,
    /// The lines that read `""`, which is how pandas writes a gap in a single column.
    pub quoted_gaps: Vec<u32>,
    /// The lines of a text file that open with `#`, without it, or that precede a log.
    pub remarks: Vec<String>,
    /// The lines that hold only a comment, which are no empty rows.
    pub comment_lines: Vec<u32>,
    /// Rows of the file that are not in the grid.
    pub strays: Strays,
    expected: Expected,
    text: String,
    cell_ends: Vec<u32>,
    rows: Vec<RowEnd>,
    /// Empty cells that are stored only if a full one follows.
    waiting: usize,
}

impl Grid {
    pub fn new(expected: Expected) -> Self {
        let (spaced, quoted_gaps, remarks, comment_lines) = Default::default();
        let (text, cell_ends, rows, waiting) = Default::default();
        Self {
            spaced,
            wide_gaps: None,
            is_log: false,
            quoted_gaps,
            remarks,
            comment_lines,
            strays: Strays::default(),
            expected,
            text,
            cell_ends,
            rows,
            waiting,
        }
    }

    /// Growing by doubling could take twice the room. If there is none, a later cell says so.
    pub fn reserve(&mut self, bytes: usize) {
        self.text.try_reserve_exact(bytes).ok();
    }

    pub fn push(&mut self, cell: &str) -> Reading<()> {
        let is_bare = cell.bytes().all(|byte| byte.is_ascii_digit());
        match if is_bare { cell } else { bare(cell) } {
            "" => self.skip(1),
            cell => {
                self.make_room(cell.len())?;
                self.text.push_str(cell);
                self.cell_ends.push(self.text.len() as u32);
            }
        }
        Ok(())
    }

    /// Any number but 0 and 1 keeps a point or an exponent, so 101 is not taken for three bits.
    pub fn push_number(&mut self, value: f64) -> Reading<()> {
        if value == 0.0 || value == 1.0 {
            return self.push(if value == 0.0 { "0" } else { "1" });
        }
        self.make_room(LONGEST_FLOAT)?;
        write!(self.text, "{value:?}").expect("a string takes any text");
        self.cell_ends.push(self.text.len() as u32);
        Ok(())
    }

    pub fn skip(&mut self, empty_cells: usize) {
        self.waiting += empty_cells;
    }

    /// The limit on bytes, applied to the table as CSV, also keeps every offset within 32 bits.
    fn make_room(&mut self, bytes: usize) -> Reading<()> {
        let cells = self.cell_ends.len() + self.waiting;
        self.expected.check_roughly(cells - self.first_cell(self.rows.len()))?;
        if (self.text.len() + bytes + cells) as u64 > MOST_BYTES {
            return Err(Fault::too_large_unpacked());
        }
        if cells >= MOST_CELLS {
            return Err(Fault::too_many_cells());
        }
        if bytes > MOST_CELL_BYTES {
            return Err(Fault::new("a cell is past the limit of 128 MiB"));
        }
        // Capacities that are powers of two never pass the limit on cells.
        let more_cells = (cells + 1).next_power_of_two() - self.cell_ends.len();
        (self.text.try_reserve(bytes).and(self.cell_ends.try_reserve_exact(more_cells)))
            .map_err(|_| Fault::new("the table does not fit in the memory; keep a part of it"))?;
        self.cell_ends.resize(cells, self.text.len() as u32);
        self.waiting = 0;
        Ok(())
    }

    pub fn end_row(&mut self, line: usize) -> Reading<()> {
        self.waiting = 0;
        if self.cell_ends.len() > self.first_cell(self.rows.len()) {
            self.rows.push(RowEnd { line: line as u32, cell: self.cell_ends.len() as u32 });
        }
        self.expected.check_roughly(self.rows.len())
    }

    /// Makes strays of the rows that `is_stray`, and counts them.
    pub fn take_out(&mut self, is_stray: impl Fn(usize) -> bool) -> usize {
        let (height, mut strays) = (self.height(), std::mem::take(&mut self.strays));
        let mut taken = Strays::default();
        for row in (0..height).filter(|&row| is_stray(row)) {
            taken.add(self.line(row), || self.shown(row));
        }
        strays.append(&taken);
        self.strays = strays;
        if taken.count == 0 {
            return 0;
        }
        let mut text = std::mem::take(&mut self.text).into_bytes();
        // Each pair is where the next row is read, and where it is written.
        let (mut rows, mut cells, mut bytes) = (0, (0, 0), (0, 0));
        for row in 0..height {
            let RowEnd { line, cell: last_cell } = self.rows[row];
            let last_byte = self.cell_ends[last_cell as usize - 1] as usize;
            if !is_stray(row) {
                text.copy_within(bytes.0..last_byte, bytes.1);
                for cell in cells.0..last_cell as usize {
                    self.cell_ends[cells.1] = self.cell_ends[cell] - (bytes.0 - bytes.1) as u32;
                    cells.1 += 1;
                }
                bytes.1 += last_byte - bytes.0;
                self.rows[rows] = RowEnd { line, cell: cells.1 as u32 };
                rows += 1;
            }
            (cells.0, bytes.0) = (last_cell as usize, last_byte);
        }
        text.truncate(bytes.1);
        self.text = String::from_utf8(text).expect("whole cells were moved");
        self.cell_ends.truncate(cells.1);
        self.rows.truncate(rows);
        taken.count
    }

    /// For a piece of a text: gives each line its number in the whole.
    pub fn renumber(&mut self, in_whole: impl Fn(usize) -> usize) {
        let rows = self.rows.iter_mut().map(|row| &mut row.line);
        for line in rows.chain(&mut self.quoted_gaps).chain(&mut self.comment_lines) {
            *line = u32::try_from(in_whole(*line as usize)).unwrap_or(u32::MAX);
        }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows[row].cell as usize - self.first_cell(row)
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    /// Empty past the end of the row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let index = self.first_cell(row) + column;
        let start = index.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        &self.text[start as usize..self.cell_ends[index] as usize]
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// The start of a row, for a message.
    pub fn shown(&self, row: usize) -> String {
        let cells = self.cells(row).filter(|cell| !cell.is_empty());
        cells.flat_map(|cell| " ".chars().chain(cell.chars())).skip(1).take(80).collect()
    }

    /// Whether more than one cell is a value: a lone one is a parameter or a note.
    pub fn holds_table(&self) -> bool {
        let cells = (0..self.height()).flat_map(|row| self.cells(row));
        cells.filter(|cell| kind(cell) == Kind::Value).nth(1).is_some()
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].cell as usize)
    }
}
