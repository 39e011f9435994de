//! One step of a search: every survivor goes through a section, by all its paths at once.

use fearless_simd::{f32x16, prelude::*, u32x16};

use super::clear;
use super::expected::followed_by_path;
use super::interference::narrowed;
use super::likelihood::{Form, Likelihood, Observed};
use super::model::LinkModel;
use super::sections::{Section, Sections, Spare};
use super::shape::Shape;
use super::survivors::{Reduction, Survivor, Survivors};
use crate::code::trellis::Candidates;
use crate::halt::Proceed;
use crate::lanes::{LANES, Line, least_lane};

/// Processor cycles for a survivor, for each of its slots, and for a fan that is not tabulated.
const SURVIVOR_WORK: u64 = 60;
const SLOT_WORK: u64 = 12;
const FAN_WORK: u64 = 200;
/// Added to the metric of a path that is no word, so that it bounds no later search.
const PRICE_OF_NO_WORD: f32 = 1e4;
const UNWATCHED_WORK: u64 = 1 << 20;

#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    /// In processor cycles.
    pub work: u64,
    pub steps: u64,
    /// Those of all steps together.
    pub survivors: u64,
}

/// The counts that weigh a section's slots.
pub(super) struct Heard<'a> {
    /// For the slots from `first` on.
    pub counts: &'a [f64],
    /// The same with those after them, if every slot has a count.
    pub whole: Option<&'a [f64; LANES]>,
    pub first: usize,
    /// A bit for each of the counts that is not to be weighed.
    pub gaps: u32,
}

pub(super) struct Search<'a, S: Simd> {
    simd: S,
    model: &'a LinkModel,
    pub survivors: Survivors,
    children: Vec<Survivor>,
    candidates: Candidates,
    spare: Spare,
    observed: [Observed; LANES],
    /// No child but the best is kept above this metric.
    pub ceiling: f32,
    pub effort: Effort,
    watched_work: u64,
    proceed: Proceed<'a>,
}

impl<'a, S: Simd> Search<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, model: &'a LinkModel, proceed: Proceed<'a>) -> Self {
        Self {
            simd,
            model,
            survivors: Survivors::default(),
            children: Vec::new(),
            candidates: Candidates::default(),
            spare: Spare::default(),
            observed: Default::default(),
            ceiling: f32::MAX,
            effort: Effort::default(),
            watched_work: 0,
            proceed,
        }
    }

    /// Returns what the least metric grew by. With no `margin` one path is left, and each word in
    /// the section is decided as it ends if the receiver decides words alone. `None` if halted.
    #[inline(always)]
    pub fn step(
        &mut self,
        section: &Section,
        heard: Heard,
        margin: Option<f32>,
        reduction: Option<&Reduction>,
    ) -> Option<f32> {
        if self.effort.work > self.watched_work + UNWATCHED_WORK {
            (self.proceed)()?;
            self.watched_work = self.effort.work;
        }
        self.survivors.make_room(self.simd, &self.model.interference);
        let least = match self.short_cut(section, &heard, margin.unwrap_or(0.0)) {
            Some(least) => least,
            None => self.apart(section, &heard, margin, reduction),
        };
        self.survivors.pending += section.slots;
        self.effort.steps += 1;
        self.effort.survivors += self.survivors.paths.len() as u64;
        Some(least)
    }

    #[inline(always)]
    fn short_cut(&mut self, section: &Section, heard: &Heard, margin: f32) -> Option<f32> {
        let (model, Survivors { paths, pasts, pending, .. }) = (self.model, &mut self.survivors);
        let ([lone], Some(whole), true) = (&mut paths[..], heard.whole, section.has_short_cut)
        else {
            return None;
        };
        let (fan, shape) = model.sections.tabulated_fan(section, lone.node)?;
        let earlier = model.interference.next(
            self.simd,
            lone.recent,
            &pasts[lone.past as usize].far,
            *pending,
        );
        let mut counts = [0.0; LANES];
        counts.iter_mut().zip(whole).for_each(|(narrow, &count)| *narrow = count as f32);
        self.effort.work += SURVIVOR_WORK + 2 * SLOT_WORK;
        let likelihood = model.likelihood.of_form(Form::Whole);
        let (lane, metric) =
            clear::path(self.simd, &likelihood, (shape, section.slots), &earlier, &counts, margin)?;
        (lone.node, lone.recent) =
            (fan.nodes[lane], followed_by_path(lone.recent, shape.paths[lane], section.slots));
        Some(metric)
    }

    /// Its callers share one copy of the whole step for each vector width.
    #[inline(never)]
    fn apart(
        &mut self,
        section: &Section,
        heard: &Heard,
        margin: Option<f32>,
        reduction: Option<&Reduction>,
    ) -> f32 {
        self.simd.vectorize(
            #[inline(always)]
            || self.whole_step(section, heard, margin, reduction),
        )
    }

    #[inline(always)]
    fn whole_step(
        &mut self,
        section: &Section,
        heard: &Heard,
        margin: Option<f32>,
        reduction: Option<&Reduction>,
    ) -> f32 {
        let LinkModel { likelihood, sections, trellis, .. } = self.model;
        let fan_work = if sections.are_tabulated() { 0 } else { FAN_WORK };
        self.effort.work += self.survivors.paths.len() as u64
            * (SURVIVOR_WORK + fan_work + SLOT_WORK * heard.counts.len() as u64);
        trellis.keep_only(
            self.survivors.paths.iter_mut().map(|path| &mut path.node),
            &mut self.candidates,
        );
        if likelihood.form == Form::NearlyWhole {
            for (observed, &count) in self.observed.iter_mut().zip(heard.counts) {
                *observed = likelihood.observe(count);
            }
        }
        let (least, price) = loop {
            let least = self.expand(section, heard, margin);
            // Only dead ends leave no path, and a lenient trellis has none.
            match (std::mem::take(&mut self.candidates.is_lenient), self.children.is_empty()) {
                (false, false) => break (least, 0.0),
                (false, true) => self.candidates.is_lenient = true,
                (true, false) => break (least, PRICE_OF_NO_WORD),
                (true, true) => unreachable!("metrics are finite"),
            }
        };
        self.survivors.keep(&mut self.children, least, margin.unwrap_or(0.0), reduction);
        if margin.is_none() {
            self.survivors.paths.truncate(1);
        }
        least + price
    }

    /// Lists the children that may be within the margin, and returns their least metric.
    #[inline(always)]
    fn expand(&mut self, section: &Section, heard: &Heard, margin: Option<f32>) -> f32 {
        let Self { simd, model, ref survivors, .. } = *self;
        let mut least = f32::MAX;
        self.children.clear();
        for parent in &survivors.paths {
            let room = (&mut self.candidates, &mut self.spare);
            let Some((fan, shape)) = model.sections.fan(&model.trellis, section, parent.node, room)
            else {
                continue;
            };
            let far = &survivors.pasts[parent.past as usize].far;
            let earlier = model.interference.next(simd, parent.recent, far, survivors.pending);
            let weighing = Weighing {
                simd,
                model,
                section,
                heard,
                shape,
                earlier: &earlier,
                observed: &self.observed,
            };
            let start = shape.metrics.load(simd) + parent.metric;
            // Each form gets a loop of its own, with no choice left in it.
            let metrics = match model.likelihood.form {
                Form::Gaussian => weighing.add_to(start, Form::Gaussian),
                Form::Whole => weighing.add_to(start, Form::Whole),
                Form::NearlyWhole => weighing.add_to(start, Form::NearlyWhole),
                Form::Blurred => weighing.add_to(start, Form::Blurred),
            };
            let own = metrics.reduce_min();
            least = if own < least { own } else { least };
            let mut kept = metrics
                .simd_le((least + margin.unwrap_or(0.0)).min(self.ceiling.max(least)))
                .to_bitmask();
            let metrics = Line(metrics.to_array());
            while kept != 0 {
                let lane = kept.trailing_zeros() as usize % LANES;
                kept &= kept - 1;
                self.children.push(Survivor {
                    node: Sections::reached(
                        &model.trellis,
                        section,
                        fan,
                        lane,
                        &mut self.candidates,
                    ),
                    recent: followed_by_path(parent.recent, shape.paths[lane], section.slots),
                    metric: metrics.0[lane],
                    past: parent.past,
                });
            }
        }
        least
    }
}

