//! The least effort at which a BER reaches a target, by probes in pairs.
//!
//! 1. **Explore.** Follow ln BER downhill along its chord. Where it is flat, step outwards by a
//!    factor of 4 to both ends of the range. Narrow in on each valley that could hide the target.
//! 2. **Narrow** the step from a miss to the first pass, by false position in ln BER.
//! 3. **Scan** one period of the ripple of whole thresholds below the answer. The troughs of the
//!    ripple fall with the effort, so if the last trough misses, the earlier ones do too.
//! 4. **Bound** the answer by the nearest probes whose whole intervals miss and reach the target.
//!
//! The next probes depend on the earlier rates alone, so a search repeats for a seed.

use super::probe::Probe;

/// A fixed threshold works, more or less, from where a 1 after 1s reaches it to where the
/// interference alone does. On a diffusion channel that spans more than this factor.
const WIDEST_STEP: f64 = 4.0;
/// A valley is taken for convex once its sides are within this factor.
const CONVEX_WITHIN: f64 = 1.5;
/// A step over which ln BER falls by less than this is worth the full precision.
const NEAR: f64 = 1.0;
const MOST_BOUNDING_ROUNDS: i32 = 5;

/// The efforts that may be tried.
pub(super) struct Efforts<'a> {
    pub(super) least: f64,
    pub(super) most: f64,
    pub(super) start: f64,
    /// The factor of a step into the unknown, up to 4.
    pub(super) stride: f64,
    pub(super) is_whole: bool,
    /// The nearest effort whose value is short to write.
    pub(super) rounded: &'a dyn Fn(f64) -> f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    pub(super) effort: f64,
    pub(super) is_rough: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Conclusion {
    /// The least effort that reaches the target. An end is missing if no probe settles it.
    Solved { effort: f64, low: Option<f64>, high: Option<f64> },
    /// The whole range misses the target.
    OutOfReach,
    /// The least effort of the range reaches it, and is no natural limit.
    ReachedThroughout,
    /// The probe at this effort is too vague to decide by.
    Vague(f64),
    /// There are probes left to make.
    Unfinished,
}

pub(super) struct Search<'a> {
    efforts: Efforts<'a>,
    target: f64,
    precision: f64,
    /// In rising order of effort.
    probes: Vec<Probe>,
    bounding_rounds: i32,
}

impl<'a> Search<'a> {
    pub(super) fn new(efforts: Efforts<'a>, target: f64, precision: f64) -> Self {
        Self { efforts, target, precision, probes: Vec::new(), bounding_rounds: 0 }
    }

    pub(super) fn probes(&self) -> &[Probe] {
        &self.probes
    }

    pub(super) fn record(&mut self, probe: Probe) {
        match self.probes.binary_search_by(|other| other.effort.total_cmp(&probe.effort)) {
            Ok(place) => self.probes[place] = probe,
            Err(place) => self.probes.insert(place, probe),
        }
    }

    /// The probes to make next, which are none at the end.
    pub(super) fn requests(&mut self) -> Vec<Request> {
        let mut requests = self.to_locate();
        if let Some(answer) = self.first_pass().filter(|_| requests.is_empty()) {
            requests = self.to_scan(answer);
            if self.bounding_rounds < MOST_BOUNDING_ROUNDS {
                let bounds = self.to_bound(answer, requests.is_empty());
                self.bounding_rounds += i32::from(!bounds.is_empty());
                requests.extend(bounds);
            }
        }
        requests
    }

    pub(super) fn conclusion(&self) -> Conclusion {
        let first_pass = self.first_pass();
        if !self.to_locate().is_empty() || first_pass.is_some_and(|at| !self.to_scan(at).is_empty())
        {
            return Conclusion::Unfinished;
        }
        let Some(answer) = first_pass else {
            let vague = self.probes.iter().find(|probe| !probe.surely_misses(self.target));
            return vague.map_or(Conclusion::OutOfReach, |probe| Conclusion::Vague(probe.effort));
        };
        let effort = self.probes[answer].effort;
        if !self.probes[answer].reaches(self.target) {
            return Conclusion::Vague(effort);
        }
        let (miss, high) = self.bracket();
        let low = match self.probes[..answer].last() {
            Some(below) if !below.is_trusted || !below.is_informative() => {
                return Conclusion::Vague(below.effort);
            }
            None if !self.efforts.is_whole => return Conclusion::ReachedThroughout,
            _ if self.efforts.is_whole => Some(miss.map_or(self.efforts.least, |miss| miss + 1.0)),
            _ => miss,
        };
        Conclusion::Solved { effort, low, high }
    }

