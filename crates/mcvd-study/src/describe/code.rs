//! A code's parameters and words, and the list of families.

use std::io::{self, Write};

use mcvd::Code;
use serde::ser::Error as _;
use serde::{Serialize, Serializer};

use crate::error::Result;
use crate::output::{Cell, Format, Record, Table, write_stacked};

const MOST_LISTED: usize = 256;
const FIRST_LISTED: usize = 4;

/// The families of codes.
pub fn families() -> Table {
    let records = Code::families().iter().map(|family| {
        Record(vec![
            ("family", Cell::text(family.pattern)),
            ("example", Cell::text(family.example)),
            ("summary", Cell::text(family.summary)),
        ])
    });
    let note = "Your own code is file:PATH for its words, linear:PATH for its generator matrix, or \
                checks:PATH for its parity checks.";
    records.collect::<Table>().with_note(note.to_owned())
}

/// One code's parameters, and its words if they are wanted.
#[derive(Serialize)]
pub struct CodeSheet {
    #[serde(flatten)]
    parameters: Record,
    #[serde(skip_serializing_if = "Option::is_none")]
    words: Option<Words>,
}

/// A codebook can run to gigabytes, so its words are made as they are written.
struct Words(Code);

impl Words {
    fn texts(&self) -> io::Result<impl Iterator<Item = String>> {
        let text = |word: Vec<u8>| word.iter().map(|&bit| char::from(b'0' + bit)).collect();
        Ok(self.0.words().map_err(io::Error::other)?.map(text))
    }
}

impl Serialize for Words {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.texts().map_err(S::Error::custom)?)
    }
}

/// A long code's densities would bury the rest.
fn abridged(cell: &Cell) -> String {
    match cell {
        Cell::Numbers(numbers) if numbers.len() > MOST_LISTED => {
            let first = Cell::Numbers(numbers[..FIRST_LISTED].to_vec()).for_reading();
            format!("{first} ... (CSV and JSON give all {})", numbers.len())
        }
        cell => cell.for_reading(),
    }
}

impl CodeSheet {
    /// Refuses to list the words of a code that has too many.
    pub fn new(code: &Code, list_words: bool) -> Result<Self> {
        if list_words {
            drop(code.words()?);
        }
        let size = |value: Option<usize>| value.map_or(Cell::Empty, Cell::size);
        let parameters = Record(vec![
            ("code", Cell::text(code)),
            ("length", Cell::size(code.length())),
            ("message_bits", Cell::size(code.message_bits())),
            ("rate", Cell::Number(code.rate())),
            ("distance", Cell::size(code.distance())),
            ("distance_is_lower_bound", Cell::Switch(code.distance_is_lower_bound())),
            ("has_state", Cell::Switch(code.has_state())),
            ("mean_weight", Cell::Number(code.mean_weight())),
            ("largest_parity_weight", size(code.largest_parity_weight())),
            ("densities", Cell::Numbers(code.densities())),
        ]);
        let words = list_words.then(|| Words(code.clone()));
        Ok(Self { parameters, words })
    }

    /// Writes one row, or for reading one field a line.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Table | Format::WideTable => self.write_for_reading(out),
            Format::Csv => self.write_csv(out),
            Format::Json => {
                serde_json::to_writer_pretty(&mut *out, &[self])?;
                writeln!(out)
            }
        }
    }

    fn write_for_reading(&self, out: &mut dyn Write) -> io::Result<()> {
        let fields = self.parameters.0.iter().filter(|(_, cell)| *cell != Cell::Empty);
        let fields: Vec<_> = fields.map(|(name, cell)| (*name, abridged(cell))).collect();
        write_stacked(&fields, out)?;
        if let Some(words) = &self.words {
            let bits = words.0.message_bits();
            let width = bits.max("message".len());
            writeln!(out, "\n{:<width$}  word", "message")?;
            for (message, word) in words.texts()?.enumerate() {
                writeln!(out, "{:<width$}  {word}", format!("{message:0bits$b}"))?;
            }
        }
        Ok(())
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut record = self.parameters.clone();
        let Some(words) = &self.words else {
            return Table::from_iter([record]).write(Format::Csv, out);
        };
        // The words need no quotes, so they can be poured into an empty last field.
        record.0.push(("words", Cell::Empty));
        out.write_all(Table::from_iter([record]).to_csv()?.trim_ascii_end())?;
        for (message, word) in words.texts()?.enumerate() {
            write!(out, "{}{word}", if message == 0 { "" } else { " " })?;
        }
        writeln!(out)
    }
}
