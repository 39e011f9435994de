//! The list of code families. A new one takes a file and an entry here.

use super::scheme::Scheme;
use super::spec::Spec;
use super::{
    ckm, constant_weight, conv, cyclic, hamming, isi_free, ldpc, ldpc_ppm, ppm, repetition, rlim,
    socc,
};
use crate::error::{Result, refuse};

type Build = fn(&Spec) -> Result<Box<dyn Scheme>>;

/// A family of codes, as users name it.
///
/// `ckm:K,M` is C(k,m) of Nath, Benerjee and Banerjee (arXiv 2502.19943): the message, a light
/// parity word, and a bit for its weight. It corrects one error.
/// ```
/// let code: mcvd::Code = "ckm:3,4".parse()?;
/// assert_eq!(code.encode(&[0, 1, 1])?, [0, 1, 0, 1, 0, 0, 1, 0]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `uncoded` sends each bit as it is, and `repetition:N` N times.
/// ```
/// let code: mcvd::Code = "repetition:3".parse()?;
/// assert_eq!(code.encode(&[1, 0])?, [1, 1, 1, 0, 0, 0]);
/// assert_eq!("uncoded".parse::<mcvd::Code>()?.encode(&[1, 0])?, [1, 0]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `hamming:N,K` is systematic and cyclic: the message, then its remainder.
/// ```
/// let code: mcvd::Code = "hamming:7,4".parse()?;
/// assert_eq!(code.encode(&[1, 0, 0, 0])?, [1, 0, 0, 0, 1, 0, 1]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `socc:N,K,M` is a self-orthogonal convolutional code: the data bits, then their parity.
/// ```
/// let code: mcvd::Code = "socc:2,1,6".parse()?;
/// assert_eq!(code.encode(&[1, 0, 0, 0])?, [1, 1, 0, 1, 0, 0, 0, 0]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `conv:7,5` is a convolutional code of rate 1/n, with its generators in octal.
/// ```
/// let code: mcvd::Code = "conv:7,5".parse()?;
/// assert_eq!(code.encode(&[1, 0, 0])?, [1, 1, 1, 0, 1, 1]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `ldpc:N,K` is a low-density parity-check code, with the message first.
/// ```
/// let code: mcvd::Code = "ldpc:96,48".parse()?;
/// let mut word = code.encode(&[1; 48])?;
/// word[5] ^= 1;
/// assert_eq!(code.decode(&word)?, [1; 48]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `ldpc-ppm:N,K,Q` sends each log₂Q bits of an LDPC code as one pulse, for the iterative receiver.
/// ```
/// let code: mcvd::Code = "ldpc-ppm:200,120,32".parse()?;
/// assert_eq!((code.length(), code.mean_weight()), (41 * 41, 40.0));
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `isi-free:4,2,1` carries the message in the weight of a word that opens with the last sent bit.
/// ```
/// let code: mcvd::Code = "isi-free:4,2,1".parse()?;
/// assert_eq!(code.encode(&[0, 1, 0, 1])?, [0, 0, 0, 1, 1, 0, 0, 0]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `isi-mtg:N,S` has S light words, with a 0 before every 1.
/// ```
/// let code: mcvd::Code = "isi-mtg:4,4".parse()?;
/// assert_eq!(code.encode(&[1, 1])?, [0, 1, 0, 1]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `rlim:I,N,K` is the run-length-limited code of Şahin and Akan (arXiv 2411.15955), with I zeros
/// before every 1.
/// ```
/// let code: mcvd::Code = "rlim:2,8,3".parse()?;
/// assert_eq!(code.encode(&[1, 1, 1])?, [0, 0, 1, 0, 0, 0, 0, 0]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `ppm:Q` sends message u as a lone 1 in slot u + 1, and `constant-weight:N,W` as the u-th word of
/// weight W by rising value.
/// ```
/// let code: mcvd::Code = "ppm:4".parse()?;
/// assert_eq!(code.encode(&[1, 0])?, [0, 0, 1, 0]);
/// let code: mcvd::Code = "constant-weight:4,2".parse()?;
/// assert_eq!(code.encode(&[1, 0])?, [0, 1, 1, 0]);
/// # Ok::<(), mcvd::Error>(())
/// ```
///
/// `bch:N,K` and `rs:N,K` are systematic and cyclic, or shortened. Reed–Solomon sizes count symbols.
/// ```
/// let code: mcvd::Code = "rs:7,3".parse()?;
/// let mut word = code.encode(&[0, 1, 0, 1, 0, 0, 1, 1, 1])?;
/// word[..6].fill(1);
/// assert_eq!(code.decode(&word)?, [0, 1, 0, 1, 0, 0, 1, 1, 1]);
/// # Ok::<(), mcvd::Error>(())
/// ```
#[derive(Debug)]
pub struct Family {
    /// The form of its specs, such as `repetition:N`.
    pub pattern: &'static str,
    /// The spec of one member.
    pub example: &'static str,
    /// One line on what it is.
    pub summary: &'static str,
    build: Build,
}