    /// The last effort that surely misses before any might reach, and the first that surely does.
    pub(super) fn bracket(&self) -> (Option<f64>, Option<f64>) {
        let before = &self.probes[..self.first_in_doubt()];
        let miss = before.iter().rfind(|probe| probe.surely_misses(self.target));
        let reach = self.probes.iter().find(|probe| probe.surely_reaches(self.target));
        (miss.map(|probe| probe.effort), reach.map(|probe| probe.effort))
    }

    fn first_pass(&self) -> Option<usize> {
        self.probes.iter().position(|probe| probe.passes(self.target))
    }

    fn first_in_doubt(&self) -> usize {
        let might_reach = |probe: &Probe| probe.is_informative() && probe.ber.low <= self.target;
        self.probes.iter().position(might_reach).unwrap_or(self.probes.len())
    }

    /// Those of these efforts that are new, once rounded and brought into the range. Near the
    /// target, one that has only a rough probe counts as new.
    fn untried(&self, efforts: impl IntoIterator<Item = f64>, is_far: bool) -> Vec<Request> {
        let Efforts { least, most, rounded, .. } = self.efforts;
        let efforts = efforts.into_iter().filter(|effort| !effort.is_nan());
        let mut efforts: Vec<_> = efforts.map(|each| rounded(each.clamp(least, most))).collect();
        efforts.sort_by(f64::total_cmp);
        efforts.dedup();
        let is_enough = |probe: &&Probe| is_far || !probe.is_rough;
        efforts
            .retain(|&effort| self.probes.iter().filter(is_enough).all(|it| it.effort != effort));
        // An exact sum costs about the same at any precision.
        let is_rough = is_far && !self.probes.last().is_some_and(|probe| probe.is_exact);
        efforts.into_iter().map(|effort| Request { effort, is_rough }).collect()
    }

