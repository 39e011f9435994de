//! Codes that users give as a generator or a parity-check matrix.

use std::sync::Arc;

use super::linear::Linear;
use super::linear::checks::Checks;
use super::{Code, packed};
use crate::error::{Result, require};
use crate::key::Digest;
use crate::limits::LONG_CODE_LENGTH;

impl Code {
    /// The linear code that sends the message u as u·G. The `rows` of G must be independent.
    ///
    /// It decodes to a nearest word if it has at most 20 message bits, or at most 20 checks on up
    /// to 4,096 slots, and else by belief propagation. Up to 20 message bits, a tie goes to the
    /// lowest message value. Results depend on the matrix, not on the name.
    ///
    /// ```
    /// let code = mcvd::Code::from_generator("mine", &[vec![1, 0, 1, 1, 0], vec![0, 1, 0, 1, 1]])?;
    /// assert_eq!((code.encode(&[1, 1])?, code.distance()), (vec![1, 1, 1, 0, 1], 3));
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn from_generator(name: &str, rows: &[Vec<u8>]) -> Result<Self> {
        Linear::from_generator(name, rows).map(|linear| Self::of_linear(name, linear))
    }

    /// The linear code of the words c with H·cᵀ = 0. The `rows` of H may be dependent. The message
    /// sits in the leftmost positions that can carry it; the rest is as [`Self::from_generator`].
    ///
    /// ```
    /// let code = mcvd::Code::from_checks("even", &[vec![1, 1, 1]])?;
    /// assert_eq!(code.encode(&[1, 0])?, [1, 0, 1]);
    /// # Ok::<(), mcvd::Error>(())
    /// ```
    pub fn from_checks(name: &str, rows: &[Vec<u8>]) -> Result<Self> {
        let length = packed::common_length(name, "row", rows, LONG_CODE_LENGTH)?;
        let ones = |row: &Vec<u8>| (0..).zip(row).filter(|it| *it.1 == 1).map(|it| it.0).collect();
        Self::from_sparse_checks(name, length, rows.iter().map(ones).collect())
    }

    /// The same from the positions of each row's ones, which count from 0 and rise.
    #[doc(hidden)]
    pub fn from_sparse_checks(name: &str, length: usize, rows: Vec<Vec<u32>>) -> Result<Self> {
        let is_sound = |row: &Vec<u32>| {
            row.is_sorted_by(|one, next| one < next) && row.iter().all(|&at| (at as usize) < length)
        };
        require!(
            (1..=LONG_CODE_LENGTH).contains(&length) && rows.iter().all(is_sound),
            "{name} must have from 1 to a limit of {LONG_CODE_LENGTH} slots, and checks that list \
             them in rising order"
        );
        Linear::from_checks(name, Checks { length, rows }).map(|code| Self::of_linear(name, code))
    }

    fn of_linear(name: &str, linear: Linear) -> Self {
        Self { spec: name.into(), digest: linear.digest(), scheme: Arc::new(linear), listed: false }
    }

    /// For a code made from a generator, or a small one made from checks, what
    /// [`Self::from_generator`] needs to make its words again.
    #[doc(hidden)]
    pub fn generator(&self) -> Option<Vec<Vec<u8>>> {
        self.scheme.generator()
    }

    /// For a code made from checks, what [`Self::from_sparse_checks`] needs to make it again.
    #[doc(hidden)]
    pub fn sparse_checks(&self) -> Option<&[Vec<u32>]> {
        self.scheme.checks().filter(|(_, are_own)| *are_own).map(|(checks, _)| &checks.rows[..])
    }

    /// Stands for the soft decoder too. One code has many sets of checks, and belief propagation
    /// fares differently on each.
    pub(crate) fn soft_digest(&self) -> Digest {
        match self.scheme.checks() {
            Some((checks, true)) if !self.is_built_in() => self.digest.with_digest(checks.digest()),
            _ => self.digest,
        }
    }

    pub(super) fn is_built_in(&self) -> bool {
        self.digest.to_string() == Digest::new().with_text(&self.spec).to_string()
    }
}
