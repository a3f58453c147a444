//! Boosted decision trees, as LightGBM grows them.

use super::reader::Reader;

/// A question about one feature or, with no `above`, a leaf whose answer is `value`.
struct Node {
    feature: u16,
    /// Where to go if the feature is above `value`; otherwise the next node follows.
    above: u16,
    value: f32,
}

struct Tree {
    output: usize,
    nodes: Vec<Node>,
}

pub(crate) struct Forest(Vec<Tree>);

impl Forest {
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let node = |reader: &mut Reader| {
            let word = reader.size()?;
            Some(Node {
                feature: word as u16,
                above: (word >> 16) as u16,
                value: reader.float()?,
            })
        };
        Reader(bytes)
            .list(|reader| {
                Some(Tree {
                    output: reader.size()?,
                    nodes: reader.list(node)?,
                })
            })
            .map(Self)
    }

    /// The sum of the leaves that `features` reach, for each output.
    pub(crate) fn scores<const OUTPUTS: usize>(&self, features: &[f32]) -> [f32; OUTPUTS] {
        let mut scores = [0.0; OUTPUTS];
        for tree in &self.0 {
            let mut index = 0;
            while let node @ Node { above: 1.., .. } = &tree.nodes[index] {
                index = if features[usize::from(node.feature)] > node.value {
                    usize::from(node.above)
                } else {
                    index + 1
                };
            }
            scores[tree.output] += tree.nodes[index].value;
        }
        scores
    }
}
