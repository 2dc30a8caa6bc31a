//! Which part of a list is asked for, and the cursors that mark places in it.

use crate::{NodeNo, Refusal, projection::Slot};
use smallvec::SmallVec;

/// A position in a list. It stays good when its item goes. The cursors of one list sort as the list does.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor(pub(crate) SmallVec<[u8; 32]>);

impl Cursor {
    /// Opaque bytes to hand to a caller.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The reverse of [`Cursor::as_bytes`]. Paging refuses bytes that do not fit the list.
    pub fn from_bytes(bytes: &[u8]) -> Cursor {
        Cursor(SmallVec::from_slice(bytes))
    }

    pub(crate) fn of(slot: Slot) -> Cursor {
        Cursor::from_bytes(&slot.to_bytes())
    }

    pub(crate) fn slot(&self) -> Result<Slot, Refusal> {
        self.as_bytes().try_into().map(Slot::from_bytes).map_err(|_| foreign_cursor())
    }
}

pub(super) fn foreign_cursor() -> Refusal {
    Refusal::invalid("that cursor did not come from this list")
}

/// Which part of a list.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Paging {
    /// How many items.
    pub first: usize,
    pub after: Option<Cursor>,
    /// Skipped at the end that the page is taken from.
    pub offset: usize,
    pub before: Option<Cursor>,
    /// Takes the last items between the cursors, and not the first.
    pub backward: bool,
}

impl Paging {
    /// That many, from the start.
    pub fn of(first: usize) -> Paging {
        Paging { first, ..Paging::default() }
    }

    /// That many, from the end.
    pub fn last(count: usize) -> Paging {
        Paging { backward: true, ..Paging::of(count) }
    }

    /// The same number, from after that cursor.
    pub fn after(self, after: Option<Cursor>) -> Paging {
        Paging { after, ..self }
    }

    /// The same number, from before that cursor.
    pub fn before(self, before: Option<Cursor>) -> Paging {
        Paging { before, ..self }
    }

    /// The same number, once that many are skipped.
    pub fn skipping(self, offset: usize) -> Paging {
        Paging { offset, ..self }
    }
}

/// One part of a list, in the list's order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    pub items: Vec<(NodeNo, Cursor)>,
    /// For a page that is taken from the end, whether it had `before` or an offset.
    pub has_next: bool,
    /// For a page that is taken from the start, whether it had `after` or an offset.
    pub has_previous: bool,
}

/// A list's items, in the direction of a walk.
pub(super) type Items = Vec<(NodeNo, Cursor)>;

/// A walk over a list, in its order or against it.
#[derive(Clone, Copy)]
pub(super) struct Walk<'p> {
    pub backward: bool,
    /// It starts beyond this cursor.
    pub from: Option<&'p Cursor>,
    /// It ends short of this one.
    pub until: Option<&'p Cursor>,
    pub skip: usize,
    pub take: usize,
}

impl<'p> Walk<'p> {
    pub(super) const WHOLE: Walk<'static> =
        Walk { backward: false, from: None, until: None, skip: 0, take: usize::MAX };

    /// Over the page, and one item more to tell whether the list goes on.
    pub(super) fn over(paging: &'p Paging) -> Walk<'p> {
        let (after, before) = (paging.after.as_ref(), paging.before.as_ref());
        let (from, until) = if paging.backward { (before, after) } else { (after, before) };
        Walk { backward: paging.backward, from, until, skip: paging.offset, take: paging.first + 1 }
    }

    /// How many items it passes or takes.
    pub(super) fn length(self) -> usize {
        self.skip.saturating_add(self.take)
    }

    pub(super) fn cursors(self) -> impl Iterator<Item = &'p Cursor> {
        self.from.into_iter().chain(self.until)
    }

    /// Whether it comes to the one cursor before the other.
    fn precedes(self, one: &Cursor, other: &Cursor) -> bool {
        if self.backward { one > other } else { one < other }
    }

    /// Its part of items that start where it does, and run in its direction.
    pub(super) fn along(self, items: impl Iterator<Item = (NodeNo, Cursor)>) -> Items {
        let inside = items.take_while(|(_, cursor)| self.until.is_none_or(|until| self.precedes(cursor, until)));
        inside.skip(self.skip).take(self.take).collect()
    }

    /// Its part of items that are in no order.
    pub(super) fn among(self, items: impl Iterator<Item = (NodeNo, Cursor)>) -> Items {
        let is_ahead = |(_, cursor): &(NodeNo, Cursor)| self.from.is_none_or(|from| self.precedes(from, cursor));
        let mut ahead: Items = items.filter(is_ahead).collect();
        let direction = |(_, one): &(NodeNo, Cursor), (_, other): &(NodeNo, Cursor)| match self.backward {
            false => one.cmp(other),
            true => other.cmp(one),
        };
        if self.length() < ahead.len() {
            ahead.select_nth_unstable_by(self.length(), direction);
            ahead.truncate(self.length());
        }
        ahead.sort_unstable_by(direction);
        self.along(ahead.into_iter())
    }

    /// The page, from the items of [`Walk::over`].
    pub(super) fn page(self, mut items: Items) -> Page {
        let goes_on = items.len() == self.take;
        let started_inside = self.from.is_some() || self.skip > 0;
        items.truncate(self.take - 1);
        if !self.backward {
            return Page { items, has_next: goes_on, has_previous: started_inside };
        }
        items.reverse();
        Page { items, has_next: started_inside, has_previous: goes_on }
    }
}
