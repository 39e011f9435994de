//! An AND of literals: a cube of the truth table.

/// An AND of inputs and inverted inputs. With the inputs read as a number, the first highest, it
/// is 1 where `inputs & mask == value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Product {
    mask: u32,
    value: u32,
}

impl Product {
    pub(super) fn new(mask: u32, value: u32) -> Self {
        Self { mask, value: value & mask }
    }

    /// The inputs that it reads. With none, it is the constant 1.
    pub fn mask(self) -> u32 {
        self.mask
    }

    /// Those of its inputs that are not inverted.
    pub fn value(self) -> u32 {
        self.value
    }

    /// How many inputs it reads.
    pub fn literals(self) -> usize {
        self.mask.count_ones() as usize
    }

    pub(super) fn holds_at(self, minterm: u32) -> bool {
        minterm & self.mask == self.value
    }

    /// Whether it is 1 wherever `other` is.
    pub(super) fn contains(self, other: Self) -> bool {
        self.mask & !other.mask == 0 && self.holds_at(other.value)
    }

    /// The AND of two products that are not disjoint.
    pub(super) fn and(self, other: Self) -> Self {
        Self { mask: self.mask | other.mask, value: self.value | other.value }
    }

    /// The smallest product that contains this one and the minterm.
    pub(super) fn widened_to(self, minterm: u32) -> Self {
        Self::new(self.mask & !(self.value ^ minterm), self.value)
    }

    /// The values of `inputs` inputs at which it is 1, in rising order.
    pub(super) fn minterms(self, inputs: usize) -> impl Iterator<Item = u32> {
        let free = !self.mask & ((1 << inputs) - 1);
        let next = move |&part: &u32| (part != free).then(|| part.wrapping_sub(free) & free);
        std::iter::successors(Some(0), next).map(move |part| part | self.value)
    }

    /// Sorts as people write: by the first input, inverted before plain before absent.
    pub(super) fn reading_order(self) -> u64 {
        let digit = |bit: u32| if self.mask >> bit & 1 == 1 { self.value >> bit & 1 } else { 2 };
        (0..u32::BITS).rev().fold(0, |order, bit| 3 * order + u64::from(digit(bit)))
    }
}