/// One survivor's paths through a section.
struct Weighing<'a, S: Simd> {
    simd: S,
    model: &'a LinkModel,
    section: &'a Section,
    heard: &'a Heard<'a>,
    shape: &'a Shape,
    /// What the survivor's own bits add to each slot.
    earlier: &'a [[f32; LANES]; 2],
    observed: &'a [Observed; LANES],
}

impl<S: Simd> Weighing<'_, S> {
    #[inline(always)]
    fn add_to(&self, mut metrics: f32x16<S>, form: Form) -> f32x16<S> {
        let Self { simd, model, section, heard, shape, earlier, .. } = *self;
        let likelihood: Likelihood = model.likelihood.of_form(form);
        // The last word's end needs no decision here, as the step makes that.
        let decisions =
            if model.decides_alone { section.frame_ends & !(1 << (section.slots - 1)) } else { 0 };
        let unknown_from = if model.decides_alone { model.layout.length } else { usize::MAX };
        for (index, &count) in heard.counts.iter().enumerate() {
            if heard.gaps >> index & 1 == 1 {
                continue;
            }
            let slot = (heard.first + index) % LANES;
            let observed = if form == Form::NearlyWhole {
                self.observed[index % LANES]
            } else {
                likelihood.observe(count)
            };
            let [means, variances] = &shape.moments[slot];
            let (mean, variance) =
                (means.load(simd) + earlier[0][slot], variances.load(simd) + earlier[1][slot]);
            let unknown = (section.position + slot)
                .checked_sub(unknown_from)
                .and_then(|at| model.unknown.get(at));
            metrics += match unknown {
                Some(&[extra, spread]) if spread > 0.0 => likelihood.metrics(
                    &observed,
                    mean + narrowed(extra),
                    variance + narrowed(spread),
                    true,
                ),
                _ => likelihood.metrics(&observed, mean, variance, false),
            };
            if decisions >> slot & 1 == 1 {
                let best = shape.paths[least_lane(metrics)];
                let bits = u32x16::load_array_ref(simd, &shape.paths);
                let agree = ((bits ^ best) << (31 - slot as u32)).simd_eq(0);
                metrics = agree.select(metrics, f32x16::splat(simd, f32::INFINITY));
            }
        }
        metrics
    }
}
