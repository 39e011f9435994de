//! Minimised two-level logic for a block code's encoder and decoder.
//!
//! Each output is a covering problem over the prime implicants of its truth table. Reductions
//! shrink it, a local search finds a good cover, and branch and bound proves or improves that.

mod chart;
mod exact;
mod heuristic;
mod minimise;
mod primes;
mod product;
mod ranking;
mod reduce;
mod selection;
mod sum;
mod table;
mod work;

use std::collections::HashSet;

use self::minimise::minimise;
pub use self::product::Product;
pub use self::sum::SumOfProducts;
use self::table::TruthTable;
use crate::code::{Code, Decoder};
use crate::error::{Result, require};
use crate::execution::monitor::Monitor;
use crate::limits::{LOGIC_INPUTS, LOGIC_TABLE_BITS};

/// The encoder or the decoder of a block code, as a sum of products for each output. Inputs and
/// outputs are in the order of [`Code::encode`] and [`Code::decode`].
///
/// The effort is bounded in steps, so a code gives the same circuit on every machine. A monitor
/// that interrupts the work gets a correct circuit, which may be larger.
///
/// ```
/// let circuit = mcvd::Circuit::encoder(&"ckm:3,4,plain".parse()?, &())?;
/// let parity = &circuit.outputs()[3..7];
/// assert_eq!(parity.iter().map(|output| output.literals()).sum::<usize>(), 22);
/// assert!(circuit.is_minimal());
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Circuit {
    inputs: usize,
    outputs: Vec<SumOfProducts>,
}

/// The gates of a [`Circuit`]. AND and OR gates take any number of inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gates {
    /// One for each input that is used inverted.
    pub not: usize,
    /// One for each distinct product of two or more literals.
    pub and: usize,
    /// One for each distinct sum of two or more products.
    pub or: usize,
}

impl Gates {
    /// The gates of all kinds.
    pub fn total(self) -> usize {
        self.not + self.and + self.or
    }
}

impl Circuit {
    /// From the bits of a message to those of its word.
    pub fn encoder(code: &Code, monitor: &dyn Monitor) -> Result<Self> {
        let (inputs, outputs) = (code.message_bits(), code.length());
        check_size(code, "encoder", inputs, outputs)?;
        let mut encoder = code.encoder();
        let tables =
            TruthTable::of_each_output(inputs, outputs, |from, to| encoder.push(from, to))?;
        Ok(Self { inputs, outputs: minimise(&tables, monitor) })
    }

    /// From the bits of any received word to those of its message.
    pub fn decoder(code: &Code, decoder: Decoder, monitor: &dyn Monitor) -> Result<Self> {
        let (inputs, outputs) = (code.length(), code.message_bits());
        check_size(code, "decoder", inputs, outputs)?;
        let mut decoder = code.decoder(decoder)?;
        let tables =
            TruthTable::of_each_output(inputs, outputs, |from, to| decoder.push(from, to))?;
        Ok(Self { inputs, outputs: minimise(&tables, monitor) })
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The logic of each output.
    pub fn outputs(&self) -> &[SumOfProducts] {
        &self.outputs
    }

    /// Its gates. One that several outputs need counts once.
    pub fn gates(&self) -> Gates {
        let sums: HashSet<_> = self.outputs.iter().map(SumOfProducts::products).collect();
        let products: HashSet<_> = sums.iter().copied().flatten().collect();
        let inverted =
            products.iter().fold(0, |all, product| all | product.mask() ^ product.value());
        Gates {
            not: inverted.count_ones() as usize,
            and: products.iter().filter(|product| product.literals() > 1).count(),
            or: sums.iter().filter(|sum| sum.len() > 1).count(),
        }
    }

    /// The literals of all outputs, as their equations are written: a wire has one.
    pub fn literals(&self) -> usize {
        self.outputs.iter().map(SumOfProducts::literals).sum()
    }

    /// The gates on the longest path from an input to an output, a NOT included: at most 3.
    pub fn depth(&self) -> usize {
        self.outputs.iter().map(SumOfProducts::depth).max().unwrap_or(0)
    }

    /// Whether each output, on its own, [is proven minimal](SumOfProducts::is_minimal).
    pub fn is_minimal(&self) -> bool {
        self.outputs.iter().all(SumOfProducts::is_minimal)
    }
}

fn check_size(code: &Code, part: &str, inputs: usize, outputs: usize) -> Result<()> {
    require!(
        !code.has_state(),
        "{code} has memory between words, so its {part} is no function of one word; logic takes \
         a block code, such as ckm:3,4"
    );
    require!(
        inputs <= LOGIC_INPUTS,
        "the {part} of {code} has {inputs} inputs, and the limit for logic is {LOGIC_INPUTS}; \
         choose a smaller code"
    );
    require!(
        outputs << inputs <= LOGIC_TABLE_BITS,
        "the {part} of {code} has {outputs} outputs, and with {inputs} inputs the limit for logic \
         is {}; choose a shorter code",
        LOGIC_TABLE_BITS >> inputs
    );
    Ok(())
}
