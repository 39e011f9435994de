//! The course of a design: the rivals, the search, and the exact method's choice among its finds.

use std::ops::ControlFlow;
use std::time::Instant;

use super::anneal::{Annealer, Found};
use super::fitting::{Fit, Tables, fit};
use super::outcome::Design;
use super::problem::{Levels, Problem};
use super::range::{Range, Worst};
use super::rivals::Rivals;
use super::rules::Rules;
use super::scene::PASTS;
use super::search::Search;
use super::start;
use super::word::{self, every_word, restored};
use crate::code::{Code, Decoder};
use crate::error::{Result, refuse};
use crate::estimate::{Control, Estimate, Estimator, Monitor, SpareThreads, Stop};
use crate::key::Key;
use crate::link::Link;
use crate::random::Random;

/// The shares of the time limit that the rivals may take, and that the last steps are given.
const RIVALS_TIME: f64 = 0.4;
const FINISHING_TIME: [f64; 2] = [0.1, 0.4];
/// Seconds for choosing the receiver after an interrupt.
const GRACE: f64 = 0.5;
/// The shortcut does not misjudge one codebook against another by more than this.
const CONTENDING: f64 = 1.6;
/// Words times received words, over all the codebooks that the exact method chooses among.
const CONTENDERS_WORK: usize = 1 << 22;
/// Times that the receiver is made anew because a link inside the range proved the worst.
const REFITS: usize = 3;

/// What is asked for.
#[derive(Clone, Debug)]
pub(super) struct Order {
    pub name: String,
    pub rules: Rules,
    pub permuted: Option<Code>,
    pub decoder: Decoder,
    pub steps: Option<u64>,
    pub seed: u64,
    pub estimator: Estimator,
}

pub(super) struct Workshop<'a> {
    order: &'a Order,
    range: Range<'a>,
    problem: Problem,
    /// Ends with the time limit of the whole design.
    control: Control<'a>,
}