const fn family(
    pattern: &'static str,
    example: &'static str,
    build: Build,
    summary: &'static str,
) -> Family {
    Family { pattern, example, summary, build }
}

pub(super) const FAMILIES: &[Family] = &[
    family(
        "ckm:K,M[,plain]",
        "ckm:4,5",
        ckm::build,
        "the paper's code: K message bits and M > K light parity bits; plain skips post-encoding",
    ),
    family("uncoded", "uncoded", repetition::build_uncoded, "each bit as it is"),
    family("repetition:N", "repetition:3", repetition::build, "N copies, decoded by majority"),
    family("hamming:N,K", "hamming:7,4", hamming::build, "Hamming code: 7,4 or 15,11 or 31,26"),
    family(
        "socc:N,K,M",
        "socc:2,1,6",
        socc::build,
        "self-orthogonal convolutional code: 2,1,6 or 2,1,17 or 3,2,2 or 3,2,13",
    ),
    family(
        "conv:G1,G2[,...]",
        "conv:7,5",
        conv::build,
        "convolutional code of rate 1/n, by its generators in octal",
    ),
    family("ldpc:N,K", "ldpc:1008,504", ldpc::build, "low-density parity-check code"),
    family(
        "ldpc-ppm:N,K,Q[,plain]",
        "ldpc-ppm:2000,1400,32",
        ldpc_ppm::build,
        "an LDPC code, an interleaver, and interlaced pulses of Q positions; plain sets them in a row",
    ),
    family(
        "isi-free:4,2,1",
        "isi-free:4,2,1",
        isi_free::build,
        "the message is the word's weight; a word opens with the last sent bit",
    ),
    family(
        "isi-mtg:N,S",
        "isi-mtg:4,4",
        rlim::build_isi_mtg,
        "S light words of length N, with a 0 before every 1",
    ),
    family(
        "rlim:I,N,K",
        "rlim:1,6,3",
        rlim::build,
        "2^K light words of length N, with I zeros before every 1",
    ),
    family("ppm:Q", "ppm:16", ppm::build, "pulse position: a lone 1 in Q slots, Q a power of two"),
    family(
        "constant-weight:N,W",
        "constant-weight:8,2",
        constant_weight::build,
        "the first 2^K words with W ones in N slots",
    ),
    family("bch:N,K", "bch:63,45", cyclic::build_bch, "binary BCH code, N up to 4095"),
    family("rs:N,K", "rs:15,11", cyclic::build_rs, "Reed–Solomon code of N symbols, up to 4095"),
];

/// The canonical spec and the scheme that `text` names.
pub(super) fn build(text: &str) -> Result<(String, Box<dyn Scheme>)> {
    let mut spec = Spec::parse(text);
    let named = |family: &&Family| family.pattern.split(':').next() == Some(&spec.family);
    let Some(family) = FAMILIES.iter().find(named) else {
        let patterns: Vec<_> = FAMILIES.iter().map(|family| family.pattern).collect();
        refuse!(
            "{text:?} names no code; the families are {}; a code of your own is file:PATH for its \
             words, linear:PATH for its generator matrix, or checks:PATH for its parity checks",
            patterns.join("  ")
        );
    };
    spec.usage = format!("{} (try {})", family.pattern, family.example);
    Ok((spec.to_string(), (family.build)(&spec)?))
}
