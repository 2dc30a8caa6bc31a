//! The orders that a list can run in, and a node's position in each.

use super::paging::{Cursor, Items, Walk, foreign_cursor};
use crate::{NodeNo, Refusal, Time, View, search::collation_key};
use smallvec::SmallVec;

/// An order other than the usual one, which is by `order` and then by creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// Ignoring case and accents; Chinese by its pinyin, and numbers by their value.
    Name,
    CreatedAsc,
    CreatedDesc,
    UpdatedAsc,
    UpdatedDesc,
    NameDesc,
}

/// What nodes are sorted by. Those that are equal in it go by creation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum SortKey {
    Order,
    Name,
    Creation,
    Update,
}

/// The head of every node by creation, and by `order` of those that have none.
const NO_HEAD: u64 = u64::MAX;

/// The bytes of a name's key after its first eight.
pub(super) type Tail = SmallVec<[u8; 16]>;

/// Sorts as nodes do by some key. The head decides most comparisons, and only names have a tail.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub head: u64,
    pub tail: Tail,
    pub node: NodeNo,
}

impl Position {
    fn of_number(head: u64, node: NodeNo) -> Position {
        Position { head, tail: Tail::new(), node }
    }

    fn of_name(key: &[u8], node: NodeNo) -> Position {
        let (start, tail) = key.split_at(key.len().min(8));
        let mut head = [0; 8];
        head[..start.len()].copy_from_slice(start);
        Position { head: u64::from_be_bytes(head), tail: Tail::from_slice(tail), node }
    }

    /// Just before every node that was last updated at that time or later.
    pub(super) fn before_update(time: Time) -> Option<Position> {
        Some(Position::of_number(sortable(time.checked_sub(1)?), NodeNo::from_slot(u32::MAX)))
    }
}

fn sortable(time: Time) -> u64 {
    (time ^ Time::MIN) as u64
}

impl SortKey {
    pub(super) fn position(self, view: &View, node: NodeNo) -> Position {
        match self {
            SortKey::Order => Position::of_number(view.standing(node).0.rank(), node),
            SortKey::Name => Position::of_name(&view.name_key(node), node),
            SortKey::Creation => Position::of_number(NO_HEAD, node),
            SortKey::Update => Position::of_number(sortable(view.updated_at(node)), node),
        }
    }
}

impl View {
    /// What the node's name sorts by.
    pub(crate) fn name_key(&self, node: NodeNo) -> Vec<u8> {
        self.last_stored_profile(node)
            .map(|profile| collation_key(profile.name(), node.is_person()))
            .unwrap_or_default()
    }
}

/// A key, and a direction.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub key: SortKey,
    pub descending: bool,
}

impl Order {
    pub(super) fn of(sort: Option<Sort>) -> Order {
        let (key, descending) = match sort {
            None => (SortKey::Order, false),
            Some(Sort::Name) => (SortKey::Name, false),
            Some(Sort::NameDesc) => (SortKey::Name, true),
            Some(Sort::CreatedAsc) => (SortKey::Creation, false),
            Some(Sort::CreatedDesc) => (SortKey::Creation, true),
            Some(Sort::UpdatedAsc) => (SortKey::Update, false),
            Some(Sort::UpdatedDesc) => (SortKey::Update, true),
        };
        Order { key, descending }
    }

    /// The cursor of the position that has these parts.
    pub(super) fn cursor(self, head: u64, tail: &[u8], node: NodeNo) -> Cursor {
        let mut cursor = Cursor::from_bytes(&[]);
        let head_bytes = head.to_be_bytes();
        match self.key {
            SortKey::Order | SortKey::Update => cursor.0.extend_from_slice(&head_bytes),
            SortKey::Name => {
                let padding = head.trailing_zeros() as usize / 8;
                cursor.0.extend_from_slice(&head_bytes[..8 - padding]);
                cursor.0.extend_from_slice(tail);
                cursor.0.push(0);
            }
            SortKey::Creation => {}
        }
        cursor.0.extend_from_slice(&node.to_bits().to_be_bytes());
        self.invert(&mut cursor);
        cursor
    }

    /// The reverse of [`Order::cursor`].
    pub(super) fn position(self, cursor: &Cursor) -> Result<Position, Refusal> {
        let mut cursor = cursor.clone();
        self.invert(&mut cursor);
        let (key, node) = cursor.as_bytes().split_last_chunk().ok_or_else(foreign_cursor)?;
        let node = NodeNo::from_slot(u32::from_be_bytes(*node));
        match (self.key, key) {
            (SortKey::Creation, []) => Ok(Position::of_number(NO_HEAD, node)),
            (SortKey::Name, [name @ .., 0]) if !name.contains(&0) => Ok(Position::of_name(name, node)),
            (SortKey::Order | SortKey::Update, head) => {
                let head = head.try_into().map_err(|_| foreign_cursor())?;
                Ok(Position::of_number(u64::from_be_bytes(head), node))
            }
            _ => Err(foreign_cursor()),
        }
    }

    /// Makes the bytes of a descending order sort the other way.
    fn invert(self, cursor: &mut Cursor) {
        if self.descending {
            cursor.0.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }

    /// A walk over these nodes with no index: it works out the position of each.
    pub(super) fn walk(self, view: &View, nodes: impl Iterator<Item = NodeNo>, walk: Walk) -> Result<Items, Refusal> {
        walk.cursors().try_for_each(|cursor| self.position(cursor).map(drop))?;
        let positions = nodes.map(|node| self.key.position(view, node));
        Ok(walk.among(positions.map(|Position { head, tail, node }| (node, self.cursor(head, &tail, node)))))
    }
}
