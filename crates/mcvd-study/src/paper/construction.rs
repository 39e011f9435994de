//! The paper's statements about its codes, checked by computing them on its own channel.

use mcvd::{Channel, Code};
use serde::Serialize;

use super::verdict::{Finding, Verdict};
use crate::error::Result;

/// Room for rounding, where sums of the same taps are compared.
const ROUNDING: f64 = 1e-12;
const RATE_ONE_FIFTH: [&str; 2] = ["ckm:6,23,plain", "ckm:7,27,plain"];

#[derive(Serialize)]
pub(super) struct Statement {
    pub(super) place: &'static str,
    pub(super) says: &'static str,
    pub(super) finding: Finding,
}

type Check = fn(&[f64]) -> Result<(bool, String)>;

const CHECKS: [(&str, &str, Check); 9] = [
    ("Algorithm 1", "Step 2 encodes the message whose index is 0.", index_zero_occurs),
    (
        "Algorithm 2",
        "When the last bit fits the parity, the parity's index names a message.",
        every_parity_names_a_message,
    ),
    (
        "Lemma 2 (iii)",
        "The density of the last bit is at most the lemma's bound.",
        last_density_is_bounded,
    ),
    ("Section I", "The density of 1s never rises along the word.", density_never_rises),
    (
        "ISI bound, rate 1/5",
        "No word of C(6,23) or C(7,27) has more ISI, at positions 1 to 30, than two 1s cause \
         on the bit after them.",
        isi_is_bounded,
    ),
    (
        "Rate 1/5, mean density",
        "C(7,27) has less expected ISI than C(6,23), read as the mean density of 1s.",
        longer_code_is_sparser,
    ),
    (
        "Rate 1/5, last bit",
        "The same, read as the paper's expected ISI on the last bit.",
        longer_code_has_less_isi,
    ),
    (
        "Post-encoding",
        "Post-encoding lowers the expected ISI, here of C(5,6).",
        post_encoding_lowers_isi,
    ),
    ("Section V", "The ISI-mtg codes have rate 1/3.", isi_mtg_has_rate_one_third),
];

pub(super) fn statements() -> Result<Vec<Statement>> {
    let taps = Channel::default().taps()?;
    let statement = |(place, says, check): (_, _, Check)| {
        let (holds, measured) = check(&taps)?;
        let verdict = Verdict::of(holds);
        let finding = Finding { verdict, measured };
        Ok(Statement { place, says, finding })
    };
    CHECKS.into_iter().map(statement).collect()
}

fn code(spec: &str) -> Result<Code> {
    Ok(spec.parse()?)
}

fn value(bits: &[u8]) -> u32 {
    bits.iter().fold(0, |sum, &bit| 2 * sum + u32::from(bit))
}

fn index_zero_occurs(_: &[f64]) -> Result<(bool, String)> {
    let code = code("ckm:4,5,plain")?;
    let k = code.message_bits();
    let indices = code.words()?.map(|word| (1 << k) - value(&word[..k]));
    let (least, most) =
        indices.fold((u32::MAX, 0), |(least, most), index| (least.min(index), most.max(index)));
    let measured = format!("The index of C(4,5) runs from {least} to {most}.");
    Ok((least == 0, measured))
}

fn every_parity_names_a_message(_: &[f64]) -> Result<(bool, String)> {
    let code = code("ckm:4,5,plain")?;
    let k = code.message_bits();
    let used: Vec<u32> = code.words()?.map(|word| value(&word[k..])).collect();
    // The last bit fits when the parity and it have odd weight together.
    let fitting = (0..1u32 << (code.length() - k)).filter(|tail| tail.count_ones() % 2 == 1);
    let unnamed: Vec<_> = fitting.filter(|tail| !used.contains(tail)).collect();
    let errors_to = |tail: u32| used.iter().map(move |sent| (sent ^ tail).count_ones());
    let measured = match unnamed.iter().copied().flat_map(errors_to).min() {
        Some(errors) => format!(
            "In C(4,5), {} fitting parities name no message, and {errors} errors can cause one. \
             mcvd then keeps the received message bits.",
            unnamed.len()
        ),
        None => "In C(4,5), every fitting parity names a message.".to_owned(),
    };
    Ok((unnamed.is_empty(), measured))
}

