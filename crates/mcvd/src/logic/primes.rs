//! Every prime implicant of a truth table, 64 implicants at a time.

use super::product::Product;
use super::table::TruthTable;

/// The inputs that choose a bit within a word. The others choose the word.
const INNER: usize = 6;

/// For each inner input, the bits of a word at which it is 0.
const WHERE_ZERO: [u64; INNER] = [
    0x5555_5555_5555_5555,
    0x3333_3333_3333_3333,
    0x0f0f_0f0f_0f0f_0f0f,
    0x00ff_00ff_00ff_00ff,
    0x0000_ffff_0000_ffff,
    0x0000_0000_ffff_ffff,
];

pub(super) fn primes(table: &TruthTable) -> Vec<Product> {
    let mut primes = Vec::new();
    collect(table.words(), (1 << table.inputs()) - 1, table.inputs(), &mut primes);
    primes
}

/// `implicants` marks the products over the inputs of `mask` that imply the function. Inputs are
/// dropped in falling order, from `droppable` down, so that each mask is met once.
fn collect(implicants: &[u64], mask: u32, droppable: usize, primes: &mut Vec<Product>) {
    if implicants.iter().all(|&word| word == 0) {
        return;
    }
    for (index, &word) in implicants.iter().enumerate().filter(|&(_, &word)| word != 0) {
        let inner = (0..INNER).filter(|input| mask >> input & 1 == 1).map(|at| mirrored(word, at));
        let outer = (0..implicants.len().ilog2()).map(|bit| implicants[index ^ 1 << bit]);
        let mut lone = inner.chain(outer).fold(word, |lone, neighbours| lone & !neighbours);
        while lone != 0 {
            let value = spread(index as u32, mask >> INNER) << INNER | lone.trailing_zeros();
            primes.push(Product::new(mask, value));
            lone &= lone - 1;
        }
    }
    for input in 0..droppable {
        collect(&without(implicants, input), mask & !(1 << input), input, primes);
    }
}

/// Each bit moves to where an inner input has the other value.
fn mirrored(word: u64, input: usize) -> u64 {
    (word & WHERE_ZERO[input]) << (1 << input) | word >> (1 << input) & WHERE_ZERO[input]
}

/// The implicants that hold at both values of an input. Dropping an outer one halves the table.
fn without(implicants: &[u64], input: usize) -> Vec<u64> {
    if input < INNER {
        let both = |&word: &u64| word & word >> (1 << input) & WHERE_ZERO[input];
        return implicants.iter().map(both).collect();
    }
    let half = 1 << (input - INNER);
    let pairs = implicants.chunks(2 * half).flat_map(|block| block.iter().zip(&block[half..]));
    pairs.map(|(zero, one)| zero & one).collect()
}

/// Puts the bits of `packed`, lowest first, where `places` has ones.
fn spread(packed: u32, places: u32) -> u32 {
    let places = (0..u32::BITS - places.leading_zeros()).filter(|place| places >> place & 1 == 1);
    places.enumerate().fold(0, |value, (bit, place)| value | (packed >> bit & 1) << place)
}
