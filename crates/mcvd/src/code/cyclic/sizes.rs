//! Which sizes name a `bch` or an `rs` code, and the roots of its generator.

use super::Cyclic;
use super::field::DEGREES;
use crate::code::scheme::Scheme;
use crate::code::spec::Spec;
use crate::error::{Result, refuse};

/// The most symbols in a word.
const LONGEST: usize = (1 << *DEGREES.end()) - 1;

/// The smallest m whose field has a place for each symbol.
fn least_degree(symbols: usize) -> usize {
    DEGREES.into_iter().find(|degree| symbols < 1 << degree).unwrap_or(*DEGREES.end())
}

/// The roots of the generators of one field's BCH codes, each as its logarithm.
struct BchRoots {
    /// In the order in which codes of rising t take them in.
    roots: Vec<usize>,
    /// By t − 1, how many of them the code has that corrects t errors: its parity bits.
    counts: Vec<usize>,
}

impl BchRoots {
    /// A binary polynomial that has a root also has its square.
    fn new(degree: usize) -> Self {
        let order = (1 << degree) - 1;
        let (mut roots, mut counts, mut is_root) = (Vec::new(), Vec::new(), vec![false; order]);
        for mut root in (1..order).step_by(2) {
            while !std::mem::replace(&mut is_root[root], true) {
                roots.push(root);
                root = 2 * root % order;
            }
            counts.push(roots.len());
        }
        Self { roots, counts }
    }
}

/// A length of 2^m − 1 names a code of that field. Any other is shortened from the smallest field
/// that has a code with as many parity bits.
pub(in crate::code) fn build_bch(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [length, message_bits] = spec.numbers()?;
    let least = least_degree(length);
    let most = if length == (1 << least) - 1 { least } else { *DEGREES.end() };
    if length <= LONGEST && (1..length).contains(&message_bits) {
        for degree in least..=most {
            let (BchRoots { roots, counts }, parity) =
                (BchRoots::new(degree), length - message_bits);
            if let Some(index) = counts.iter().rposition(|&count| count == parity) {
                let designed = 2 * (index + 1) + 1;
                return Ok(Box::new(Cyclic::new(degree, 1, length, &roots[..parity], designed)));
            }
        }
    }
    let length = length.clamp(DEGREES.start() + 1, LONGEST);
    let parities = BchRoots::new(least).counts.into_iter().filter(|&parity| parity < length);
    let sizes = parities.map(|parity| length - parity);
    let below = sizes.clone().find(|&size| size <= message_bits);
    let above = sizes.rev().find(|&size| size >= message_bits).filter(|&size| Some(size) != below);
    let nearest = [below, above].into_iter().flatten().map(|size| format!("bch:{length},{size}"));
    refuse!(
        "{spec} names no code: N is at most {LONGEST}, K at least 1, and N − K the degree of a BCH \
         generator; the nearest {} {}",
        if below.and(above).is_some() { "are" } else { "is" },
        nearest.collect::<Vec<_>>().join(" and ")
    )
}

pub(in crate::code) fn build_rs(spec: &Spec) -> Result<Box<dyn Scheme>> {
    let [symbols, message_symbols] = spec.numbers()?;
    if symbols > LONGEST || !(1..symbols).contains(&message_symbols) {
        let symbols = symbols.clamp(2, LONGEST);
        refuse!(
            "{spec} names no code: N and K count symbols, N up to {LONGEST} and K from 1 to N − 1; \
             the nearest is rs:{symbols},{}",
            message_symbols.clamp(1, symbols - 1)
        );
    }
    let (degree, roots) = (least_degree(symbols), Vec::from_iter(1..=symbols - message_symbols));
    Ok(Box::new(Cyclic::new(degree, degree, symbols, &roots, roots.len() + 1)))
}
