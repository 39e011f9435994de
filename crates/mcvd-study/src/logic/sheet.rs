//! What every format says of a circuit: its names, its signals and its size.

use mcvd::{Circuit, Code, Decoder, Product, SumOfProducts};

use super::names;

#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    Encoder,
    Decoder(Decoder),
}

#[derive(Debug)]
pub(super) struct Sheet {
    pub code: Code,
    pub part: Part,
    pub circuit: Circuit,
}

impl Sheet {
    /// What the code's identifiers start with.
    pub fn prefix(&self) -> String {
        names::identifier(&self.code.to_string())
    }

    /// Such as `mcvd_ckm_3_4_encode`. No two parts of a code share one.
    pub fn function(&self) -> String {
        match self.part {
            Part::Encoder => format!("{}_encode", self.prefix()),
            Part::Decoder(Decoder::Native) => format!("{}_decode", self.prefix()),
            Part::Decoder(decoder) => format!("{}_{decoder}_decode", self.prefix()),
        }
    }

    pub fn inputs(&self) -> Vec<String> {
        signals(self.by_part("u", "r"), self.circuit.inputs())
    }

    pub fn outputs(&self) -> Vec<String> {
        signals(self.by_part("c", "u"), self.circuit.outputs().len())
    }

    /// Each output's name and logic.
    pub fn equations(&self) -> impl Iterator<Item = (String, &SumOfProducts)> {
        self.outputs().into_iter().zip(self.circuit.outputs())
    }

    pub fn by_part<T>(&self, encoder: T, decoder: T) -> T {
        if matches!(self.part, Part::Encoder) { encoder } else { decoder }
    }

    /// For each input in order, the value that the product asks of it, if any.
    pub fn demands(&self, product: Product) -> impl Iterator<Item = Option<bool>> {
        let demand =
            move |bit| (product.mask() >> bit & 1 == 1).then(|| product.value() >> bit & 1 == 1);
        (0..self.circuit.inputs()).rev().map(demand)
    }

    /// The opening comment, each line after `mark`. `signals` says what goes in and comes out.
    pub fn heading(&self, mark: &str, signals: &str) -> Vec<String> {
        let part = match self.part {
            Part::Encoder => "Encoder".to_owned(),
            Part::Decoder(decoder) => format!("Decoder ({decoder})"),
        };
        let (name, gates) = (names::in_comment(&self.code.to_string()), self.circuit.gates());
        let lines = [
            format!("{part} of {name}, by mcvd {}", mcvd::VERSION),
            signals.to_owned(),
            format!(
                "gates: {} ({} NOT, {} AND, {} OR)",
                gates.total(),
                gates.not,
                gates.and,
                gates.or
            ),
            format!("literals: {}", self.circuit.literals()),
            format!("depth: {}", self.circuit.depth()),
            format!("minimal: {}", self.verdict()),
        ];
        lines.iter().map(|line| format!("{mark} {line}")).collect()
    }

    /// What the names of the signals stand for.
    pub fn legend(&self) -> &'static str {
        self.by_part(
            "From message bits u to codeword bits c; u1 comes first, and c1 is sent first.",
            "From received bits r to message bits u; r1 arrives first, and u1 comes first.",
        )
    }

    fn verdict(&self) -> String {
        let outputs = self.circuit.outputs();
        match outputs.iter().filter(|output| !output.is_minimal()).count() {
            0 => "proven, for each output as a sum of products".to_owned(),
            open => format!(
                "not proven for {open} of {} outputs; a smaller sum may exist",
                outputs.len()
            ),
        }
    }
}

fn signals(letter: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{letter}{number}")).collect()
}
