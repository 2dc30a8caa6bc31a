//! Units named by text such as `/Acme/R/D/`, in which a name may itself hold a slash.

use orgline_core::{Code, NodeNo, Refusal, View};

use super::Result;

/// No name is longer, so no later slash can end one.
const LONGEST_NAME: usize = 1024;

/// The unit that a path leads to from `start`, or from above the roots.
pub(super) fn follow(view: &View, start: Option<NodeNo>, path: &str) -> Result<Option<NodeNo>> {
    let mut found = Vec::new();
    let mut pending = vec![(start, path.strip_prefix('/').unwrap_or(path))];
    while let Some((unit, rest)) = pending.pop() {
        if rest.is_empty() {
            found.extend(unit);
            continue;
        }
        let ends = rest.match_indices('/').map(|(at, _)| at).chain([rest.len()]);
        for end in ends.take_while(|&end| end <= LONGEST_NAME) {
            let below = rest.get(end + 1..).unwrap_or_default();
            pending.extend(view.children_named(unit, &rest[..end]).into_iter().map(|child| (Some(child), below)));
        }
    }
    only(found, path)
}

/// The one unit that fits a path, if any does.
pub(super) fn only(units: Vec<NodeNo>, path: &str) -> Result<Option<NodeNo>> {
    match units[..] {
        [] => Ok(None),
        [unit] => Ok(Some(unit)),
        _ => Err(Refusal::new(Code::Ambiguous, format!("{} units fit the path {path:?}; use an id", units.len()))),
    }
}

pub(super) fn not_found(path: &str) -> Refusal {
    Refusal::new(Code::NotFound, format!("no unit has the path {path:?}"))
}

/// A unit's path, with no slash at the end.
pub(super) fn of(view: &View, unit: NodeNo) -> String {
    format!("/{}", view.name_path(unit).join("/"))
}
