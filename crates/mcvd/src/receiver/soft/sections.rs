//! A code's trellis in sections of a few slots, through which at most sixteen paths leave a node.

use std::collections::HashMap;

use super::expected::Moments;
use super::interference::narrowed;
use super::lanes::{LANES, Line};
use crate::code::trellis::{Candidates, Node, Trellis};
use crate::halt::Proceed;

const FORKS: usize = LANES.ilog2() as usize;
/// With more, the tables would fall out of the cache, and a fan is made each time it is needed.
const MOST_FANS: usize = 1 << 14;
const MOST_SHAPES: usize = 1 << 10;

/// The bits of the paths through a section, one to a lane, in rising order of their value.
#[derive(Clone)]
pub(super) struct Shape {
    /// First-sent lowest.
    pub bits: [u32; LANES],
    /// 0, or infinite for a lane without a path.
    pub metrics: Line,
    /// By slot: the means and the variances that the bits themselves add.
    pub moments: [[Line; 2]; LANES],
    slots: usize,
}

/// The paths that leave one node.
#[derive(Clone)]
pub(super) struct Fan {
    pub nodes: [Node; LANES],
    /// Those of a lane without a path are all ones.
    bits: [u32; LANES],
    shape: usize,
}

pub(super) struct Section {
    /// Its first slot's place in a frame.
    pub position: usize,
    pub slots: usize,
    /// A bit for each slot that ends a frame.
    pub frame_ends: u32,
    /// By node. Their nodes are then places among the next section's fans.
    fans: Vec<Fan>,
}

pub(super) struct Sections {
    /// They repeat after a whole number of frames.
    pub cycle: Vec<Section>,
    frame: usize,
    shapes: Vec<Shape>,
    taps: [[f32; 2]; LANES],
}

impl Sections {
    /// If `joins`, frames so short that several fit one section share it. `None` if halted.
    pub fn new(
        trellis: &Trellis,
        frame: usize,
        joins: bool,
        taps: &[Moments],
        proceed: Proceed,
    ) -> Option<Self> {
        let forks = (0..frame).filter(|&position| trellis.forks_at(position)).count();
        let frames = if joins { (FORKS / forks).min(LANES / frame).max(1) } else { 1 };
        let (mut cycle, mut forks) = (Vec::<Section>::new(), 0);
        for position in (0..frame).cycle().take(frames * frame) {
            forks += usize::from(trellis.forks_at(position));
            if forks > FORKS
                || trellis.encodes_at(position)
                || cycle.last().is_none_or(|last| last.slots == LANES)
            {
                cycle.push(Section { position, slots: 0, frame_ends: 0, fans: Vec::new() });
                forks = usize::from(trellis.forks_at(position));
            }
            let section = cycle.last_mut()?;
            section.frame_ends |= u32::from(position + 1 == frame) << section.slots;
            section.slots += 1;
        }
        let taps =
            std::array::from_fn(|lag| taps.get(lag).map_or([0.0; 2], |tap| tap.map(narrowed)));
        let mut sections = Self { cycle, frame, shapes: Vec::new(), taps };
        proceed()?;
        if let Some((fans, shapes)) = sections.tabulate(trellis) {
            sections.cycle.iter_mut().zip(fans).for_each(|(section, fans)| section.fans = fans);
            sections.shapes = shapes;
        }
        Some(sections)
    }

    pub fn are_tabulated(&self) -> bool {
        !self.shapes.is_empty()
    }

