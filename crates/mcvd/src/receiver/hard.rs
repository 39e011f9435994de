//! Hard decisions, and the errors that are left after decoding them.

use std::ops::Range;

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::{Layout, Transmission};
use crate::bits::{Bits, PIECE, pieces};
use crate::code::decoder::WordDecoder;
use crate::code::scheme::{DecoderMemory, LargestCounts};

/// Packs decisions, the first lowest.
#[inline(always)]
fn pack(decisions: impl DoubleEndedIterator<Item = bool>) -> u64 {
    decisions.rev().fold(0, |piece, one| piece << 1 | u64::from(one))
}

/// The levels of a word, continued to the end of its frame. A single level stays single.
pub(crate) fn frame_levels(layout: Layout, levels: &[f64]) -> Vec<f64> {
    let mut frame = levels.to_vec();
    if levels.len() > 1 {
        frame.resize(layout.stride, levels[0]);
    }
    frame
}

pub(super) fn by_levels(
    layout: Layout,
    words: &Range<usize>,
    counts: &[f64],
    levels: &[f64],
) -> Bits {
    let frame = frame_levels(layout, levels);
    let repeated: Vec<_> = frame.iter().copied().cycle().take(frame.len() + PIECE).collect();
    let mut received = Bits::zeros(layout.slot(words.start));
    let (whole, rest) = counts.as_chunks::<PIECE>();
    let (mut whole, mut phase, step) = (whole.iter(), 0, PIECE % frame.len());
    dispatch!(crate::simd::level_or_widest(), simd => received.push_each(whole.len(), PIECE, #[inline(always)] || {
        let (counts, levels) = (whole.next().expect("a piece"), &repeated[phase..phase + PIECE]);
        let mut piece = 0;
        for at in (0..PIECE).step_by(8) {
            let counts = f64x8::from_slice(simd, &counts[at..at + 8]);
            piece |= counts.simd_ge(f64x8::from_slice(simd, &levels[at..at + 8])).to_bitmask() << at;
        }
        phase += step;
        phase -= if phase >= frame.len() { frame.len() } else { 0 };
        piece
    }));
    let pairs = rest.iter().zip(&repeated[phase..]);
    received.push(pack(pairs.map(|(count, level)| count >= level)), rest.len());
    received
}

/// The adaptive rule. A word of equal counts reads as all ones.
pub(super) fn by_range(
    layout: Layout,
    words: &Range<usize>,
    counts: &[f64],
    fraction: f64,
) -> Bits {
    let mut received = Bits::zeros(layout.slot(words.end));
    for (word, frame) in words.clone().zip(counts.chunks(layout.stride)) {
        let counts = &frame[..layout.length];
        let (least, most) = counts.iter().fold((counts[0], counts[0]), |(least, most), &count| {
            (if count < least { count } else { least }, if count > most { count } else { most })
        });
        let rise = fraction * (most - least);
        for (offset, counts) in (0..).step_by(PIECE).zip(counts.chunks(PIECE)) {
            received.xor(
                layout.slot(word) + offset,
                pack(counts.iter().map(|count| count - least >= rise)),
            );
        }
    }
    received
}

/// Each word reads as the codeword whose ones hold the most counts.
pub(super) fn by_largest(
    layout: Layout,
    words: &Range<usize>,
    counts: &[f64],
    code: &dyn LargestCounts,
) -> Bits {
    let (mut received, mut ones) = (Bits::zeros(layout.slot(words.end)), Vec::new());
    for (word, frame) in words.clone().zip(counts.chunks(layout.stride)) {
        code.choose(&frame[..layout.length], &mut ones);
        ones.iter().for_each(|position| received.flip_if(layout.slot(word) + position, true));
    }
    received
}

/// Gives each word that reads all zeros from position `from` on a 1 at its first largest count
/// there.
pub(super) fn fill_empty_words(
    layout: Layout,
    words: &Range<usize>,
    counts: &[f64],
    from: usize,
    received: &mut Bits,
) {
    for (word, frame) in words.clone().zip(counts.chunks(layout.stride)) {
        let is_empty =
            |(offset, width)| received.get(layout.slot(word) + from + offset, width) == 0;
        if pieces(layout.length - from).all(is_empty) {
            let larger = |best: usize, position: usize| {
                if frame[position] > frame[best] { position } else { best }
            };
            received.flip_if(layout.slot(word) + (from..layout.length).fold(from, larger), true);
        }
    }
}

/// Reports each word of `words` that is decoded wrongly, in order, with its wrong bits.
/// Only words with more flips than the decoder corrects for certain are decoded.
pub(crate) fn errors(
    decoder: &WordDecoder,
    layout: Layout,
    truth: &Transmission,
    received: &Bits,
    words: Range<usize>,
    mut report: impl FnMut(usize, usize),
) {
    let Layout { length, message_bits, origin, stride } = layout;
    let (delay, table) = (decoder.scheme().delay(), decoder.table());
    let (mut memory, mut flips, mut decoded) =
        (DecoderMemory::default(), Bits::default(), Bits::default());
    let (mut word, decodes_flips) = (words.start, decoder.scheme().decodes_flips());
    let skips = decoder.corrects.is_some() && !decoder.scheme().decides_by_paths();
    while word < words.end {
        if skips && memory.is_clear() {
            let found =
                truth.sent.next_difference(received, layout.slot(word), layout.slot(words.end));
            let Some(slot) = found else { return };
            word = ((slot - origin) as u32 / stride as u32) as usize;
        }
        let at = layout.slot(word);
        let wrong = if let Some(table) = table {
            let message = u64::from(table[received.get(at, length) as usize]);
            (message ^ truth.messages.get(word * message_bits, message_bits)).count_ones() as usize
        } else if decodes_flips {
            flips.reset(0);
            for (offset, width) in pieces(length) {
                flips.push(
                    received.get(at + offset, width) ^ truth.sent.get(at + offset, width),
                    width,
                );
            }
            decoded.reset(0);
            decoder.decode(&mut memory, &flips, 0, &mut decoded);
            decoded.weight(0, message_bits)
        } else if delay > 0 {
            decoded.reset(0);
            decoder.decode(&mut memory, received, at, &mut decoded);
            let settled = word.saturating_sub(delay);
            decoded.distance(0, &truth.messages, settled * message_bits, message_bits)
        } else if Some(truth.sent.distance(at, received, at, length)) > decoder.corrects {
            decoded.reset(0);
            decoder.decode(&mut memory, received, at, &mut decoded);
            decoded.distance(0, &truth.messages, word * message_bits, message_bits)
        } else {
            0
        };
        if wrong > 0 && word >= words.start + delay {
            report(word - delay, wrong);
        }
        word += 1;
    }
}
