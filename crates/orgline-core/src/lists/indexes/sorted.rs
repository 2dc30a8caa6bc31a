//! Containers in pages, whose copies share every page that neither has changed.

use std::sync::Arc;

const PAGE: usize = 512;

/// Items in an order that the caller keeps. No page is empty.
#[derive(Clone)]
pub(super) struct Sorted<T>(Vec<Arc<Vec<T>>>);

/// A page, and a place in it or at its end.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Place(usize, usize);

impl<T: Copy> Sorted<T> {
    pub(super) fn of(items: &[T]) -> Sorted<T> {
        Sorted(items.chunks(PAGE).map(|page| Arc::new(page.to_vec())).collect())
    }

    pub(super) fn start(&self) -> Place {
        Place(0, 0)
    }

    pub(super) fn end(&self) -> Place {
        self.0.last().map_or(Place(0, 0), |last| Place(self.0.len() - 1, last.len()))
    }

    /// The place of the first item that does not come before, or the end.
    pub(super) fn seek(&self, is_before: impl Fn(T) -> bool) -> Place {
        let page = self.0.partition_point(|page| is_before(page[page.len() - 1]));
        match self.0.get(page) {
            Some(items) => Place(page, items.partition_point(|item| is_before(*item))),
            None => self.end(),
        }
    }

    /// The items from one place up to another, a page at a time.
    pub(super) fn between(&self, from: Place, until: Place) -> impl DoubleEndedIterator<Item = &[T]> {
        let pages = if from < until { from.0..until.0 + 1 } else { 0..0 };
        pages.map(move |page| {
            let items = &self.0[page][..];
            let start = if page == from.0 { from.1 } else { 0 };
            let end = if page == until.0 { until.1 } else { items.len() };
            &items[start..end]
        })
    }

    pub(super) fn insert(&mut self, Place(page, at): Place, item: T) {
        let is_last = page + 1 >= self.0.len();
        // Many orders grow at the end, and then every page stays full.
        if self.0.is_empty() || (is_last && at == PAGE) {
            return self.0.push(Arc::new(vec![item]));
        }
        let items = Arc::make_mut(&mut self.0[page]);
        if items.len() == items.capacity() {
            items.reserve_exact(PAGE / 16);
        }
        items.insert(at, item);
        if items.len() > PAGE {
            let later = items.split_off(PAGE / 2);
            items.shrink_to_fit();
            self.0.insert(page + 1, Arc::new(later));
        }
    }

    pub(super) fn remove(&mut self, Place(page, at): Place) {
        let items = Arc::make_mut(&mut self.0[page]);
        items.remove(at);
        if items.is_empty() {
            self.0.remove(page);
        } else if items.len() < items.capacity() / 2 {
            items.shrink_to_fit();
        }
    }
}

/// A value for each number. A page that holds only the default takes no memory.
#[derive(Clone, Default)]
pub(super) struct Column<T>(Vec<Option<Arc<[T; PAGE]>>>);

impl<T: Clone + Default + PartialEq> Column<T> {
    /// `None` stands for the default.
    #[inline]
    pub(super) fn get(&self, number: u32) -> Option<&T> {
        Some(&self.0.get(number as usize / PAGE)?.as_ref()?[number as usize % PAGE])
    }

    pub(super) fn set(&mut self, number: u32, value: T) {
        if value == *self.get(number).unwrap_or(&T::default()) {
            return;
        }
        let page = number as usize / PAGE;
        if self.0.len() <= page {
            self.0.resize(page + 1, None);
        }
        let values = self.0[page].get_or_insert_with(|| Arc::new(std::array::from_fn(|_| T::default())));
        Arc::make_mut(values)[number as usize % PAGE] = value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn pages_hold_what_a_plain_set_does_and_a_copy_stays_as_it_was() {
        let mut rng = fastrand::Rng::with_seed(4);
        let mut plain: BTreeSet<u32> = (0..2 * PAGE as u32).map(|n| 3 * n).collect();
        let mut sorted = Sorted::of(&Vec::from_iter(plain.iter().copied()));
        let mut copies = Vec::new();
        // It grows, then runs empty, then grows again.
        for round in 0..60_000 {
            let item = rng.u32(..4_000);
            let place = sorted.seek(|held| held < item);
            let is_growing = !(10_000..55_000).contains(&round);
            if is_growing && plain.insert(item) {
                sorted.insert(place, item);
            } else if !is_growing && plain.remove(&item) {
                sorted.remove(place);
            }
            if round % 500 == 0 {
                copies.push((sorted.clone(), plain.clone()));
            }
        }
        assert!(copies.iter().any(|(_, plain)| plain.is_empty()) && copies.iter().any(|(copy, _)| copy.0.len() > 8));
        for (sorted, plain) in copies {
            assert!(sorted.between(sorted.start(), sorted.end()).flatten().eq(&plain));
            let [low, high] = [(); 2].map(|()| rng.u32(..4_100));
            let between = sorted.between(sorted.seek(|held| held < low), sorted.seek(|held| held < high));
            assert!(between.flatten().rev().eq(plain.iter().rev().filter(|item| (low..high).contains(item))));
        }
    }
}
