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
            let size = |code: &Code| (code.length(), code.message_bits());
            code.filter(|code| !code.has_state() && size(code) == (length, message_bits))
        };
        let shown: Vec<_> = fitting(paper_spec(length, message_bits)).into_iter().collect();
        let others = Code::families().iter().filter(|family| !family.pattern.starts_with("ckm:"));
        // A family may count in symbols of several bits.
        let symbols = (1..=message_bits)
            .filter(|&bits| length.is_multiple_of(bits) && message_bits.is_multiple_of(bits));
        let mut specs: Vec<String> = Vec::new();
        for family in others {
            let sized = |bits| members(family.pattern, length / bits, message_bits / bits);
            for spec in symbols.clone().flat_map(sized) {
                specs.extend((!specs.contains(&spec)).then_some(spec));
            }
        }
        Self { shown, competing: specs.into_iter().filter_map(fitting).collect() }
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

/// The example of each family with state, if it has the rate of this size.
pub(super) fn with_state(length: usize, message_bits: usize) -> Vec<Code> {
    let examples = Code::families().iter().filter_map(|family| family.example.parse::<Code>().ok());
    let has_rate = |code: &Code| code.message_bits() * length == message_bits * code.length();
    examples.filter(|code| code.has_state() && has_rate(code)).collect()
}

/// The specs of a family that may have this size. A parameter that the size does not settle takes
/// every value up to the length, and a family with several such is left out.
fn members(pattern: &str, length: usize, message_bits: usize) -> Vec<String> {
    let Some((name, parameters)) = pattern.split_once(':') else { return vec![pattern.to_owned()] };
    let settled = |parameter: &str| match parameter {
        "N" => Some(length),
        "K" => Some(message_bits),
        "S" => Some(1 << message_bits),
        _ => None,
    };
    let parameters: Vec<_> = parameters.split('[').take(1).flat_map(|it| it.split(',')).collect();
    let values = match parameters.iter().filter(|it| settled(it).is_none()).count() {
        0 => 1,
        1 => length,
        _ => 0,
    };
    let spec = |free: usize| {
        let values = parameters.iter().map(|it| settled(it).unwrap_or(free).to_string());
        format!("{name}:{}", values.collect::<Vec<_>>().join(","))
    };
    (1..=values).map(spec).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rivals_come_from_every_family_that_has_the_size() {
        let specs = |codes: Vec<Code>| codes.iter().map(Code::to_string).collect::<Vec<_>>();
        let found = specs(Rivals::of_size(20, 10).competing);
        for spec in ["isi-mtg:20,1024", "rlim:1,20,10", "rlim:2,20,10", "ldpc:20,10"] {
            assert_eq!(found.iter().filter(|it| *it == spec).count(), 1, "{spec} in {found:?}");
        }
        assert_eq!(specs(Rivals::of_size(10, 4).shown), ["ckm:4,5"]);
        assert!(specs(Rivals::of_size(1, 1).competing).contains(&"uncoded".to_owned()));
        assert!(specs(with_state(20, 10)).contains(&"conv:7,5".to_owned()));
        assert!(with_state(20, 9).is_empty());
    }
}
