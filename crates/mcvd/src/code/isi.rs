//! Expected intersymbol interference.

/// The expected interference at one position of a word, per molecule released for a 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Isi {
    /// From the other bits of the same word. This is the paper's measure.
    pub word: f64,
    /// From all other bits of a steady stream that are in reach.
    pub stream: f64,
}

pub(super) fn expected(densities: &[f64], taps: &[f64], precursors: &[f64]) -> Vec<Isi> {
    // With time reversed, later bits are earlier ones.
    let reversed: Vec<_> = densities.iter().rev().copied().collect();
    let from_later = from_earlier(&reversed, &[&[0.0], precursors].concat());
    let both = from_earlier(densities, taps).into_iter().zip(from_later.into_iter().rev());
    both.map(|(one, other)| Isi { word: one.word + other.word, stream: one.stream + other.stream })
        .collect()
}

fn from_earlier(densities: &[f64], taps: &[f64]) -> Vec<Isi> {
    let length = densities.len();
    // Lags that differ by whole words meet the same density.
    let mut folded = vec![0.0; length.min(taps.len())];
    for (lag, tap) in taps.iter().enumerate().skip(1) {
        folded[lag % length] += tap;
    }
    let at = |position: usize| {
        let earlier = || densities[..position].iter().rev();
        let around =
            [&densities[position]].into_iter().chain(earlier()).chain(densities.iter().rev());
        let dot = |sum, (density, tap): (&f64, &f64)| sum + density * tap;
        Isi {
            word: earlier().zip(taps.iter().skip(1)).fold(0.0, dot),
            stream: around.zip(&folded).fold(0.0, dot),
        }
    };
    (0..length).map(at).collect()
}
