//! A set of nodes of one type, that is quick to test and to count.

use crate::{NodeNo, NodeType};
use fixedbitset::FixedBitSet;

/// Up to this many nodes are kept in a list, which costs what it holds and not what the directory does.
const MOST_LISTED: usize = 1024;

#[derive(Clone)]
pub(crate) enum NodeSet {
    /// In order of creation.
    Listed(Vec<NodeNo>),
    /// One bit for each serial number.
    Marked { node_type: NodeType, bits: FixedBitSet, count: usize },
}

impl NodeSet {
    /// They may come in any order, and twice.
    pub(crate) fn of(mut nodes: Vec<NodeNo>) -> NodeSet {
        if nodes.len() <= MOST_LISTED {
            nodes.sort_unstable();
            nodes.dedup();
            return NodeSet::Listed(nodes);
        }
        let serials = || nodes.iter().map(|node| node.serial() as usize);
        let mut bits = FixedBitSet::with_capacity(serials().max().unwrap_or_default() + 1);
        serials().for_each(|serial| bits.insert(serial));
        NodeSet::Marked { node_type: nodes[0].node_type(), count: bits.count_ones(..), bits }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            NodeSet::Listed(nodes) => nodes.len(),
            NodeSet::Marked { count, .. } => *count,
        }
    }

    /// Its bits, if it is large enough to have them.
    pub(crate) fn bits(&self) -> Option<&FixedBitSet> {
        match self {
            NodeSet::Listed(_) => None,
            NodeSet::Marked { bits, .. } => Some(bits),
        }
    }

    #[inline]
    pub(crate) fn contains(&self, node: NodeNo) -> bool {
        match self {
            NodeSet::Listed(nodes) => nodes.binary_search(&node).is_ok(),
            NodeSet::Marked { bits, .. } => bits.contains(node.serial() as usize),
        }
    }

    /// Those of its nodes that pass, in order of creation.
    pub(crate) fn filtered(&self, passes: impl Fn(NodeNo) -> bool) -> Vec<NodeNo> {
        match self {
            NodeSet::Listed(nodes) => nodes.iter().copied().filter(|&node| passes(node)).collect(),
            NodeSet::Marked { node_type, bits, .. } => {
                bits.ones().map(|serial| NodeNo::new(*node_type, serial as u32)).filter(|&node| passes(node)).collect()
            }
        }
    }

    pub(crate) fn set(&mut self, node: NodeNo, is_in: bool) {
        if self.contains(node) == is_in {
            return;
        }
        match self {
            NodeSet::Listed(nodes) if is_in => {
                nodes.insert(nodes.partition_point(|held| *held < node), node);
                if nodes.len() > MOST_LISTED {
                    *self = NodeSet::of(std::mem::take(nodes));
                }
            }
            NodeSet::Listed(nodes) => nodes.retain(|held| *held != node),
            NodeSet::Marked { bits, count, .. } if is_in => {
                bits.grow_and_insert(node.serial() as usize);
                *count += 1;
            }
            NodeSet::Marked { bits, count, .. } => {
                bits.remove(node.serial() as usize);
                *count -= 1;
            }
        }
    }
}
