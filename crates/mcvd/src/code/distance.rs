//! Hamming distances among listed words. Each word is `width` pieces of one slice.

use fearless_simd::{Level, dispatch};

use super::linear::echelon::Echelon;
use super::packed;
use crate::bits::PIECE;
use crate::simd;

/// The distance from `word` to the nearest of `words`, and the index of the first such.
pub(super) fn nearest(words: &[u64], word: &[u64]) -> (usize, usize) {
    #[inline(always)]
    fn search(words: &[u64], word: &[u64]) -> (usize, usize) {
        let mut nearest = (usize::MAX, 0);
        let mut weigh = |distance, index| {
            if distance < nearest.0 {
                nearest = (distance, index);
            }
        };
        if let [piece] = word {
            for (index, other) in words.iter().enumerate() {
                weigh((other ^ piece).count_ones() as usize, index);
            }
        } else {
            for (index, other) in words.chunks_exact(word.len()).enumerate() {
                weigh(packed::distance(other, word), index);
            }
        }
        nearest
    }
    // Every vector level brings the instruction that counts ones.
    dispatch!(simd::level().unwrap_or_else(|_| Level::new()), _simd => search(words, word))
}

/// The least distance between two of 2^k different words of `length` bits.
///
/// Two words closer than d agree on one of any d parts of their positions. So only words that
/// agree on a part are compared, unless that takes more comparisons than all pairs do.
pub(super) fn least(words: &[u64], length: usize) -> usize {
    let width = length.div_ceil(PIECE);
    let size = words.len() / width;
    let word = |index: usize| &words[index * width..][..width];
    let from = |index: usize| nearest(&words[(index + 1) * width..], word(index)).0;
    if is_coset(words, width) {
        return from(0);
    }
    let mut least = (0..size.min(16)).map(from).min().unwrap_or(1);
    let (parts, mut alike_words) = (least, Vec::new());
    for part in 0..parts {
        // Every part is one position in `parts`, so that stretches of zeros are shared out.
        let key = |index: usize| {
            let positions = (part..length).step_by(parts).take(64);
            positions.fold(0, |key, at| key << 1 | u64::from(packed::bit(word(index), at)))
        };
        let mut keyed: Vec<_> = (0..size).map(|index| (key(index), index)).collect();
        keyed.sort_unstable();
        let groups = keyed.chunk_by(|first, second| first.0 == second.0);
        let pairs: u64 = groups.clone().map(|alike| (alike.len() as u64).pow(2)).sum();
        if pairs * (least.saturating_sub(part) as u64) > (size as u64).pow(2) {
            let closer =
                |least, index| if least > part.max(1) { from(index).min(least) } else { least };
            return (0..size).fold(least, closer);
        }
        for alike in groups {
            alike_words.clear();
            for &(_, index) in alike {
                // A pair that has escaped so far differs in every earlier part.
                if least <= part.max(1) {
                    return least;
                }
                least = least.min(nearest(&alike_words, word(index)).0);
                alike_words.extend(word(index));
            }
        }
    }
    least
}

/// Whether the words are those of a linear code plus one fixed word. The distances from any of
/// them are then the same. 2^k different words are so if their differences have rank k.
fn is_coset(words: &[u64], width: usize) -> bool {
    let (rank, mut differences) = ((words.len() / width).ilog2() as usize, Echelon::default());
    words.chunks_exact(width).all(|word| {
        let mut difference = word.to_vec();
        packed::add(&mut difference, &words[..width]);
        differences.insert(difference, |row| packed::ones(row).next());
        differences.rank() <= rank
    })
}