impl Workshop<'_> {
    pub fn design(
        order: &Order,
        range: Range,
        max_seconds: f64,
        monitor: &dyn Monitor,
    ) -> Result<Option<Design>> {
        let Rules { length, message_bits, .. } = order.rules;
        let spare = SpareThreads::new(order.estimator.thread_count() - 1);
        let control = Control { max_seconds, ..order.estimator.control(monitor, &spare)? };
        let key = Key::new(order.seed);
        let rivals = order
            .permuted
            .as_ref()
            .map_or_else(|| Rivals::of_size(length, message_bits), Rivals::of_permuted);
        let known = known_codebooks(order, &rivals, &mut Random::new(key, control.level))?;
        let started = Instant::now();
        if !range.simulate_taps(&order.code(&known[0])?, &order.estimator, monitor)? {
            return Ok(None);
        }
        // As for an estimate, particles do not count against the time limit.
        let control = Control { started: control.started + started.elapsed(), ..control };
        let kept_decoder = order.permuted.as_ref().filter(|_| order.decoder != Decoder::Best);
        let problem = Problem::new(
            order.rules,
            &range.followed(&order.code(&known[0])?)?,
            range.first().threshold(),
            order.permuted.is_some(),
            kept_decoder.map(|code| table_of(code, order.decoder)).transpose()?,
        )?;
        let workshop = Workshop { order, range, problem, control };

        let (rivals, longest) = workshop.compare(rivals)?;
        let [least, most] = FINISHING_TIME.map(|share| share * max_seconds.min(1e9));
        let finishing = (3.0 * longest).clamp(least.min(3.0), most);
        let searching = Control { max_seconds: max_seconds - finishing, ..control };
        let most_steps = order.steps.unwrap_or(u64::MAX);
        let progress = |steps: u64| {
            let done = (steps as f64 / most_steps as f64).max(control.seconds() / max_seconds);
            monitor.progress(0, done.min(1.0));
        };
        let mut search = Search::new(&workshop.problem, known);
        let stop = search.run(most_steps, key, &searching, &progress);

        let choosing = match stop {
            Stop::Interrupted => {
                Control { max_seconds: control.seconds() + GRACE, ..control.patient() }
            }
            _ => Control { max_seconds: max_seconds - 0.5 * finishing, ..control },
        };
        let (found, worst) = workshop.finish(&search.kept, &choosing)?;
        let Worst { link, estimate, .. } = worst;
        monitor.finished(0, &estimate);
        let stop = if stop == Stop::Interrupted { stop } else { choosing.halted().unwrap_or(stop) };
        let positions = order.permuted.is_some().then(|| found.candidate.order.clone());
        Ok(Some(Design { link, estimate, rivals, order: positions, steps: search.steps, stop }))
    }

    /// The rivals' error rates, and the seconds that the slowest took with the best decoder.
    fn compare(&self, rivals: Rivals) -> Result<(Vec<(Link, Estimate)>, f64)> {
        let control =
            &Control { max_seconds: RIVALS_TIME * self.control.max_seconds, ..self.control };
        let unbound = self.problem.unbound();
        let mut annealer = Annealer::<PASTS>::new(&unbound);
        let mut fitted = |code: Code| -> Result<_> {
            let started = Instant::now();
            let start = annealer.start(word::of_code(&code), (0..code.length()).collect());
            let levels = self.problem.levels(&start.candidate);
            let receiver = self.fit(&self.range, &code, &levels, Tables::Any, control)?;
            Ok((code, receiver, control.halted(), started.elapsed().as_secs_f64()))
        };
        let unless_interrupted = |_: &Code| !control.monitor.interrupted();
        let mut shown = rivals
            .shown
            .into_iter()
            .take_while(unless_interrupted)
            .map(&mut fitted)
            .collect::<Result<Vec<_>>>()?;
        let competing = rivals
            .competing
            .into_iter()
            .take_while(unless_interrupted)
            .map(&mut fitted)
            .collect::<Result<Vec<_>>>()?;
        shown.extend(
            competing.into_iter().min_by(|first, second| first.1.ber.total_cmp(&second.1.ber)),
        );

        let (mut rows, mut longest) = (Vec::new(), 0.0f64);
        for (code, best, cut_short, seconds) in shown {
            let native = match self.range.is_one_link() {
                true => self.range.first().threshold().clone(),
                false => {
                    let table = table_of(&code, Decoder::Native)?;
                    self.fit(&self.range, &code, &best.levels, Tables::Only(&table), control)?
                        .threshold()
                }
            };
            let estimator = self.estimator(0.25 * RIVALS_TIME);
            rows.extend(self.range.worst(
                (&code, &native, Decoder::Native),
                &estimator,
                control.monitor,
            )?);

            let started = Instant::now();
            let (tabled, threshold) =
                (code.with_table(&code.to_string(), best.table.clone()), best.threshold());
            let worst = self.range.worst(
                (&tabled, &threshold, Decoder::Native),
                &estimator,
                control.monitor,
            )?;
            longest = longest.max(seconds + started.elapsed().as_secs_f64());
            if let Some(mut worst) = worst {
                worst.link = worst.link.carrying(&code, &threshold, Decoder::Best)?;
                if cut_short.is_some() {
                    worst.estimate.warn("time ran out while the receiver was tuned, so it may not be the best; allow more time");
                }
                rows.push(worst);
            }
        }
        Ok((rows.into_iter().map(|worst| (worst.link, worst.estimate)).collect(), longest))
    }

    /// Gives the best of the search's finds their exact receivers, and takes the winner.
    fn finish<'f>(&self, kept: &'f [Found], control: &Control) -> Result<(&'f Found, Worst)> {
        let rules = &self.order.rules;
        let most =
            (CONTENDERS_WORK / (rules.size() * self.problem.scenes.len()) >> rules.length).max(1);
        let contenders =
            kept.iter().take(most).take_while(|found| found.loss <= CONTENDING * kept[0].loss);
        let mut fits = Vec::new();
        let work =
            |place: u64, _: &mut ()| self.fit_found(&self.range, &kept[place as usize], control);
        control.in_order(contenders.count() as u64, work, |fit| {
            fits.push(fit);
            ControlFlow::Continue(())
        });
        let fits = kept.iter().zip(fits.into_iter().collect::<Result<Vec<_>>>()?);
        let (found, mut receiver) = fits
            .min_by(|first, second| first.1.ber.total_cmp(&second.1.ber))
            .expect("the first always runs");

        let (code, mut range) = (self.order.code(&found.candidate.words)?, self.range.clone());
        for refits in 0.. {
            let designed = code.with_table(&self.order.name, receiver.table.clone());
            let worst = range.worst(
                (&designed, &receiver.threshold(), Decoder::Native),
                &self.estimator(FINISHING_TIME[0]),
                &(),
            )?;
            let worst = worst.expect("nothing interrupts the estimate");
            if refits == REFITS || control.halted().is_some() || !range.follow(worst.place) {
                return Ok((found, worst));
            }
            receiver = self.fit_found(&range, found, control)?;
        }
        unreachable!("the refits are counted")
    }

    fn fit_found(
        &self,
        range: &Range,
        Found { candidate, .. }: &Found,
        control: &Control,
    ) -> Result<Fit> {
        let rules = &self.order.rules;
        let kept: Option<Vec<_>> = self.problem.kept_decoder.as_ref().map(|table| {
            every_word(rules.length)
                .map(|word| table[usize::from(restored(word, &candidate.order))])
                .collect()
        });
        let tables = kept.as_deref().map_or(Tables::Honouring(rules), Tables::Only);
        self.fit(
            range,
            &self.order.code(&candidate.words)?,
            &self.problem.levels(candidate),
            tables,
            control,
        )
    }

    fn fit(
        &self,
        range: &Range,
        code: &Code,
        start: &[f64],
        tables: Tables,
        control: &Control,
    ) -> Result<Fit> {
        let start: Vec<_> = match self.problem.levels {
            Levels::Given => range.first().threshold().levels().to_vec(),
            _ => start.iter().copied().cycle().take(code.length()).collect(),
        };
        fit(&range.followed(code)?, &start, self.problem.levels, tables, control)
    }

    /// Gives each point this share of the time limit, but time enough for a figure.
    fn estimator(&self, share: f64) -> Estimator {
        let seconds = (share * self.control.max_seconds).clamp(0.5, Estimator::DEFAULT_MAX_SECONDS);
        self.order.estimator.clone().max_seconds(seconds)
    }
}

