//! A subtree, depth first. A cursor is the path of slots down to a unit, so paging resumes with no walk from the top.

use super::paging::{Cursor, Items, Walk, foreign_cursor};
use crate::{
    NodeNo, Refusal, View,
    projection::{List, Scan, Slot},
};
use std::iter::from_fn;

/// A place in a walk through a subtree.
struct Descent<'v> {
    view: &'v View,
    backward: bool,
    /// The children that are still to come, at each level from the top down.
    levels: Vec<Scan<'v>>,
    /// The units whose children the levels below the top one hold.
    path: Vec<Slot>,
}

impl<'v> Descent<'v> {
    fn resume(view: &'v View, top: NodeNo, steps: &[Slot], backward: bool) -> Descent<'v> {
        let mut descent = Descent { view, backward, levels: Vec::new(), path: Vec::new() };
        let mut parent = top;
        for (depth, &slot) in steps.iter().enumerate() {
            descent.open(parent, Some(slot));
            // A unit that has left its place has taken its subtree along.
            let is_in_place = view.parent(slot.node()) == Some(parent) && view.standing(slot.node()).0 == slot;
            // Backward, the cursor's own subtree lies behind.
            if !is_in_place || (backward && depth + 1 == steps.len()) {
                return descent;
            }
            descent.path.push(slot);
            parent = slot.node();
        }
        descent.open(parent, None);
        descent
    }

    fn open(&mut self, parent: NodeNo, beyond: Option<Slot>) {
        let children = List::Children(Some(parent));
        self.levels.push(match self.backward {
            false => self.view.scan_after(children, beyond, true),
            true => self.view.scan_before(children, beyond, true),
        });
    }

    /// Forward, a unit comes as its subtree is entered. Backward, it comes as its subtree is left.
    fn next(&mut self) -> Option<(NodeNo, Cursor)> {
        loop {
            if let Some(slot) = self.levels.last_mut()?.next() {
                self.path.push(slot);
                self.open(slot.node(), None);
                if !self.backward {
                    return self.current();
                }
            } else {
                let left = self.backward.then(|| self.current()).flatten();
                self.levels.pop();
                self.path.pop();
                if left.is_some() {
                    return left;
                }
            }
        }
    }

    fn current(&self) -> Option<(NodeNo, Cursor)> {
        Some((self.path.last()?.node(), Cursor(self.path.iter().flat_map(|slot| slot.to_bytes()).collect())))
    }
}

fn steps_of(cursor: Option<&Cursor>) -> Result<Vec<Slot>, Refusal> {
    let (steps, []) = cursor.map_or(&[][..], Cursor::as_bytes).as_chunks() else { return Err(foreign_cursor()) };
    Ok(steps.iter().map(Slot::from_bytes).collect())
}

impl View {
    pub(super) fn walk_subtree(&self, top: NodeNo, include_disabled: bool, walk: Walk) -> Result<Items, Refusal> {
        steps_of(walk.until)?;
        let mut descent = Descent::resume(self, top, &steps_of(walk.from)?, walk.backward);
        Ok(walk.along(from_fn(|| descent.next()).filter(|(unit, _)| include_disabled || !self.is_disabled(*unit))))
    }
}
