//! A subtree, depth first. A cursor is the path of slots down to a unit, so paging resumes with no walk from the top.

use super::{Cursor, foreign_cursor};
use crate::{
    NodeNo, Refusal, View,
    projection::{List, Slot},
};

impl View {
    pub(super) fn descendants_after(
        &self,
        top: NodeNo,
        after: Option<&Cursor>,
        include_disabled: bool,
        mut skip: usize,
        take: usize,
    ) -> Result<Vec<(NodeNo, Cursor)>, Refusal> {
        let (steps, []) = after.map_or(&[][..], Cursor::as_bytes).as_chunks() else { return Err(foreign_cursor()) };
        let children = |unit, after| self.scan_after(List::Children(Some(unit)), after, true);
        let mut path = Vec::<Slot>::new();
        let mut levels = Vec::new();
        let mut deepest = Some(top);
        for slot in steps.iter().map(Slot::from_bytes) {
            let Some(parent) = deepest else { break };
            levels.push(children(parent, Some(slot)));
            path.push(slot);
            // A unit that has left its place has taken its subtree along.
            deepest =
                Some(slot.node()).filter(|&unit| self.parent(unit) == Some(parent) && self.standing(unit).0 == slot);
        }
        levels.extend(deepest.map(|unit| children(unit, None)));

        let mut items = Vec::new();
        while let Some(level) = levels.last_mut().filter(|_| items.len() < take) {
            let Some(slot) = level.next() else {
                levels.pop();
                continue;
            };
            path.truncate(levels.len() - 1);
            path.push(slot);
            levels.push(children(slot.node(), None));
            if include_disabled || !self.is_disabled(slot.node()) {
                match skip.checked_sub(1) {
                    Some(left) => skip = left,
                    None => items.push((slot.node(), Cursor(path.iter().flat_map(|slot| slot.to_bytes()).collect()))),
                }
            }
        }
        Ok(items)
    }
}
