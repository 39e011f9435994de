//! The built-in codes that a designed one is set beside.

use crate::code::Code;

/// Codes that always stand beside the design, and codes of which only the best does.
pub(super) struct Rivals {
    pub shown: Vec<Code>,
    pub competing: Vec<Code>,
}

impl Rivals {
    /// The paper's code, and the other block codes of this size.
    pub fn of_size(length: usize, message_bits: usize) -> Self {
        let fitting = |spec: String| {
            let code = spec.parse::<Code>().ok();
            code.filter(|code| (code.length(), code.message_bits()) == (length, message_bits))
        };
        let plain = if length == 1 { "uncoded".to_owned() } else { format!("repetition:{length}") };
        let limited = (1..length).map(|gap| format!("rlim:{gap},{length},{message_bits}"));
        let mitigating = format!("isi-mtg:{length},{}", 1 << message_bits);
        let others = [plain, mitigating, format!("hamming:{length},{message_bits}")]
            .into_iter()
            .chain(limited);
        Self {
            shown: fitting(paper_spec(length, message_bits)).into_iter().collect(),
            competing: others.filter_map(fitting).collect(),
        }
    }

    /// A code in its own order; the paper's code both with and without its swap.
    pub fn of_permuted(code: &Code) -> Self {
        let swapped = paper_spec(code.length(), code.message_bits());
        let shown = match code.largest_parity_weight() {
            Some(_) => {
                [swapped.clone(), swapped + ",plain"].iter().flat_map(|spec| spec.parse()).collect()
            }
            None => vec![code.clone()],
        };
        Self { shown, competing: Vec::new() }
    }
}

fn paper_spec(length: usize, message_bits: usize) -> String {
    format!("ckm:{message_bits},{}", length.saturating_sub(message_bits + 1))
}