    /// Every fan of each section, unless they are too many.
    fn tabulate(&self, trellis: &Trellis) -> Option<(Vec<Vec<Fan>>, Vec<Shape>)> {
        let states = 1u64 << trellis.code().scheme().state_bits();
        let mut nodes: Vec<_> = (0..states.min(MOST_FANS as u64 + 1)).collect();
        let (mut all, mut shapes, mut known, mut count) =
            (Vec::new(), Vec::new(), HashMap::new(), 0);
        for (index, section) in self.cycle.iter().enumerate() {
            count += nodes.len();
            if count > MOST_FANS || !trellis.has_fixed_nodes() {
                return None;
            }
            let (mut fans, mut places) = (Vec::new(), HashMap::new());
            for node in std::mem::take(&mut nodes) {
                let mut fan = self.walk(trellis, section, node, &mut Candidates::default());
                fan.shape = *known.entry((section.slots, fan.bits)).or_insert_with(|| {
                    shapes.push(self.shape(section, &fan));
                    shapes.len() - 1
                });
                (shapes.len() <= MOST_SHAPES).then_some(())?;
                let paths =
                    fan.nodes.iter_mut().zip(fan.bits).filter(|(_, bits)| *bits != u32::MAX);
                for (node, _) in paths.filter(|_| index + 1 < self.cycle.len()) {
                    *node = *places.entry(*node).or_insert_with(|| {
                        nodes.push(*node);
                        nodes.len() as Node - 1
                    });
                }
                fans.push(fan);
            }
            all.push(fans);
        }
        Some((all, shapes))
    }

    #[inline(always)]
    pub fn fan<'a>(
        &'a self,
        trellis: &Trellis,
        section: &'a Section,
        node: Node,
        (candidates, spare): (&mut Candidates, &'a mut (Fan, Shape)),
    ) -> (&'a Fan, &'a Shape) {
        if let Some(fan) = section.fans.get(node as usize) {
            return (fan, &self.shapes[fan.shape]);
        }
        let (fan, shape) = spare;
        *fan = self.walk(trellis, section, node, candidates);
        // Where every bit is free, one node's shape is the next one's.
        if fan.bits != shape.bits || shape.slots < section.slots {
            self.reshape(shape, fan, section.slots);
        }
        (fan, shape)
    }

    fn walk(
        &self,
        trellis: &Trellis,
        section: &Section,
        node: Node,
        candidates: &mut Candidates,
    ) -> Fan {
        let mut paths = [[(node, 0); LANES + 1]; 2];
        let mut count = 1;
        for (slot, position) in
            (0..self.frame).cycle().skip(section.position).take(section.slots).enumerate()
        {
            let [even, odd] = &mut paths;
            let (parents, children) = if slot % 2 == 0 { (even, odd) } else { (odd, even) };
            for &(node, bits) in &parents[..std::mem::take(&mut count)] {
                for (bit, child) in (0..).zip(trellis.branches(node, position, candidates)) {
                    children[count] = (child.unwrap_or(0), bits | bit << slot);
                    count += usize::from(child.is_some());
                }
            }
        }
        let paths = &paths[section.slots % 2];
        Fan {
            nodes: std::array::from_fn(|lane| paths[lane].0),
            bits: std::array::from_fn(|lane| if lane < count { paths[lane].1 } else { u32::MAX }),
            shape: 0,
        }
    }

    fn shape(&self, section: &Section, fan: &Fan) -> Shape {
        let (_, mut shape) = spare();
        self.reshape(&mut shape, fan, section.slots);
        shape
    }

    #[inline(always)]
    fn reshape(&self, shape: &mut Shape, fan: &Fan, slots: usize) {
        (shape.bits, shape.slots) = (fan.bits, slots);
        shape.metrics =
            Line(fan.bits.map(|bits| if bits == u32::MAX { f32::INFINITY } else { 0.0 }));
        shape.moments[..slots].fill(Default::default());
        let used =
            fan.bits.iter().filter(|&&bits| bits != u32::MAX).fold(0, |all, bits| all | bits);
        for slot in (0..slots).filter(|slot| used >> slot & 1 == 1) {
            let released = fan.bits.map(|bits| (bits >> slot & 1) as i32 as f32);
            for (lines, tap) in shape.moments[slot..slots].iter_mut().zip(self.taps) {
                for (line, moment) in lines.iter_mut().zip(tap) {
                    line.0.iter_mut().zip(released).for_each(|(sum, bit)| *sum += bit * moment);
                }
            }
        }
    }
}

/// Room for a fan that is not tabulated.
pub(super) fn spare() -> (Fan, Shape) {
    let shape =
        Shape { bits: [0; LANES], metrics: Line::default(), moments: Default::default(), slots: 0 };
    (Fan { nodes: [0; LANES], bits: shape.bits, shape: 0 }, shape)
}