    fn to_locate(&self) -> Vec<Request> {
        let Efforts { start, stride, .. } = self.efforts;
        let (Some(bottom), Some(top)) = (self.probes.first(), self.probes.last()) else {
            return self.untried([start / stride, start], true);
        };
        let first_pass = self.first_pass();
        let misses = &self.probes[..first_pass.unwrap_or(self.probes.len())];
        let stages: [&dyn Fn() -> Vec<Request>; 4] = [
            &|| match first_pass {
                None => self.to_climb(),
                Some(0) => self.to_descend(),
                Some(pass) => self.to_narrow(&self.probes[pass - 1], &self.probes[pass]),
            },
            &|| {
                let answer = first_pass.map(|pass| &self.probes[pass]);
                let in_doubt = misses.iter().filter(|probe| probe.straddles(self.target));
                let rough = in_doubt.chain(answer).filter(|probe| probe.is_rough);
                rough.map(|probe| Request { effort: probe.effort, is_rough: false }).collect()
            },
            &|| self.to_explore_valleys(misses, first_pass.is_none()),
            &|| match first_pass {
                None => self.untried([bottom.effort / WIDEST_STEP, top.effort * WIDEST_STEP], true),
                Some(_) => Vec::new(),
            },
        ];
        stages.iter().map(|stage| stage()).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// Where the chord through two probes meets the target.
    fn chord(&self, from: &Probe, to: &Probe) -> f64 {
        let share = (from.log_ber() - self.target.ln()) / (from.log_ber() - to.log_ber());
        from.effort + share * (to.effort - from.effort)
    }

    /// ln BER mostly flattens as it falls, so the chord falls short and the second probe goes on.
    fn to_climb(&self) -> Vec<Request> {
        let [.., before, top] = &self.probes[..] else { return Vec::new() };
        let far_enough = |probe: &&Probe| is_lower(top, probe);
        let recent = self.probes.iter().rev().take(3).find(far_enough);
        let Some(before) = recent.filter(|_| !is_lower(before, top)) else { return Vec::new() };
        let (stride, aim) = (self.efforts.stride, self.chord(before, top));
        let near = aim.clamp(1.02 * top.effort, stride * top.effort);
        let far = (1.5 * aim - 0.5 * top.effort).clamp(1.05 * near, stride * near);
        self.untried([near, far], true)
    }

    fn to_descend(&self) -> Vec<Request> {
        let (bottom, stride) = (&self.probes[0], self.efforts.stride);
        let above = self.probes.get(1).filter(|above| is_lower(above, bottom));
        let aim = above.map_or(0.0, |above| self.chord(above, bottom));
        let near = aim.clamp(bottom.effort / stride, bottom.effort / 1.1);
        self.untried([near, near / stride], true)
    }

    fn to_narrow(&self, miss: &Probe, pass: &Probe) -> Vec<Request> {
        let (from, to, width) = (miss.effort, pass.effort, pass.effort - miss.effort);
        let inside = |efforts: [f64; 2], is_far| {
            let mut requests = self.untried(efforts, is_far);
            requests.retain(|request| from < request.effort && request.effort < to);
            requests
        };
        let thirds = [1.0, 2.0].map(|third| from * (to / from).powf(third / 3.0));
        if miss.ber.value.is_none() || pass.ber.value.is_none() {
            let is_hopeless = !pass.reaches(self.target) || !miss.is_informative();
            return if is_hopeless && to < 1.1 * from { Vec::new() } else { inside(thirds, true) };
        }
        // How near the target a rate must come. Whole exact values go on until they are neighbours.
        let tolerance = match (pass.is_exact, self.efforts.is_whole) {
            (true, true) => 0.0,
            (true, false) => self.precision / 5.0,
            (false, _) if pass.is_rough => self.precision,
            (false, _) => pass.noise(),
        };
        if self.target.ln() - pass.log_ber() < tolerance {
            return Vec::new();
        }
        let (fall, aim) = (miss.log_ber() - pass.log_ber(), self.chord(miss, pass));
        // The chord of ln BER = −c·effortᵖ errs by (1 − p)/2 of this product, and p is about ½ or more.
        let bend = (0.25 * (aim - from) * (to - aim) / to).min(0.25 * width);
        let slack = tolerance * width / fall;
        let mut pair = [aim - bend, aim + (0.5 * bend).max(0.6 * slack)];
        if self.efforts.is_whole {
            pair = [(pair[0].ceil() - 1.0).max(from + 1.0), pair[1].ceil().min(to - 1.0)];
        }
        // False position creeps along a sharp bend, which leaves probes crowded at one end.
        let is_beside =
            |probe: &&Probe| (from - 0.5 * width..=to + 0.5 * width).contains(&probe.effort);
        if self.probes.iter().filter(is_beside).count() > 5 {
            pair[usize::from(aim - from < to - aim)] = from + 0.5 * width;
        }
        let requests = inside(pair, fall > NEAR);
        if requests.is_empty() { inside(thirds, fall > NEAR) } else { requests }
    }

    /// Probes beside the deepest miss that is lower than its neighbours and could hide the target.
    fn to_explore_valleys(&self, misses: &[Probe], is_whole_curve: bool) -> Vec<Request> {
        let known: Vec<_> = misses.iter().filter(|probe| probe.is_informative()).collect();
        let mut bottoms: Vec<_> = (0..known.len()).collect();
        bottoms.truncate(known.len().saturating_sub(usize::from(!is_whole_curve)));
        bottoms.sort_by(|&one, &other| known[one].log_ber().total_cmp(&known[other].log_ber()));
        let requests = bottoms.into_iter().map(|place| {
            let (left, low) = (known[place.saturating_sub(1)], known[place]);
            let right = known.get(place + 1).copied().unwrap_or(low);
            let rises = [left, right].map(|side| side.log_ber() - low.log_ber());
            if rises.iter().any(|&rise| rise < 0.0)
                || !(is_lower(low, left) || is_lower(low, right))
            {
                return Vec::new();
            }
            let beside = [left, right].map(|side| (side.effort * low.effort).sqrt());
            if place == 0 && low.effort > self.efforts.least {
                return self.untried([low.effort / self.efforts.stride], true);
            }
            // A convex curve lies above each side's chord, extended past the low point.
            let widths = [low.effort - left.effort, right.effort - low.effort];
            let depth = (rises[0] * widths[1] / widths[0]).max(rises[1] * widths[0] / widths[1]);
            let could_hide = low.log_ber() - low.noise() - depth <= self.target.ln();
            let is_wide = right.effort > CONVEX_WITHIN * left.effort;
            if is_wide || could_hide { self.untried(beside, true) } else { Vec::new() }
        });
        requests.into_iter().find(|requests| !requests.is_empty()).unwrap_or_default()
    }

    /// The fall of ln BER for a unit of effort, just below the answer.
    fn slope(&self, answer: usize) -> Option<f64> {
        let pass = &self.probes[answer];
        let fall = |miss: &Probe| miss.log_ber() - pass.log_ber();
        let mut misses = self.probes[..answer].iter().filter(|miss| miss.is_informative());
        let is_clear = |miss: &&Probe| fall(miss) > 0.1 + 2.0 * (miss.noise() + pass.noise());
        let miss = misses.clone().rfind(is_clear).or_else(|| misses.next())?;
        Some(fall(miss) / (pass.effort - miss.effort))
    }

    /// How far below the answer a trough of the ripple could reach the target, if one could.
    fn reach_of_ripple(&self, answer: usize) -> Option<f64> {
        let pass = &self.probes[answer];
        let own = pass.whole_threshold.filter(|_| pass.reaches(self.target))?;
        let steps = |probe: &Probe| Some((probe.whole_threshold? - own).abs());
        let distance = |probe: &Probe| (probe.effort - pass.effort).abs();
        let apart = self.probes.iter().filter(|probe| steps(probe) >= Some(3.0));
        let nearest = apart.min_by(|one, other| distance(one).total_cmp(&distance(other)));
        // A threshold grows with the molecules in proportion, and with other efforts more slowly.
        let in_proportion = pass.effort / own.max(2.0);
        let measured = nearest.and_then(|probe| Some(distance(probe) / steps(probe)?));
        let period = match self.efforts.is_whole {
            true => in_proportion,
            false => measured.unwrap_or(3.0 * in_proportion).min(0.5 * pass.effort),
        };
        // Half a step from the best threshold, errors of d flips with normal counts of variance T
        // rise by about d·|ln BER| / 4T in ln BER. This allows for d up to 8.
        let (height, slope) = (-2.0 * self.target.ln() / own.max(1.0), self.slope(answer)?);
        // An arc of that height is nowhere steeper than 4 heights a period.
        let can_turn = (2.0 * pass.noise()..4.0 * height).contains(&(period * slope));
        can_turn.then(|| period.min(2.0 * height / slope))
    }

    fn to_scan(&self, answer: usize) -> Vec<Request> {
        let Some(window) = self.reach_of_ripple(answer) else { return Vec::new() };
        let pass = &self.probes[answer];
        let count = if pass.is_exact && self.efforts.is_whole { 12 } else { 5 };
        let spacing = window / f64::from(count);
        let efforts = (1..=count).map(|step| pass.effort - f64::from(step) * spacing);
        let efforts = efforts.map(|each| if self.efforts.is_whole { each.ceil() } else { each });
        let is_open = |effort: &f64| {
            self.probes.iter().all(|probe| (probe.effort - effort).abs() > 0.6 * spacing)
        };
        self.untried(efforts.filter(is_open), false)
    }

    /// On each side, a probe just far enough from the last in doubt for its interval to clear the
    /// target, unless there is one nearly as close.
    fn to_bound(&self, answer: usize, bounds_below: bool) -> Vec<Request> {
        let Some(slope) = self.slope(answer).filter(|_| self.probes[answer].reaches(self.target))
        else {
            return Vec::new();
        };
        let (miss, reach) = self.bracket();
        let step_from = |probe: &Probe, end: f64| {
            let overlap = (end / self.target).ln().abs().min(2.0 * probe.half_width());
            let margin = (0.2 * probe.half_width() + 0.6 * probe.noise()).max(1e-3);
            let step = (overlap + margin * 2f64.powi(self.bounding_rounds)) / slope;
            let step = step.min(0.5 * probe.effort);
            // Any less could round back to the same value.
            if self.efforts.is_whole { step.ceil() } else { step.max(6e-4 * probe.effort) }
        };
        let mut efforts = Vec::new();
        let lowest = &self.probes[self.first_in_doubt()];
        let step = match lowest.straddles(self.target) {
            true => step_from(lowest, lowest.ber.low),
            false => step_from(lowest, self.target),
        };
        if bounds_below && miss.is_none_or(|miss| lowest.effort - miss > 2.0 * step) {
            efforts.push(lowest.effort - step);
        }
        let open = self.probes[answer..].iter().take_while(|probe| Some(probe.effort) != reach);
        if let Some(highest) = open.filter(|probe| !probe.is_rough).last() {
            let step = step_from(highest, highest.ber.high);
            if reach.is_none_or(|reach| reach - highest.effort > 2.0 * step) {
                efforts.push(highest.effort + step);
            }
        }
        self.untried(efforts, false)
    }
}

/// Whether one rate is lower than another by more than noise.
fn is_lower(one: &Probe, other: &Probe) -> bool {
    other.is_informative() && other.log_ber() - one.log_ber() > 0.01 + one.noise() + other.noise()
}
