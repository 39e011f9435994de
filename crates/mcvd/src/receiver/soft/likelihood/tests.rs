//! The metric against the true likelihood, and against its own bound.

use super::*;
use crate::channel::pmf::Pmf;

/// −ln of the density of a count, by convolution.
fn true_metric(arrivals: &Arrivals, released: &[bool], count: f64) -> f64 {
    let laws = arrivals.laws().zip(released).filter(|(_, on)| **on);
    let sum = laws.fold(Pmf::zero(), |sum, (law, _)| sum.plus(&law.pmf(1e-60), 1e-60));
    let noise = arrivals.noise_variance.max(1e-9);
    let term = |(whole, probability): (u64, &f64)| {
        probability * (-0.5 * (count - whole as f64).powi(2) / noise).exp()
    };
    -(sum.start..).zip(&sum.probabilities).map(term).sum::<f64>().ln()
}

#[test]
fn no_hypothesis_has_less_than_the_least_metric() {
    let noises = [0.0, 0.2, 0.5, 0.7, 2.0, 20.0, 1e4];
    for (&counts, noise_variance) in
        Counts::ALL.iter().flat_map(|counts| noises.map(|noise| (counts, noise)))
    {
        let arrivals = Arrivals {
            counts,
            molecules: 100,
            taps: vec![0.4, 0.01],
            lead: 0,
            background: 0.0,
            noise_variance,
        };
        let likelihood = Likelihood::new(&arrivals);
        for count in
            (-40..200).map(|step| likelihood.within_range(f64::from(step * i32::abs(step)) / 100.0))
        {
            let (observed, least) =
                (likelihood.observe(count), likelihood.least_metric(count, || 0.0));
            for mean in (0..400).map(|step| f64::from(step * step) / 300.0) {
                for share in
                    [0.0, 0.4].map(|share| if counts == Counts::Poisson { 0.0 } else { share })
                {
                    let metric = likelihood.metric(&observed, [mean, mean * (1.0 - share)]);
                    assert!(
                        metric >= f64::from(least) - 1e-3,
                        "{arrivals:?}: {count} {mean} {metric} {least}"
                    );
                }
            }
        }
    }
}

/// Where a 0 and a 1 are about equally likely, a metric that is off by Δ raises the errors by
/// the factor cosh(Δ/2).
#[test]
fn the_metric_is_near_the_true_one_where_decisions_fall() {
    let mut compared = 0;
    for counts in [Counts::Binomial, Counts::Poisson] {
        for noise_variance in [0.0, 0.01, 0.2, 0.49, 0.5, 2.0, 60.0] {
            for (molecules, own, spill) in
                [(8, 0.3, 0.1), (40, 0.25, 0.0), (60, 0.25, 0.01), (20, 0.7, 0.1), (300, 0.2, 0.2)]
            {
                let taps = vec![own, spill];
                let arrivals =
                    Arrivals { counts, molecules, taps, lead: 0, background: 0.0, noise_variance };
                let (likelihood, taps) =
                    (Likelihood::new(&arrivals), arrivals.moments().collect::<Vec<_>>());
                let both = [taps[0][0] + taps[1][0], taps[0][1] + taps[1][1]];
                let step = if noise_variance > 0.05 { 0.25 } else { 1.0 };
                for count in (0..600).map(|steps| f64::from(steps) * step) {
                    let [zero, one] =
                        [false, true].map(|bit| true_metric(&arrivals, &[bit, true], count));
                    let observed = likelihood.observe(count);
                    let found = [taps[1], both].map(|at| likelihood.metric(&observed, at));
                    if (zero - one).abs() < 3.0 && zero < 20.0 {
                        let miss = (found[0] - found[1]) - (zero - one);
                        assert!(miss.abs() < 1.2, "{arrivals:?} at {count}: {miss}");
                        compared += 1;
                    }
                }
            }
        }
    }
    assert!(compared > 500);
}
