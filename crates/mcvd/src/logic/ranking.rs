//! A tournament tree: the least of a set of keys that change often.

const ABSENT: u64 = u64::MAX;

pub(super) struct Ranking {
    /// The second half holds each item's key. Every other node holds the lesser of its two
    /// children.
    nodes: Vec<u64>,
}

impl Ranking {
    pub fn new(items: usize) -> Self {
        Self { nodes: vec![ABSENT; 2 * items.next_power_of_two()] }
    }

    pub fn set(&mut self, item: usize, key: Option<u64>) {
        let (mut node, mut least) = (self.nodes.len() / 2 + item, key.unwrap_or(ABSENT));
        while node > 0 && self.nodes[node] != least {
            self.nodes[node] = least;
            least = least.min(self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    /// The item with the least key.
    pub fn first(&self) -> Option<usize> {
        let (mut node, leaves) = (1, self.nodes.len() / 2);
        while node < leaves {
            node = 2 * node + usize::from(self.nodes[2 * node] != self.nodes[node]);
        }
        (self.nodes[node] != ABSENT).then_some(node - leaves)
    }
}
