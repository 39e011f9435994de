//! The exact method's choice among the search's finds.

use std::ops::ControlFlow;

use super::anneal::Found;
use super::context::{CONTENDING, Context};
use super::fitting::{FittedReceiver, Tables};
use super::range::Range;
use super::word::{every_word, restored};
use super::worst::{Survey, Worst};
use crate::code::Decoder;
use crate::error::Result;
use crate::execution::control::Control;

/// Words times received words, over all the codebooks that are chosen among.
const CONTENDERS_WORK: usize = 1 << 22;
/// Times that the receiver is made anew because a link inside the range proved the worst.
const REFITS: usize = 3;
/// The share of the time limit for the winner's rate.
const RATE_TIME: f64 = 0.15;

impl Context<'_> {
    /// Gives the best finds their exact receivers, and takes the winner. A rival that beats them
    /// all, as one may after a short search, is taken instead.
    pub fn choose<'f>(
        &self,
        kept: &'f [Found],
        rivals: &'f [(Found, f64)],
        control: &Control,
    ) -> Result<(&'f Found, Worst)> {
        let rules = &self.specification.rules;
        let work_of_one = (rules.size() * self.problem.quick_links.len()) << rules.length;
        let affordable = kept.iter().take((CONTENDERS_WORK / work_of_one).max(1));
        let contenders = affordable.take_while(|found| found.loss <= CONTENDING * kept[0].loss);
        let mut fits = Vec::new();
        let work =
            |place: u64, _: &mut ()| self.fit_found(&self.range, &kept[place as usize], control);
        control.in_order(contenders.count() as u64, work, |fit| {
            fits.push(fit);
            ControlFlow::Continue(())
        });
        let fits = kept.iter().zip(fits.into_iter().collect::<Result<Vec<_>>>()?);
        let winner = fits.min_by(|first, second| first.1.ber.total_cmp(&second.1.ber));
        let (mut found, mut receiver) = winner.expect("the first always runs");
        if receiver.ber == f64::INFINITY && control.monitor.interrupted() {
            let briefly = control.patient().until(control.seconds() + 1.0);
            receiver =
                self.fit_found(&self.range, found, &Control { max_seconds: 0.0, ..briefly })?;
        }
        for (rival, ber) in rivals {
            if *ber < receiver.ber {
                let fit = self.fit_found(&self.range, rival, control)?;
                (found, receiver) =
                    if fit.ber < receiver.ber { (rival, fit) } else { (found, receiver) };
            }
        }

        let code = self.specification.code(&found.candidate.words)?;
        let (mut range, mut refits) = (self.range.clone(), 0);
        loop {
            let designed = code.with_table(&self.specification.name, receiver.table.clone());
            let survey = Survey { insists: true, ..self.survey(&range, RATE_TIME) };
            let worst = survey.worst(&designed, &receiver.threshold(), Decoder::Native)?;
            let mut worst = worst.expect("nothing interrupts the estimate");
            if receiver.ber == f64::INFINITY {
                worst
                    .estimate
                    .warn("time ran out before the decoder was designed; allow more time");
            }
            if refits == REFITS || control.halted().is_some() || !range.follow(worst.place) {
                return Ok((found, worst));
            }
            receiver = self.fit_found(&range, found, control)?;
            refits += 1;
        }
    }

    fn fit_found(&self, range: &Range, found: &Found, control: &Control) -> Result<FittedReceiver> {
        let (rules, candidate) = (&self.specification.rules, &found.candidate);
        let kept: Option<Vec<_>> = self.problem.kept_decoder.as_ref().map(|table| {
            let message = |word| table[usize::from(restored(word, &candidate.order))];
            every_word(rules.length).map(message).collect()
        });
        let tables = kept.as_deref().map_or(Tables::Honouring(rules), Tables::Only);
        let code = self.specification.code(&candidate.words)?;
        self.fit(range, &code, &self.problem.levels(candidate), tables, control)
    }
}
