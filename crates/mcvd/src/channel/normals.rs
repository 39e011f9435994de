//! Normal draws in bulk, by the ziggurat method: layers of equal area cover the density, and a
//! point of a layer that lies under the next one needs no test.

use std::f64::consts::{FRAC_PI_2, SQRT_2};
use std::sync::LazyLock;

use crate::random::Random;

const LAYERS: usize = 1024;
/// Where the tail leaves the lowest layer. From here, the layers end exactly at the top.
const TAIL: f64 = 4.038849846109505;

/// From the bottom up: the half width of each layer, and the density at which it starts.
static EDGES: LazyLock<[[f64; LAYERS + 1]; 2]> = LazyLock::new(|| {
    let (mut widths, mut heights) = ([0.0; LAYERS + 1], [1.0; LAYERS + 1]);
    (widths[1], heights[1]) = (TAIL, density(TAIL));
    let area = TAIL * heights[1] + FRAC_PI_2.sqrt() * libm::erfc(TAIL / SQRT_2);
    (widths[0], heights[0]) = (area / heights[1], 0.0);
    for layer in 2..LAYERS {
        heights[layer] = heights[layer - 1] + area / widths[layer - 1];
        widths[layer] = (-2.0 * libm::log(heights[layer])).sqrt();
    }
    [widths, heights]
});

fn density(x: f64) -> f64 {
    libm::exp(-0.5 * x * x)
}

pub(super) fn fill_normals(normals: &mut [f64], random: &mut Random) {
    random.fill(bytemuck::cast_slice_mut(normals));
    let widths = &EDGES[0];
    for normal in normals {
        let word = normal.to_bits();
        let layer = word as usize % LAYERS;
        *normal = (word as i64 >> 11) as f64 * f64::EPSILON * widths[layer];
        if normal.abs() >= widths[layer + 1] {
            *normal = beyond_the_next_layer(*normal, layer, random);
        }
    }
}

#[cold]
fn beyond_the_next_layer(x: f64, layer: usize, random: &mut Random) -> f64 {
    if layer == 0 {
        loop {
            let excess = random.exponential() / TAIL;
            if 2.0 * random.exponential() > excess * excess {
                return (TAIL + excess).copysign(x);
            }
        }
    }
    let (bottom, top) = (EDGES[1][layer], EDGES[1][layer + 1]);
    if bottom + (top - bottom) * random.uniform() < density(x) { x } else { random.normal() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::arrivals::normal_sides;
    use crate::channel::fit::assert_fits;
    use crate::channel::pmf::Pmf;

    /// In bins of 0.02, from `least` on.
    fn assert_normal(draws: impl Iterator<Item = f64>, least: f64) {
        let above = |bin: u32| normal_sides(0.0, 1.0, least + 0.02 * f64::from(bin))[1];
        let probabilities = (0..800).map(|bin| (above(bin) - above(bin + 1)) / above(0)).collect();
        assert_fits(draws.map(|x| ((x - least) / 0.02) as u32), &Pmf { start: 0, probabilities });
    }

    #[test]
    fn draws_are_normal_in_the_tail_too() {
        let [widths, heights] = &*EDGES;
        let top_area = widths[LAYERS - 1] * (1.0 - heights[LAYERS - 1]);
        assert!((top_area / (widths[0] * heights[1]) - 1.0).abs() < 1e-10);
        let (mut random, mut normals) = (Random::for_test(8), vec![0.0; 1 << 23]);
        fill_normals(&mut normals, &mut random);
        assert_normal(normals.into_iter(), -8.0);
        assert_normal((0..1 << 20).map(|_| -beyond_the_next_layer(-4.1, 0, &mut random)), TAIL);
    }
}
