//! A code's words as a source: its trellis, with the share of the words that take each branch.

use std::collections::HashMap;
use std::f64::consts::LN_2;

use super::source::{Source, State};
use crate::code::Code;
use crate::code::trellis::{Candidates, Node, Trellis};
use crate::error::{Error, Result};
use crate::halt::to_the_end;

const LONGEST_WORD: usize = 4096;
const MOST_NODES: usize = 1 << 21;
/// Bits of all words together, for a code that is listed.
const LISTED_BITS: usize = 1 << 24;
/// Words after which the state of an encoder has forgotten its start.
const SETTLING_WORDS: usize = 40;

/// For each position, each node's branches, as places among the nodes of the next. Those of the
/// last position lead to the first.
type Layers = Vec<Vec<[Option<u32>; 2]>>;

pub(super) fn source(code: &Code) -> Result<Source> {
    let layers = (code.length() <= LONGEST_WORD).then(|| listed(code).or_else(|| by_trellis(code)));
    let layers = layers.flatten().ok_or_else(|| {
        Error::new(format!(
            "input {code} is too large: the bounds follow a trellis of up to {LONGEST_WORD} slots \
             and {MOST_NODES} nodes; give its inner code alone, or independent bits of its \
             density, {:.4}",
            code.mean_density()
        ))
    })?;
    Ok(Source {
        states: weighed(&layers),
        starts: vec![1.0],
        length: code.length(),
        settling_words: if code.has_state() { SETTLING_WORDS } else { 0 },
        entropy: code.rate() * LN_2,
        density: code.mean_density(),
    })
}

/// A node is a range of the sorted words.
fn listed(code: &Code) -> Option<Layers> {
    let is_few = code.message_bits() <= 16 && code.length() << code.message_bits() <= LISTED_BITS;
    let mut words: Vec<_> = code.words().ok().filter(|_| is_few && !code.has_state())?.collect();
    words.sort_unstable();
    let (all, last) = (words.len() as u64, code.length() - 1);
    explore(code.length(), all, |node, position| {
        let (first, end) = (node >> 32, node & 0xffff_ffff);
        let zeros = words[first as usize..end as usize].partition_point(|word| word[position] == 0);
        let middle = first + zeros as u64;
        let node =
            |(first, end): (u64, u64)| if position == last { all } else { first << 32 | end };
        [(first, middle), (middle, end)].map(|range| (range.0 < range.1).then(|| node(range)))
    })
}

fn by_trellis(code: &Code) -> Option<Layers> {
    Trellis::check(code, "").ok()?;
    let trellis = to_the_end(|proceed| Trellis::new(code, proceed));
    let mut candidates = Candidates::default();
    trellis.has_fixed_nodes().then_some(())?;
    explore(code.length(), 0, |node, position| trellis.branches(node, position, &mut candidates))
}

/// Every node that `start` leads to, over any number of words. `None` if they are too many.
fn explore(
    length: usize,
    start: Node,
    mut branches: impl FnMut(Node, usize) -> [Option<Node>; 2],
) -> Option<Layers> {
    let (mut layers, mut places) = (vec![Vec::new(); length], vec![HashMap::new(); length]);
    places[0].insert(start, 0);
    let (mut queue, mut done) = (vec![(start, 0)], 0);
    while let Some(&(node, position)) = queue.get(done) {
        let next = (position + 1) % length;
        let place = |node: Node| {
            let count = places[next].len() as u32;
            *places[next].entry(node).or_insert_with(|| {
                queue.push((node, next));
                count
            })
        };
        let mut place = place;
        layers[position].push(branches(node, position).map(|node| node.map(&mut place)));
        done += 1;
        (queue.len() <= MOST_NODES).then_some(())?;
    }
    Some(layers)
}

/// The states, with those of the first position first. Nodes that go on alike become one, so that
/// their paths can merge.
fn weighed(layers: &Layers) -> Vec<State> {
    let mut states = vec![State { one: 0.0, next: [0; 2] }; layers[0].len()];
    // For each node of the next position: its state, and the ways to end the word, up to a factor.
    let mut later: Vec<(u32, f64)> = (0..states.len() as u32).map(|state| (state, 1.0)).collect();
    for (position, layer) in layers.iter().enumerate().rev() {
        let mut known = HashMap::new();
        let most = later.iter().map(|node| node.1).fold(0.0, f64::max);
        let nodes = layer.iter().zip(0..).map(|(branches, place)| {
            let ends = branches.map(|to| to.map(|to| later[to as usize]).filter(|end| end.1 > 0.0));
            let [zeros, ones] = ends.map(|end| end.map_or(0.0, |end| end.1 / most));
            let next = ends.map(|end| end.map(|end| end.0));
            let one = if ones > 0.0 { ones / (zeros + ones) } else { 0.0 };
            let state = State { one, next: next.map(Option::unwrap_or_default) };
            if position == 0 {
                states[place as usize] = state;
                return (place, 0.0);
            }
            let place = known.entry(next).or_insert_with(|| {
                states.push(state);
                states.len() as u32 - 1
            });
            (*place, zeros + ones)
        });
        later = nodes.collect();
    }
    states
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_is_as_likely_as_any_other() {
        let specs = "uncoded repetition:3 ckm:4,5 isi-free:4,2,1 rlim:2,40,18 socc:2,1,6 hamming:31,26 \
                     conv:7,5 ppm:256 constant-weight:64,4";
        for code in specs.split(' ').map(|spec| spec.parse::<Code>().unwrap()) {
            let (source, words) = (source(&code).unwrap(), 7);
            let bits = (0..words * code.message_bits()).map(|at| u8::from(at * at % 7 < 2));
            let (mut state, mut surprisal) = (source.states[0], 0.0);
            for bit in code.encode(&bits.collect::<Vec<_>>()).unwrap() {
                surprisal -= state.probability(bit == 1).log2();
                state = source.states[state.next[usize::from(bit)] as usize];
            }
            assert!((surprisal - (words * code.message_bits()) as f64).abs() < 1e-9, "{code}");
        }
    }
}