fn last_density_is_bounded(_: &[f64]) -> Result<(bool, String)> {
    let code = code("ckm:4,5,plain")?;
    let k = code.message_bits();
    let m = code.length() - k - 1;
    let tau = code.largest_parity_weight().unwrap_or(m);
    let choose = |n: usize, r: usize| (0..r).fold(1, |ways, i| ways * (n - i) / (i + 1));
    let words: usize = (0..=tau / 2).map(|r| choose(m - 1, 2 * r)).sum();
    let bound = words as f64 / f64::from(1 << k);
    let density = code.densities()[k + m];
    let measured = format!("In C(4,5) it is {density}, and the bound gives {bound}.");
    Ok((density <= bound, measured))
}

fn density_never_rises(_: &[f64]) -> Result<(bool, String)> {
    let densities = code("ckm:4,5,plain")?.densities();
    let listed: Vec<_> = densities.iter().map(f64::to_string).collect();
    let measured = format!("In C(4,5), before post-encoding: {}.", listed.join(", "));
    Ok((densities.is_sorted_by(|a, b| a >= b), measured))
}

fn isi_is_bounded(taps: &[f64]) -> Result<(bool, String)> {
    let isi_after = |earlier: &[u8]| -> f64 {
        let terms = earlier.iter().rev().zip(&taps[1..]);
        terms.map(|(&bit, tap)| f64::from(bit) * tap).sum()
    };
    let bound = isi_after(&[1, 1]);
    let (mut inside, mut last) = ([0.0f64; 2], [0.0f64; 2]);
    for (index, spec) in RATE_ONE_FIFTH.into_iter().enumerate() {
        for word in code(spec)?.words()? {
            let at_each = (0..30).map(|position| isi_after(&word[..position]));
            inside[index] = at_each.fold(inside[index], f64::max);
            last[index] = last[index].max(isi_after(&word[..word.len() - 1]));
        }
    }
    let measured = format!(
        "The bound is {bound:.4}. The two codes reach {:.4} and {:.4} on their last bit, \
         and {:.4} and {:.4} inside the word.",
        last[0], last[1], inside[0], inside[1]
    );
    Ok((inside.iter().all(|&isi| isi <= bound + ROUNDING), measured))
}

fn longer_code_is_sparser(_: &[f64]) -> Result<(bool, String)> {
    longer_code_has_less(Code::mean_density)
}

fn longer_code_has_less_isi(taps: &[f64]) -> Result<(bool, String)> {
    longer_code_has_less(|code| code.expected_isi(taps)[code.length() - 1].word)
}

fn longer_code_has_less(measure: impl Fn(&Code) -> f64) -> Result<(bool, String)> {
    let shorter = measure(&code(RATE_ONE_FIFTH[0])?);
    let longer = measure(&code(RATE_ONE_FIFTH[1])?);
    let measured = format!("{longer:.5} against {shorter:.5}, before post-encoding.");
    Ok((longer < shorter, measured))
}

fn post_encoding_lowers_isi(taps: &[f64]) -> Result<(bool, String)> {
    let (plain, post) = (code("ckm:5,6,plain")?, code("ckm:5,6")?);
    let total = |code: &Code| -> f64 { code.expected_isi(taps).iter().map(|isi| isi.word).sum() };
    let (before, after) = (total(&plain), total(&post));
    let mut measured = format!("Summed over the word, {before:.4} before and {after:.4} after.");
    if plain.densities() == post.densities() {
        measured += " The swapped columns have equal density.";
    }
    Ok((after < before - ROUNDING, measured))
}

fn isi_mtg_has_rate_one_third(_: &[f64]) -> Result<(bool, String)> {
    let codes = [code("isi-mtg:3,2")?, code("isi-mtg:4,4")?];
    let holds = codes.iter().all(|c| c.length() == 3 * c.message_bits());
    let [short, long] = codes.map(|code| code.rate());
    let measured =
        format!("Read as length and size, (3,2) has rate {short:.3} and (4,4) has {long:.3}.");
    Ok((holds, measured))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checks_match_values_computed_apart() {
        let expected = [
            (false, "from 1 to 16"),
            (false, "16 fitting parities name no message, and 2 errors"),
            (false, "0.6875, and the bound gives 0.4375"),
            (false, "0.3125, 0.6875."),
            (false, "The bound is 0.1035"),
            (true, "0.1732"),
            (false, "0.01189 against 0.01159"),
            (false, "equal density"),
            (false, "(4,4) has 0.500"),
        ];
        for (statement, (holds, text)) in statements().unwrap().iter().zip(expected) {
            let Finding { verdict, measured } = &statement.finding;
            assert_eq!(*verdict, Verdict::of(holds), "{}", statement.place);
            assert!(measured.contains(text), "{measured}");
        }
    }
}
