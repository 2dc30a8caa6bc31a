//! Lazy lists of nodes, paged by keyset cursors.

mod descendants;
mod questions;

pub use questions::{Filter, Sort};

use crate::{
    MAX_PAGE, NodeNo, Refusal, View,
    limits::QUICK_ITEMS,
    projection::{DESCENDANT_COUNTS, List, Slot},
    refusal::refuse,
    search::Search,
};
use smallvec::SmallVec;
use std::sync::{Arc, OnceLock};

/// A position in a list. It stays good when its item goes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor(pub(crate) SmallVec<[u8; 16]>);

impl Cursor {
    /// Opaque bytes to hand to a caller.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The reverse of [`Cursor::as_bytes`]. Paging refuses bytes that do not fit the list.
    pub fn from_bytes(bytes: &[u8]) -> Cursor {
        Cursor(bytes.into())
    }

    pub(crate) fn of(slot: Slot) -> Cursor {
        Cursor::from_bytes(&slot.to_bytes())
    }

    pub(crate) fn slot(&self) -> Result<Slot, Refusal> {
        self.as_bytes().try_into().map(Slot::from_bytes).map_err(|_| foreign_cursor())
    }
}

pub(crate) fn foreign_cursor() -> Refusal {
    Refusal::invalid("that cursor did not come from this list")
}

/// Which part of a list.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Paging {
    pub first: usize,
    pub after: Option<Cursor>,
    /// Skipped after the cursor.
    pub offset: usize,
}

impl Paging {
    /// That many, from the start.
    pub fn of(first: usize) -> Paging {
        Paging { first, after: None, offset: 0 }
    }

    /// The same number, from after that cursor.
    pub fn after(self, after: Option<Cursor>) -> Paging {
        Paging { after, ..self }
    }

    /// The same number, once that many are skipped.
    pub fn skipping(self, offset: usize) -> Paging {
        Paging { offset, ..self }
    }
}

/// One part of a list.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    pub items: Vec<(NodeNo, Cursor)>,
    pub has_next: bool,
}

/// A list of nodes. Nothing is read until a page or the total is asked for.
#[derive(Clone)]
pub struct Listing {
    view: View,
    contents: Contents,
    include_disabled: bool,
}

#[derive(Clone)]
enum Contents {
    Set(List),
    /// What a group lists.
    Entries(NodeNo),
    Descendants(NodeNo),
    /// The people in a unit's subtree.
    SubtreePeople(NodeNo),
    Found(Arc<Found>, Option<Sort>),
    Search(Arc<Search>),
}

type Finder = Box<dyn Fn(&View) -> Vec<NodeNo> + Send + Sync>;

struct Found {
    find: Finder,
    /// How many nodes the search looks at, where that is known beforehand.
    at_most: Option<usize>,
    nodes: OnceLock<Vec<NodeNo>>,
}

impl Found {
    fn nodes(&self, view: &View) -> &[NodeNo] {
        self.nodes.get_or_init(|| {
            let mut nodes = (self.find)(view);
            nodes.sort_unstable();
            nodes.dedup();
            nodes
        })
    }
}

impl Listing {
    /// These nodes, each once, by `order` and then by creation.
    pub fn of(view: View, nodes: Vec<NodeNo>) -> Listing {
        Listing::found_among(&view, Some(nodes.len()), None, move |_| nodes.clone())
    }

    fn new(view: &View, contents: Contents, include_disabled: bool) -> Listing {
        Listing { view: view.clone(), contents, include_disabled }
    }

    fn found(view: &View, sort: Option<Sort>, find: impl Fn(&View) -> Vec<NodeNo> + Send + Sync + 'static) -> Listing {
        Listing::found_among(view, None, sort, find)
    }

    fn found_among(
        view: &View,
        at_most: Option<usize>,
        sort: Option<Sort>,
        find: impl Fn(&View) -> Vec<NodeNo> + Send + Sync + 'static,
    ) -> Listing {
        let found = Found { find: Box::new(find), at_most, nodes: OnceLock::new() };
        Listing::new(view, Contents::Found(Arc::new(found), sort), true)
    }

    /// How many nodes it has, if that takes no search.
    fn known_total(&self) -> Option<usize> {
        match &self.contents {
            Contents::Set(_) | Contents::Entries(_) | Contents::Descendants(_) | Contents::SubtreePeople(_) => {
                Some(self.total())
            }
            Contents::Found(..) | Contents::Search(_) => None,
        }
    }

