//! A logarithm that is several times quicker than `libm`'s, and as repeatable.
//!
//! With x = 2ᵉ · c · (1 + r), for the nearest c of a table, ln x = e ln 2 + ln c + ln(1 + r). Since
//! |r| ≤ 2⁻⁸, four terms of the last series leave an error below r⁵/5 = 2e-13.

const INDEX_BITS: u32 = 7;
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// 1/c and ln c, for the middle c of each stretch of [1, 2).
static TABLE: [[f64; 2]; 1 << INDEX_BITS] = {
    let (mut table, mut index) = ([[0.0; 2]; 1 << INDEX_BITS], 0);
    while index < table.len() {
        let middle = 1.0 + (index as f64 + 0.5) / table.len() as f64;
        // ln c = 2 artanh z, with z below 1/3.
        let z = (middle - 1.0) / (middle + 1.0);
        let (mut series, mut order) = (0.0, 41.0);
        while order > 0.0 {
            series = 2.0 / order + z * z * series;
            order -= 2.0;
        }
        table[index] = [1.0 / middle, z * series];
        index += 1;
    }
    table
};

/// For a positive number that is not subnormal.
#[inline(always)]
pub(super) fn ln(x: f64) -> f64 {
    let (bits, one) = (x.to_bits(), 1f64.to_bits());
    let exponent = (bits >> FRACTION_BITS) as i32 - (one >> FRACTION_BITS) as i32;
    let [inverse, log] = TABLE[(bits >> (FRACTION_BITS - INDEX_BITS)) as usize % TABLE.len()];
    let r = f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | one) * inverse - 1.0;
    let square = r * r;
    let series = (r - 0.5 * square) + square * (r * (1.0 / 3.0) - 0.25 * square);
    f64::from(exponent) * std::f64::consts::LN_2 + log + series
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_is_right_to_its_bound() {
        for x in (-60_000..60_000).map(|step| (f64::from(step) * 0.0111).exp()) {
            assert!((super::ln(x) - x.ln()).abs() < 4e-13, "{x}");
        }
    }
}
