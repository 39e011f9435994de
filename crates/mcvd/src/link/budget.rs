//! What is held equal when codes are compared.

use crate::code::Code;
use crate::names::named_enum;

named_enum! {
    /// What a code gets, when the link's molecules and slot are what the uncoded link gets.
    #[derive(Default)]
    Budget, "budget" {
        /// The same molecules for a 1.
        #[default]
        Peak = "peak",
        /// The same mean molecules for a slot.
        Power = "power",
        /// The same molecules for a message bit.
        Energy = "energy",
        /// The same molecules and the same seconds for a message bit.
        EnergyTime = "energy-time",
    }
}

impl Budget {
    /// The molecules for a 1, a whole number that may be past any limit.
    pub(super) fn molecules(
        self,
        code: &Code,
        molecules: u64,
        mean_weight: impl Fn() -> f64,
    ) -> f64 {
        let uncoded_slots = match self {
            Self::Peak => return molecules as f64,
            Self::Power => code.length(),
            Self::Energy | Self::EnergyTime => code.message_bits(),
        };
        (molecules as f64 * uncoded_slots as f64 / (2.0 * mean_weight())).round()
    }

    pub(super) fn slot(self, code: &Code, slot: f64) -> f64 {
        match self {
            Self::EnergyTime => slot * code.message_bits() as f64 / code.length() as f64,
            _ => slot,
        }
    }
}
