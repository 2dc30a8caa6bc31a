//! How nodes are named: dense numbers inside, typed ids at the edge.

use serde::{Deserialize, Serialize};
use std::fmt;

/// A tenant's commit number. 0 is the empty directory; each commit adds 1.
pub type Revision = u64;

/// Microseconds since the Unix epoch.
pub type Time = i64;

/// The time in RFC 3339, in UTC.
pub fn spell_time(time: Time) -> String {
    let limit = if time < 0 { jiff::Timestamp::MIN } else { jiff::Timestamp::MAX };
    jiff::Timestamp::from_microsecond(time).unwrap_or(limit).to_string()
}

/// Immutable text that versions of a record share. It is one word wide, because seats and links each have room for some.
pub type Text = arcstr::ArcStr;

/// The three kinds of node. Each has its own ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum NodeType {
    Unit,
    Person,
    Group,
}

impl NodeType {
    /// Every type, in order.
    pub const ALL: [NodeType; 3] = [NodeType::Unit, NodeType::Person, NodeType::Group];

    /// `unit`, `person` or `group`, as in keys and messages.
    pub fn name(self) -> &'static str {
        match self {
            NodeType::Unit => "unit",
            NodeType::Person => "person",
            NodeType::Group => "group",
        }
    }
}

impl fmt::Display for NodeType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A node's internal number. It is never given to another node, and numbers run in order of creation.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeNo(u32);

impl NodeNo {
    pub(crate) const MAX_SERIAL: u32 = u32::MAX >> 2;

    pub(crate) fn new(node_type: NodeType, serial: u32) -> NodeNo {
        NodeNo(serial << 2 | node_type as u32)
    }

    /// The number as it is stored.
    pub fn to_bits(self) -> u32 {
        self.0
    }

    /// The reverse of [`NodeNo::to_bits`]. `None` for bits that name no type.
    pub fn from_bits(bits: u32) -> Option<NodeNo> {
        (bits & 3 != 3).then_some(NodeNo(bits))
    }

    /// For bits that came from [`NodeNo::to_bits`].
    pub(crate) fn from_slot(bits: u32) -> NodeNo {
        NodeNo(bits)
    }

    /// Whether this is a unit, a person or a group.
    pub fn node_type(self) -> NodeType {
        match self.0 & 3 {
            0 => NodeType::Unit,
            1 => NodeType::Person,
            _ => NodeType::Group,
        }
    }

    /// Its place in the order of creation, among nodes of all types: the N of `erased-N`.
    pub fn serial(self) -> u32 {
        self.0 >> 2
    }

    pub(crate) fn is_unit(self) -> bool {
        self.node_type() == NodeType::Unit
    }

    pub(crate) fn is_person(self) -> bool {
        self.node_type() == NodeType::Person
    }

    pub(crate) fn is_group(self) -> bool {
        self.node_type() == NodeType::Group
    }
}

impl fmt::Debug for NodeNo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.node_type(), self.serial())
    }
}

/// A node as callers name it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct NodeRef {
    pub node_type: NodeType,
    pub id: String,
}

impl NodeRef {
    /// The unit with this id.
    pub fn unit(id: impl Into<String>) -> NodeRef {
        NodeRef { node_type: NodeType::Unit, id: id.into() }
    }

    /// The person with this id.
    pub fn person(id: impl Into<String>) -> NodeRef {
        NodeRef { node_type: NodeType::Person, id: id.into() }
    }

    /// The group with this id.
    pub fn group(id: impl Into<String>) -> NodeRef {
        NodeRef { node_type: NodeType::Group, id: id.into() }
    }

    /// Reads `unit:x`, `person:x`, `group:x`, and the spellings that other directories use for them.
    pub fn from_key(key: &str) -> Option<NodeRef> {
        const PREFIXES: [(&str, NodeType); 12] = [
            ("unit:", NodeType::Unit),
            ("ou:", NodeType::Unit),
            ("groups.tree.", NodeType::Unit),
            ("person:", NodeType::Person),
            ("users.", NodeType::Person),
            ("clients.", NodeType::Person),
            ("group:", NodeType::Group),
            ("groups.groups.", NodeType::Group),
            ("groups.job.", NodeType::Group),
            ("groups.jobs.", NodeType::Group),
            ("groups.role.", NodeType::Group),
            ("groups.license.", NodeType::Group),
        ];
        PREFIXES
            .iter()
            .find_map(|&(prefix, node_type)| Some(NodeRef { node_type, id: key.strip_prefix(prefix)?.into() }))
    }
}

impl fmt::Display for NodeRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.node_type, self.id)
    }
}

/// The id of the source that a link came from. `None` when it was written by hand.
pub type LinkOrigin = Option<Text>;

/// Who made a commit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Actor {
    /// A token, a source or the operator.
    Named(Text),
    /// Someone who signed in. The number outlasts an erasure; their id does not.
    Person(NodeNo),
}