impl Order {
    fn code(&self, words: &[u16]) -> Result<Code> {
        word::to_code(&self.name, words, self.rules.length)
    }
}

/// Codebooks that meet the rules: the code to permute, or one that is built and the rivals that do.
fn known_codebooks(order: &Order, rivals: &Rivals, random: &mut Random) -> Result<Vec<Vec<u16>>> {
    let rules = &order.rules;
    if let Some(code) = &order.permuted {
        return Ok(vec![word::of_code(code)]);
    }
    let built = start::scattered(rules, 0.3, random).or_else(|| start::any(rules, random));
    let rivals = rivals.shown.iter().chain(&rivals.competing).map(word::of_code);
    let known: Vec<_> =
        built.into_iter().chain(rivals.filter(|words| rules.are_met(words))).collect();
    if known.is_empty() {
        refuse!(
            "found no {}code of length {} with {} words at a distance of {} and a weight of at most {}, \
             and there may be none; raise the length or loosen a constraint",
            if rules.systematic { "systematic " } else { "" },
            rules.length,
            rules.size(),
            rules.min_distance,
            rules.max_weight.min(rules.length)
        );
    }
    Ok(known)
}

fn table_of(code: &Code, decoder: Decoder) -> Result<Vec<u16>> {
    Ok(code.word_decoder(decoder)?.tabulated().table().expect("a short block code").to_vec())
}
