//! Bounded-distance decoding: the wrong symbols of a word, from its syndromes.
//!
//! Errors of values Yₗ at the powers x^pₗ give the syndromes Sⱼ = Σ Yₗ Xₗʲ, where Xₗ = α^pₗ. The
//! Berlekamp–Massey algorithm finds the locator Λ(x) = Π (1 − Xₗ x) as their shortest recurrence,
//! Chien's search finds its roots, and Forney's formula gives Yₗ = Ω(1/Xₗ) / Λ′(1/Xₗ), where
//! Ω = Λ · Σ Sⱼ x^(j−1), cut below the degree of Λ.

use super::field::{Element, Field};

/// The power and the value of each error in a word of `symbols` symbols, given S₁, S₂, …. `None`
/// unless there is a codeword within half as many symbols as there are syndromes.
pub(super) fn find(
    field: &Field,
    syndromes: &[Element],
    symbols: usize,
) -> Option<Vec<(usize, Element)>> {
    let (locator, order) = (locator(field, syndromes)?, field.order());
    let errors = locator.len() - 1;
    let mut values = vec![0; symbols];
    for (degree, &coefficient) in locator.iter().enumerate() {
        field.add_progression(&mut values, coefficient, (order - degree) % order);
    }
    let powers: Vec<_> = (0..symbols).filter(|&power| values[power] == 0).collect();
    if powers.len() < errors {
        return None;
    }
    let evaluator: Vec<_> =
        (0..errors).map(|at| product_at(field, &locator, syndromes, at)).collect();
    let derivative: Vec<_> =
        (1..=errors).map(|at| if at % 2 == 1 { locator[at] } else { 0 }).collect();
    let error = |power: usize| {
        let horner = |sum, &coefficient: &Element| {
            field.product(sum, field.power(order - power)) ^ coefficient
        };
        let value = |polynomial: &[Element]| polynomial.iter().rev().fold(0, horner);
        (power, field.quotient(value(&evaluator), value(&derivative)))
    };
    Some(powers.into_iter().map(error).collect())
}

/// One coefficient of the product of two polynomials, each with its lowest power first.
fn product_at(field: &Field, left: &[Element], right: &[Element], degree: usize) -> Element {
    let pairs = left.iter().zip(right[..=degree].iter().rev());
    pairs.fold(0, |sum, (&left, &right)| sum ^ field.product(left, right))
}

/// Λ, lowest power first, with a coefficient for each term of the recurrence. `None` if that is
/// longer than half the syndromes.
fn locator(field: &Field, syndromes: &[Element]) -> Option<Vec<Element>> {
    let (mut locator, mut spare) = (vec![1], Vec::new());
    // The locator before it last grew, the step at which it did, and the discrepancy there.
    let (mut earlier, mut grown_at, mut earlier_discrepancy) = (vec![1], 0, 1);
    for step in 1..=syndromes.len() {
        let discrepancy = product_at(field, &locator, syndromes, step - 1);
        if discrepancy == 0 {
            continue;
        }
        let (length, factor) =
            (locator.len() - 1, field.quotient(discrepancy, earlier_discrepancy));
        let grows = 2 * length < step;
        if grows {
            if 2 * (step - length) > syndromes.len() {
                return None;
            }
            spare.clone_from(&locator);
            locator.resize(step - length + 1, 0);
        }
        for (own, &other) in locator[step - grown_at..].iter_mut().zip(&earlier) {
            *own ^= field.product(factor, other);
        }
        if grows {
            std::mem::swap(&mut earlier, &mut spare);
            (grown_at, earlier_discrepancy) = (step, discrepancy);
        }
    }
    Some(locator)
}
