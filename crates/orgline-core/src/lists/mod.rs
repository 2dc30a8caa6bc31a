//! Lazy lists of nodes, paged by keyset cursors.

mod condition;
mod descendants;
mod gather;
mod indexes;
mod order;
mod paging;
mod questions;
mod selection;
mod values;

pub(crate) use indexes::ListIndexes;
pub use order::Sort;
pub use paging::{Cursor, Page, Paging};
pub use questions::Filter;
pub(crate) use values::Facet;

use crate::{
    MAX_PAGE, NodeNo, NodeType, Refusal, View,
    limits::QUICK_ITEMS,
    projection::{DESCENDANT_COUNTS, List, Slot},
    refusal::refuse,
    search::Search,
};
use condition::Condition;
use order::Order;
use paging::{Items, Walk};
use selection::Selection;
use std::sync::Arc;

/// A list of nodes. Nothing is read until a page or the total is asked for.
#[derive(Clone)]
pub struct Listing {
    view: View,
    contents: Contents,
}

#[derive(Clone)]
enum Contents {
    /// One of the ordered sets, which holds nodes of those types.
    Set {
        list: List,
        types: &'static [NodeType],
        include_disabled: bool,
    },
    Selection(Box<Selection>),
    /// Lists in the same order, with no node in two.
    Merged(Vec<Contents>),
    /// Each once.
    Given(Arc<[NodeNo]>, Order),
    Descendants {
        top: NodeNo,
        include_disabled: bool,
    },
    Search(Arc<Search>),
}

impl Contents {
    fn selection(node_type: NodeType, conditions: impl IntoIterator<Item = Condition>) -> Contents {
        Contents::Selection(Box::new(Selection::new(node_type, conditions)))
    }

    fn in_order(self, order: Order) -> Contents {
        match self {
            Contents::Set { list, types, include_disabled } => {
                let part = |&node_type| Contents::selection(node_type, [Condition::Listed { list, include_disabled }]);
                match types {
                    [only] => part(only).in_order(order),
                    _ => Contents::Merged(types.iter().map(part).collect()).in_order(order),
                }
            }
            Contents::Selection(selection) => Contents::Selection(Box::new(selection.in_order(order))),
            Contents::Merged(parts) => Contents::Merged(parts.into_iter().map(|part| part.in_order(order)).collect()),
            Contents::Given(nodes, _) => Contents::Given(nodes, order),
            Contents::Descendants { .. } | Contents::Search(_) => self,
        }
    }

    fn total(&self, view: &View) -> usize {
        match self {
            Contents::Set { list, include_disabled, .. } => view.size(*list).count(*include_disabled),
            Contents::Selection(selection) => selection.total(view),
            Contents::Merged(parts) => parts.iter().map(|part| part.total(view)).sum(),
            Contents::Given(nodes, _) => nodes.len(),
            Contents::Descendants { top, include_disabled } => {
                view.get(&DESCENDANT_COUNTS, *top).count(*include_disabled)
            }
            Contents::Search(search) => view.matches(search, None, usize::MAX).len(),
        }
    }

    fn is_quick(&self, view: &View) -> bool {
        match self {
            Contents::Set { .. } => true,
            Contents::Selection(selection) => selection.is_quick(view),
            Contents::Merged(parts) => parts.iter().all(|part| part.is_quick(view)),
            Contents::Given(nodes, _) => nodes.len() <= QUICK_ITEMS,
            // A walk passes the disabled one by one.
            Contents::Descendants { top, .. } => view.get(&DESCENDANT_COUNTS, *top).parts()[1] as usize <= QUICK_ITEMS,
            Contents::Search(_) => false,
        }
    }

    fn walk(&self, view: &View, walk: Walk) -> Result<Items, Refusal> {
        let slots =
            || Ok::<_, Refusal>([walk.from.map(Cursor::slot).transpose()?, walk.until.map(Cursor::slot).transpose()?]);
        let item = |slot: Slot| (slot.node(), Cursor::of(slot));
        match self {
            Contents::Set { list, include_disabled, .. } => {
                let [from, _] = slots()?;
                let scan = if walk.backward { View::scan_before } else { View::scan_after };
                Ok(walk.along(scan(view, *list, from, *include_disabled).map(item)))
            }
            Contents::Selection(selection) => selection.walk(view, walk),
            Contents::Merged(parts) => {
                let of_part = Walk { skip: 0, take: walk.length(), ..walk };
                let items: Vec<Items> = parts.iter().map(|part| part.walk(view, of_part)).collect::<Result<_, _>>()?;
                Ok(walk.among(items.into_iter().flatten()))
            }
            Contents::Given(nodes, order) => order.walk(view, nodes.iter().copied(), walk),
            Contents::Descendants { top, include_disabled } => view.walk_subtree(*top, *include_disabled, walk),
            // Matches are found best first, so a walk from the end needs them all.
            Contents::Search(search) if walk.backward => {
                let [_, until] = slots()?;
                Ok(walk.among(view.matches(search, until, usize::MAX).into_iter().map(item)))
            }
            Contents::Search(search) => {
                let [from, _] = slots()?;
                Ok(walk.along(view.matches(search, from, walk.length()).into_iter().map(item)))
            }
        }
    }
}

impl Listing {
    /// These nodes, each once, by `order` and then by creation.
    pub fn of(view: View, mut nodes: Vec<NodeNo>) -> Listing {
        nodes.sort_unstable();
        nodes.dedup();
        Listing { view, contents: Contents::Given(nodes.into(), Order::of(None)) }
    }

    fn new(view: &View, contents: Contents) -> Listing {
        Listing { view: view.clone(), contents }
    }

    /// The same nodes in that order, if one is given. A search and a subtree keep their own.
    pub fn sorted(self, sort: Option<Sort>) -> Listing {
        match sort {
            Some(_) => Listing { contents: self.contents.in_order(Order::of(sort)), ..self },
            None => self,
        }
    }

    /// The view in which to read the nodes.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// How many nodes the whole list has.
    pub fn total(&self) -> usize {
        self.contents.total(&self.view)
    }

    /// Whether that page and the total cost about what the page holds, and not what the directory does.
    pub fn is_quick(&self, paging: &Paging) -> bool {
        paging.offset <= QUICK_ITEMS && self.contents.is_quick(&self.view)
    }

    /// The whole list.
    pub fn to_vec(&self) -> Vec<NodeNo> {
        if let Contents::Set { list, include_disabled, .. } = self.contents {
            return self.view.scan_after(list, None, include_disabled).nodes().collect();
        }
        let items = self.contents.walk(&self.view, Walk::WHOLE).unwrap_or_default();
        items.into_iter().map(|(node, _)| node).collect()
    }

    /// One page.
    pub fn page(&self, paging: &Paging) -> Result<Page, Refusal> {
        if paging.first > MAX_PAGE {
            let name = if paging.backward { "last" } else { "first" };
            refuse!(Limit, "{name} is {}; the limit is {MAX_PAGE}", paging.first);
        }
        let walk = Walk::over(paging);
        Ok(walk.page(self.contents.walk(&self.view, walk)?))
    }
}
