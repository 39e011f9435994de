//! What one release looks like at the sensor: a spline over the slots since its onset.
//!
//! Two terms cover what is not linear. A second pulse is added for a 1 that follows a 1, as pumps
//! and valves need time, and the sum is bent, as sensors saturate.

use std::sync::LazyLock;

/// Slots that a release reaches: the bits of a history, whose lowest is the latest.
pub(super) const MEMORY: usize = u64::BITS as usize;
/// Places within a slot at which the response is tabulated.
const PHASES: usize = 128;
/// Knots a slot at the onset. They thin out with age, to half as many after `THINNING` slots.
const KNOT_DENSITY: f64 = 5.0;
const THINNING: f64 = 2.5;
/// Below this share of its peak, a pulse may be a faint forerunner, such as a pump's crosstalk.
const SHOWING: f64 = 0.2;

pub(super) const PULSE_TERMS: usize = 39;
pub(super) const PAIR_TERMS: usize = 12;
/// The spline's terms: those of the pulse, then those of the second pulse.
pub(super) const TERMS: usize = PULSE_TERMS + PAIR_TERMS;
/// The lags that the second pulse reaches.
const PAIR_MASK: u64 = (1 << 6) - 1;

/// The three quadratic B-splines that are not zero at one age.
#[derive(Clone, Copy)]
struct Support {
    last: usize,
    values: [f64; 3],
    slopes: [f64; 3],
}

impl Support {
    fn at(age: f64) -> Self {
        let knots = KNOT_DENSITY * THINNING * libm::log1p(age / THINNING);
        let (u, density) = (knots.fract(), KNOT_DENSITY / (1.0 + age / THINNING));
        Self {
            last: knots as usize,
            values: [u * u / 2.0, 0.5 + u * (1.0 - u), (1.0 - u) * (1.0 - u) / 2.0],
            slopes: [u, 1.0 - 2.0 * u, u - 1.0].map(|slope| slope * density),
        }
    }

    /// Each term among the first `count`, with its value and slope.
    fn terms(&self, count: usize) -> impl Iterator<Item = (usize, f64, f64)> {
        let backs = (0..3.min(self.last + 1)).filter(move |back| self.last - back < count);
        backs.map(|back| (self.last - back, self.values[back], self.slopes[back]))
    }

    fn level(&self, weights: &[f64]) -> Level {
        self.terms(weights.len()).fold(Level::default(), |sum, (term, value, slope)| {
            sum.plus(Level { value, slope }, weights[term])
        })
    }
}

static SUPPORTS: LazyLock<Vec<[Support; MEMORY]>> = LazyLock::new(|| {
    let age = |phase: usize, lag: usize| lag as f64 + (phase as f64 + 0.5) / PHASES as f64;
    (0..PHASES).map(|phase| std::array::from_fn(|lag| Support::at(age(phase, lag)))).collect()
});

/// The age in slots at which a term of either pulse peaks.
pub(super) fn age_of_term(term: usize) -> f64 {
    THINNING * libm::expm1((term as f64 + 1.5) / (KNOT_DENSITY * THINNING))
}

/// A place within a slot.
#[derive(Clone, Copy)]
pub(super) struct Phase(usize);

impl Phase {
    pub fn new(share: f64) -> Self {
        Self(((share * PHASES as f64) as usize).min(PHASES - 1))
    }

    /// What each term of the spline contributes here, after these bits.
    pub fn terms(self, history: u64) -> [f64; TERMS] {
        let (supports, mut sums) = (&SUPPORTS[self.0], [0.0; TERMS]);
        let (pulse, pair) = sums.split_at_mut(PULSE_TERMS);
        for (sums, bits) in [(pulse, history), (pair, pairs(history))] {
            for lag in ones(bits) {
                supports[lag].terms(sums.len()).for_each(|(term, value, _)| sums[term] += value);
            }
        }
        sums
    }
}

