//! What is sent, as a machine that gives one bit a step.

/// The bisection of a shift in log odds ends within 1e-13.
const BISECTIONS: usize = 48;
const MOST_ITERATIONS: usize = 20_000;

#[derive(Clone, Copy)]
pub(super) struct State {
    /// The probability of a 1.
    pub one: f64,
    pub next: [u32; 2],
}

impl State {
    pub fn probability(&self, bit: bool) -> f64 {
        if bit { self.one } else { 1.0 - self.one }
    }
}

#[derive(Clone)]
pub(super) struct Source {
    pub states: Vec<State>,
    /// The probability of starting in each of the first states.
    pub starts: Vec<f64>,
    /// Slots in a word, and the words after which the start is forgotten.
    pub length: usize,
    pub settling_words: usize,
    /// In nats a slot.
    pub entropy: f64,
    pub density: f64,
}

pub(super) fn entropy(one: f64) -> f64 {
    -one * libm::log(one) - (1.0 - one) * libm::log1p(-one)
}

pub(super) fn log_odds(probability: f64) -> f64 {
    libm::log(probability / (1.0 - probability))
}

pub(super) fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-log_odds))
}

/// Where a rising function passes 0, between −20 and 20.
pub(super) fn root(rising: impl Fn(f64) -> f64) -> f64 {
    let mut ends = [-20.0, 20.0];
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (ends[0] + ends[1]);
        ends[usize::from(rising(middle) > 0.0)] = middle;
    }
    ends[0]
}

impl Source {
    /// The steady Markov chain that has this probability of a 1 after each history.
    fn chain(ones: impl ExactSizeIterator<Item = f64>) -> Self {
        let count = ones.len() as u32;
        let state =
            |(one, at): (f64, u32)| State { one, next: [0, 1].map(|bit| (2 * at + bit) % count) };
        let states: Vec<_> = ones.zip(0..).map(state).collect();
        let mut starts = vec![1.0 / f64::from(count); states.len()];
        for _ in 0..MOST_ITERATIONS {
            // Staying put at times keeps a nearly periodic chain from swinging.
            let mut next: Vec<_> = starts.iter().map(|share| 0.25 * share).collect();
            for (state, share) in states.iter().zip(&starts) {
                next[state.next[0] as usize] += 0.75 * share * (1.0 - state.one);
                next[state.next[1] as usize] += 0.75 * share * state.one;
            }
            let change: f64 = next.iter().zip(&starts).map(|(new, old)| (new - old).abs()).sum();
            starts = next;
            if change < 1e-13 {
                break;
            }
        }
        let mean = |of: fn(f64) -> f64| {
            states.iter().zip(&starts).map(|(it, share)| share * of(it.one)).sum()
        };
        let (entropy, density) = (mean(entropy), mean(|one| one));
        Self { states, starts, length: 1, settling_words: 0, entropy, density }
    }

    /// The chain of this density whose log odds of a 1 are `tilts`, all shifted alike.
    pub fn tilted(tilts: &[f64], density: f64) -> Self {
        if let [_] = tilts {
            return Self { density, ..Self::chain([density].into_iter()) };
        }
        let shifted = |shift: f64| {
            Self::chain(tilts.iter().map(|tilt| logistic(tilt + shift).clamp(1e-12, 1.0 - 1e-12)))
        };
        Self { density, ..shifted(root(|shift| shifted(shift).density - density)) }
    }

    /// For each state, how many more ones follow in all from sending a 1 than from sending a 0.
    pub fn extra_ones(&self, horizon: usize) -> Vec<f64> {
        let mut ones = vec![0.0; self.states.len()];
        let extra = |state: &State, ones: &[f64]| {
            1.0 + ones[state.next[1] as usize] - ones[state.next[0] as usize]
        };
        for _ in 0..horizon {
            let ahead =
                |state: &State| ones[state.next[0] as usize] + state.one * extra(state, &ones);
            ones = self.states.iter().map(ahead).collect();
        }
        self.states.iter().map(|state| extra(state, &ones)).collect()
    }
}