    /// The view in which to read the nodes.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// How many nodes the whole list has.
    pub fn total(&self) -> usize {
        let view = &self.view;
        let size = match &self.contents {
            Contents::Set(list) => view.size(*list),
            Contents::Entries(group) => view.size(List::Members(*group)).plus(view.size(List::Nested(*group))),
            Contents::Descendants(unit) => view.get(&DESCENDANT_COUNTS, *unit),
            Contents::SubtreePeople(unit) => view.headcount(*unit),
            Contents::Found(found, _) => return found.nodes(view).len(),
            Contents::Search(search) => return view.search_all(search).len(),
        };
        size.count(self.include_disabled)
    }

    /// Whether that page and the total cost about what the page holds, and not what the directory does.
    pub fn is_quick(&self, paging: &Paging) -> bool {
        let is_direct = match &self.contents {
            Contents::Set(_) | Contents::Entries(_) => true,
            Contents::SubtreePeople(unit) | Contents::Descendants(unit) => {
                self.total() + self.view.get(&DESCENDANT_COUNTS, *unit).count(true) <= QUICK_ITEMS
            }
            Contents::Found(found, _) => found.at_most.is_some_and(|most| most <= QUICK_ITEMS),
            Contents::Search(_) => false,
        };
        is_direct && paging.offset <= QUICK_ITEMS
    }

    /// The whole list.
    pub fn to_vec(&self) -> Vec<NodeNo> {
        self.items(None, 0, usize::MAX).unwrap_or_default().into_iter().map(|(node, _)| node).collect()
    }

    /// One page.
    pub fn page(&self, paging: &Paging) -> Result<Page, Refusal> {
        if paging.first > MAX_PAGE {
            refuse!(Limit, "first is {}; the limit is {MAX_PAGE}", paging.first);
        }
        let mut items = self.items(paging.after.as_ref(), paging.offset, paging.first + 1)?;
        let has_next = items.len() > paging.first;
        items.truncate(paging.first);
        Ok(Page { items, has_next })
    }

    fn items(&self, after: Option<&Cursor>, skip: usize, take: usize) -> Result<Vec<(NodeNo, Cursor)>, Refusal> {
        let (view, include_disabled, end) = (&self.view, self.include_disabled, skip.saturating_add(take));
        let slot = || after.map(Cursor::slot).transpose();
        Ok(match &self.contents {
            Contents::Set(list) => window(view.scan_after(*list, slot()?, include_disabled), skip, take),
            Contents::Entries(group) => {
                let (lists, after) = ([List::Members(*group), List::Nested(*group)], slot()?);
                let both = lists.into_iter().flat_map(|list| view.scan_after(list, after, include_disabled).take(end));
                window(least(both.collect(), end), skip, take)
            }
            Contents::SubtreePeople(unit) => self.subtree_people(*unit, slot()?, skip, take),
            Contents::Descendants(unit) => view.descendants_after(*unit, after, include_disabled, skip, take)?,
            Contents::Found(found, sort) => {
                if sort.is_none() {
                    slot()?;
                }
                let keyed = found.nodes(view).iter().map(|&node| (view.sort_key(node, *sort), node));
                let later = keyed.filter(|(key, _)| after.is_none_or(|after| key > after)).collect();
                least(later, end).into_iter().skip(skip).map(|(key, node)| (node, key)).collect()
            }
            Contents::Search(search) => view.search_after(search, after, end)?.into_iter().skip(skip).collect(),
        })
    }

    fn subtree_people(&self, unit: NodeNo, after: Option<Slot>, skip: usize, take: usize) -> Vec<(NodeNo, Cursor)> {
        let (view, everyone) = (&self.view, List::All(crate::NodeType::Person));
        let (inside, all) = (self.total(), view.size(everyone).count(self.include_disabled));
        // Where the subtree holds much of the company, sifting everyone fills a page sooner than gathering it would.
        let sifted = skip.saturating_add(take).saturating_mul(all) / inside.max(1);
        if sifted.saturating_mul(8) < inside {
            let within =
                |slot: &Slot| view.units_of(slot.node()).into_iter().any(|own| view.is_within(Some(own), unit));
            return window(view.scan_after(everyone, after, self.include_disabled).filter(within), skip, take);
        }
        let people = view.people_below([unit], self.include_disabled);
        window(people.into_iter().filter(|slot| Some(*slot) > after), skip, take)
    }
}

fn window(slots: impl IntoIterator<Item = Slot>, skip: usize, take: usize) -> Vec<(NodeNo, Cursor)> {
    slots.into_iter().skip(skip).take(take).map(|slot| (slot.node(), Cursor::of(slot))).collect()
}

/// The `count` least items, in order.
fn least<T: Ord>(mut items: Vec<T>, count: usize) -> Vec<T> {
    if count < items.len() {
        items.select_nth_unstable(count);
        items.truncate(count);
    }
    items.sort_unstable();
    items
}