fn pairs(history: u64) -> u64 {
    history & (history >> 1) & PAIR_MASK
}

fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// A signal, and its change in a slot.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    pub value: f64,
    pub slope: f64,
}

impl Level {
    fn plus(self, other: Self, factor: f64) -> Self {
        Self { value: self.value + factor * other.value, slope: self.slope + factor * other.slope }
    }
}

#[derive(Clone)]
pub(super) struct Response {
    /// For each phase and lag, the pulse and the second pulse.
    table: Vec<[[Level; 2]; MEMORY]>,
    pub bend: Bend,
}

impl Response {
    pub fn new(weights: &[f64], bend: Bend) -> Self {
        let (pulse, pair) = weights[..TERMS].split_at(PULSE_TERMS);
        let levels = |support: &Support| [support.level(pulse), support.level(pair)];
        let table = SUPPORTS.iter().map(|supports| supports.each_ref().map(levels)).collect();
        Self { table, bend }
    }

    pub fn none() -> Self {
        Self::new(&[0.0; TERMS], Bend::over([0.0].into_iter()))
    }

    /// The age in slots at which a lone pulse first reaches [`SHOWING`] of its peak.
    pub fn rise(&self) -> f64 {
        self.age_at(SHOWING)
    }

    /// The slots from there until it is near its peak.
    pub fn climb(&self) -> f64 {
        self.age_at(1.0 - SHOWING) - self.rise()
    }

    fn age_at(&self, share: f64) -> f64 {
        let size = |place: usize| self.table[place % PHASES][place / PHASES][0].value.abs();
        let peak = (0..MEMORY * PHASES).map(size).fold(0.0, f64::max);
        (0..MEMORY * PHASES).take_while(|&place| size(place) < share * peak).count() as f64
            / PHASES as f64
    }

    /// The sum of the pulses of `history`.
    pub fn sum(&self, phase: Phase, history: u64) -> Level {
        self.sum_from(phase, history, (0, Level::default()))
    }

    /// The same, from the sum of a history that differs in few bits.
    pub fn sum_from(&self, phase: Phase, history: u64, (other, mut sum): (u64, Level)) -> Level {
        let table = &self.table[phase.0];
        let pulses = [(history, other), (pairs(history), pairs(other))];
        for (pulse, (bits, others)) in pulses.into_iter().enumerate() {
            for lag in ones(bits ^ others) {
                sum = sum.plus(table[lag][pulse], if bits >> lag & 1 == 1 { 1.0 } else { -1.0 });
            }
        }
        sum
    }
}

/// A parabola that is added over the range of the sums. Beyond it the sensor goes on straight.
#[derive(Clone, Copy)]
pub(super) struct Bend {
    /// The sensor's steepness is 1 ± this at the ends of the range.
    pub size: f64,
    middle: f64,
    reach: f64,
}

impl Bend {
    /// No bend yet.
    pub fn over(sums: impl Iterator<Item = f64> + Clone) -> Self {
        let (low, high) = (sums.clone().fold(0.0, f64::min), sums.fold(0.0, f64::max));
        Self { size: 0.0, middle: (low + high) / 2.0, reach: ((high - low) / 2.0).max(1e-9) }
    }

    fn place(&self, sum: f64) -> f64 {
        ((sum - self.middle) / self.reach).clamp(-1.0, 1.0)
    }

    /// What a size of 1 adds. It is zero at both ends of the range.
    pub fn shape(&self, sum: f64) -> f64 {
        let place = self.place(sum);
        place * (sum - self.middle) - self.reach * (place * place + 1.0) / 2.0
    }

    pub fn steepness(&self, sum: f64) -> f64 {
        1.0 + self.size * self.place(sum)
    }

    /// What the sensor shows for a sum of pulses.
    pub fn shown(&self, sum: Level) -> Level {
        let value = sum.value + self.size * self.shape(sum.value);
        Level { value, slope: sum.slope * self.steepness(sum.value) }
    }
}
