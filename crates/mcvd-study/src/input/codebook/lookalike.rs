//! Whether a codebook is more likely a generator or parity-check matrix.
//!
//! Any few words can be read as either, so only a form that words seldom have by accident counts.

use mcvd::Code;

/// Past this many rows, a trial of the code costs more than reading the file did.
const MOST_ROWS_TRIED: usize = 16;
/// A random code has e^-λ as its probability of no word below distance d, where λ is the expected
/// number of such words. At this λ, 3% do; the (7, 4) Hamming code has 3.6.
const UNLIKELY_WORDS: f64 = 3.5;
/// Fewer rows than this often overlap in at most one position by accident.
const FEWEST_SPARSE_ROWS: usize = 16;

/// What makes `rows` look like a matrix. `is_named` says that their variable or file is called so.
pub(super) fn sign(rows: &[Vec<u8>], is_named: impl Fn() -> bool) -> Option<&'static str> {
    let (height, length) = (rows.len(), rows[0].len());
    if height >= length || rows.iter().any(|row| !row.contains(&1)) {
        return None;
    }
    let weights: Vec<usize> =
        (0..length).map(|at| rows.iter().filter(|row| row[at] == 1).count()).collect();
    // Pulse positions, with or without guard slots, never share a slot.
    if weights.iter().all(|&weight| weight <= 1) {
        return None;
    }
    let is_identity =
        |start| (0..height).all(|at| rows[at][start + at] == 1 && weights[start + at] == 1);
    if is_named() {
        Some("it is named like one")
    } else if is_identity(0) || is_identity(length - height) {
        Some("it opens or ends with an identity matrix")
    } else if is_cyclic(rows) {
        Some("its rows are the shifts of one polynomial")
    } else if height <= MOST_ROWS_TRIED && makes_a_good_code(rows) {
        Some("as one, it makes a good code")
    } else {
        is_low_density(rows, &weights).then_some("it is sparse, as those of LDPC codes are")
    }
}

/// Shifts of an unbroken run of ones are overlapping pulse positions.
fn is_cyclic(rows: &[Vec<u8>]) -> bool {
    let (length, span) = (rows[0].len(), rows[0].len() + 1 - rows.len());
    let (polynomial, rest) = rows[0].split_at(span);
    let is_shift = |pair: &[Vec<u8>]| pair[1][0] == 0 && pair[1][1..] == pair[0][..length - 1];
    rows.len() > 2
        && [polynomial[0], polynomial[span - 1]] == [1, 1]
        && polynomial.contains(&0)
        && !rest.contains(&1)
        && rows.windows(2).all(is_shift)
}

fn makes_a_good_code(rows: &[Vec<u8>]) -> bool {
    let is_good = |code: Code| {
        // λ = 2^(k − n) Σ C(n, w) over w < d, in logarithms since n may be thousands.
        let (length, checks) = (code.length(), code.length() - code.message_bits());
        let (mut log_term, mut expected) = (-(checks as f64), 0.0);
        for weight in 0..code.distance() {
            expected += log_term.exp2();
            log_term += ((length - weight) as f64 / (weight + 1) as f64).log2();
        }
        code.distance() >= 3 && expected >= UNLIKELY_WORDS - 1e-9
    };
    let has_distinct_columns = rows[0].len() < 1 << rows.len();
    Code::from_generator("", rows).is_ok_and(is_good)
        || (has_distinct_columns && Code::from_checks("", rows).is_ok_and(is_good))
}

/// Every position is checked, most of them twice, and no two checks share two positions.
fn is_low_density(rows: &[Vec<u8>], weights: &[usize]) -> bool {
    let height = rows.len();
    let shared = weights.iter().filter(|&&weight| weight >= 2).count();
    if height < FEWEST_SPARSE_ROWS || weights.contains(&0) || 2 * shared < weights.len() {
        return false;
    }
    let mut have_met = vec![false; height * height];
    (0..weights.len()).all(|at| {
        let checks: Vec<_> = (0..height).filter(|&row| rows[row][at] == 1).collect();
        let mut pairs = (0..checks.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
        pairs.all(|(one, other)| {
            !std::mem::replace(&mut have_met[checks[one] * height + checks[other]], true)
        })
    })
}
