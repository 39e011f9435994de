//! A code's trellis in sections of a few slots, through which at most sixteen paths leave a node.

use std::collections::HashMap;

use super::expected::Moments;
use super::shape::{FirstTaps, NO_PATH, Paths, Shape, first_taps};
use crate::code::trellis::{Candidates, Node, Trellis};
use crate::halt::Proceed;
use crate::lanes::LANES;

const FORKS: usize = LANES.ilog2() as usize;
/// With more, the tables would fall out of the cache, and a fan is made each time it is needed.
const MOST_FANS: usize = 1 << 13;
const MOST_SHAPES: usize = 1 << 10;
/// Shapes that a search remembers where they are not tabulated.
const KEPT_SHAPES: usize = 8;

/// The paths that leave one node, and the nodes that they reach.
#[derive(Clone, Default)]
pub(super) struct Fan {
    pub nodes: [Node; LANES],
    paths: Paths,
    shape: usize,
}

#[derive(Default)]
pub(super) struct Section {
    /// Its first slot's place in a frame.
    pub position: usize,
    pub slots: usize,
    /// A bit for each slot that ends a frame.
    pub frame_ends: u32,
    pub has_short_cut: bool,
    /// By node. Their nodes are then places among the next section's fans.
    fans: Vec<Fan>,
    /// In an affine trellis, what each path differs by from the first.
    differences: Option<Fan>,
}

pub(super) struct Sections {
    /// They repeat after a whole number of frames.
    pub cycle: Vec<Section>,
    frame: usize,
    shapes: Vec<Shape>,
    taps: FirstTaps,
}

/// A search's room for the fans that are not tabulated.
#[derive(Default)]
pub(super) struct Spare {
    fan: Fan,
    shapes: Vec<Shape>,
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
        let fitting = (FORKS / trellis.code().message_bits()).min(LANES / frame);
        let slots = frame * if joins { fitting.max(1) } else { 1 };
        let mut sections =
            Self { cycle: Vec::new(), frame, shapes: Vec::new(), taps: first_taps(taps) };
        if sections.tabulate(trellis, slots).is_none() {
            proceed()?;
            (sections.cycle, sections.shapes) = (sections.cut_by_forks(trellis, slots), Vec::new());
        }
        Some(sections)
    }

    pub fn are_tabulated(&self) -> bool {
        !self.shapes.is_empty()
    }

    fn section(&self, first: usize, slots: usize) -> Section {
        let ends = (0..slots).filter(|slot| (first + slot + 1).is_multiple_of(self.frame));
        Section {
            position: first % self.frame,
            slots,
            frame_ends: ends.map(|slot| 1 << slot).sum(),
            ..Section::default()
        }
    }

    /// Makes each section as long as its nodes allow, with all their fans. `None` if they are too many.
    fn tabulate(&mut self, trellis: &Trellis, slots: usize) -> Option<()> {
        let states = 1u64 << trellis.code().scheme().state_bits();
        let mut nodes: Vec<_> = (0..states.min(MOST_FANS as u64 + 1)).collect();
        let (mut known, mut count, mut first) = (HashMap::new(), 0, 0);
        while first < slots {
            count += nodes.len();
            (count <= MOST_FANS && trellis.has_fixed_nodes()).then_some(())?;
            let fans_of = |length| {
                let section = self.section(first, length);
                let fan = |&node| self.walk(trellis, &section, node, &mut Candidates::default());
                Some(Section { fans: nodes.iter().map(fan).collect::<Option<_>>()?, ..section })
            };
            let mut section = (1..=LANES.min(slots - first)).rev().find_map(fans_of)?;
            let mut places = HashMap::new();
            first += section.slots;
            nodes.clear();
            for fan in &mut section.fans {
                fan.shape = *known.entry((section.slots, fan.paths)).or_insert_with(|| {
                    self.shapes.push(Shape::tabulated(&fan.paths, section.slots, &self.taps));
                    self.shapes.len() - 1
                });
                (self.shapes.len() <= MOST_SHAPES).then_some(())?;
                let paths =
                    fan.nodes.iter_mut().zip(fan.paths).filter(|(_, bits)| *bits != NO_PATH);
                for (node, _) in paths.filter(|_| first < slots) {
                    *node = *places.entry(*node).or_insert_with(|| {
                        nodes.push(*node);
                        nodes.len() as Node - 1
                    });
                }
            }
            self.cycle.push(section);
        }
        Some(())
    }

    fn cut_by_forks(&self, trellis: &Trellis, slots: usize) -> Vec<Section> {
        let (mut cycle, mut first) = (Vec::new(), 0);
        while first < slots {
            let mut forks = 0;
            let fits = |&slot: &usize| {
                forks += usize::from(trellis.forks_at(slot % self.frame));
                forks <= FORKS && (slot == first || !trellis.encodes_at(slot % self.frame))
            };
            let mut section =
                self.section(first, (first..slots).take(LANES).take_while(fits).count());
            if trellis.is_affine() {
                let lone = Fan {
                    paths: std::array::from_fn(|lane| if lane == 0 { 0 } else { NO_PATH }),
                    ..Fan::default()
                };
                let forks =
                    (first..first + section.slots).any(|slot| trellis.forks_at(slot % self.frame));
                section.differences = if forks {
                    self.walk(trellis, &section, 0, &mut Candidates::default())
                } else {
                    Some(lone)
                };
            }
            first += section.slots;
            cycle.push(section);
        }
        cycle
    }

    #[inline(always)]
    pub fn tabulated_fan<'a>(
        &'a self,
        section: &'a Section,
        node: Node,
    ) -> Option<(&'a Fan, &'a Shape)> {
        section.fans.get(node as usize).map(|fan| (fan, &self.shapes[fan.shape]))
    }

    /// `None` at a dead end.
    #[inline(always)]
    pub fn fan<'a>(
        &'a self,
        trellis: &Trellis,
        section: &'a Section,
        node: Node,
        (candidates, spare): (&mut Candidates, &'a mut Spare),
    ) -> Option<(&'a Fan, &'a Shape)> {
        if let Some(tabulated) = self.tabulated_fan(section, node) {
            return Some(tabulated);
        }
        let Spare { fan, shapes } = spare;
        match &section.differences {
            None => *fan = self.walk(trellis, section, node, candidates)?,
            Some(differences) => {
                let (node, bits) = trellis.first_path(node, self.positions(section), candidates)?;
                for lane in 0..LANES {
                    let differing = differences.paths[lane];
                    fan.paths[lane] = if differing == NO_PATH { NO_PATH } else { differing ^ bits };
                    fan.nodes[lane] = if trellis.has_fixed_nodes() {
                        differences.nodes[lane] ^ node
                    } else {
                        node
                    };
                }
            }
        }
        shapes.resize_with(KEPT_SHAPES, Shape::default);
        let mixed = (fan.paths[0] ^ fan.paths[1] << 16).wrapping_mul(0x9e37_79b9);
        let shape = &mut shapes[(mixed >> (32 - KEPT_SHAPES.ilog2())) as usize];
        Some((fan, shape.of(&fan.paths, section.slots, &self.taps)))
    }

    /// The node that a lane's path reaches. A candidate word is made only for the paths that are kept.
    #[inline(always)]
    pub fn reached(
        trellis: &Trellis,
        section: &Section,
        fan: &Fan,
        lane: usize,
        candidates: &mut Candidates,
    ) -> Node {
        let slots = section.position..section.position + section.slots;
        trellis.with_bits(fan.nodes[lane], slots, fan.paths[lane], candidates)
    }

    fn positions(&self, section: &Section) -> impl Iterator<Item = usize> + Clone {
        let next =
            |&position: &usize| Some(if position + 1 == self.frame { 0 } else { position + 1 });
        std::iter::successors(Some(section.position), next).take(section.slots)
    }

    /// `None` if the paths are more than the lanes.
    fn walk(
        &self,
        trellis: &Trellis,
        section: &Section,
        node: Node,
        candidates: &mut Candidates,
    ) -> Option<Fan> {
        let (mut paths, mut count) = ([[(node, 0); LANES + 2]; 2], 1);
        for (slot, position) in self.positions(section).enumerate() {
            let [even, odd] = &mut paths;
            let (parents, children) = if slot % 2 == 0 { (even, odd) } else { (odd, even) };
            for &(node, bits) in &parents[..std::mem::take(&mut count)] {
                for (bit, child) in (0..).zip(trellis.branches(node, position, candidates)) {
                    children[count] = (child.unwrap_or(0), bits | bit << slot);
                    count += usize::from(child.is_some());
                }
                (count <= LANES).then_some(())?;
            }
        }
        let paths = &paths[section.slots % 2];
        Some(Fan {
            nodes: std::array::from_fn(|lane| paths[lane].0),
            paths: std::array::from_fn(|lane| if lane < count { paths[lane].1 } else { NO_PATH }),
            shape: 0,
        })
    }
}
