//! The matches that a search gains from titles, locations, tags and the units above a node.

use super::{
    Needles, Search, SearchField,
    spelling::{fold, readings},
};
use crate::{NodeNo, View, lists::Facet};
use foldhash::HashSet;

impl SearchField {
    fn facet(self) -> Option<Facet> {
        match self {
            SearchField::JobTitle => Some(Facet::JobTitle),
            SearchField::Location => Some(Facet::Location),
            SearchField::Tags => Some(Facet::Tag),
            SearchField::Path => None,
        }
    }
}

fn holds_word(text: &str, word: &str) -> bool {
    let text = fold(text);
    text.contains(word) || readings(&text, false).iter().any(|reading| reading.full.contains(word))
}

impl View {
    /// The nodes that match every word themselves, and then those that need their path for some. Each is by creation.
    pub(super) fn wider_matches(&self, search: &Search, needles: &Needles) -> [Vec<NodeNo>; 2] {
        let facets = crate::draft::distinct(search.also.iter().filter_map(|field| field.facet()).collect());
        let matching = |word: &String| -> HashSet<NodeNo> {
            let holders = facets.iter().flat_map(|&facet| self.holders_of_texts(facet, |text| holds_word(text, word)));
            Needles::of(word, self).find(self, None).into_iter().chain(holders).collect()
        };
        let has_path = search.also.contains(&SearchField::Path);
        let words = if has_path { needles.words_of_path() } else { needles.words() };
        let by_word: Vec<HashSet<NodeNo>> = words.iter().map(matching).collect();
        let mut candidates: Vec<NodeNo> = by_word.iter().flatten().copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        let (whole, mut partial): (Vec<_>, Vec<_>) =
            candidates.into_iter().partition(|node| by_word.iter().all(|nodes| nodes.contains(node)));

        let has_units: Vec<bool> = by_word.iter().map(|nodes| nodes.iter().any(|node| node.is_unit())).collect();
        let is_met = |node: NodeNo, nodes: &HashSet<NodeNo>, has_units: bool| {
            nodes.contains(&node) || (has_units && self.units_above(node).any(|unit| nodes.contains(&unit)))
        };
        partial
            .retain(|&node| has_path && by_word.iter().zip(&has_units).all(|(nodes, has)| is_met(node, nodes, *has)));
        [whole, partial]
    }

    /// A person's units, a unit's parent or a group's home, and all above those.
    fn units_above(&self, node: NodeNo) -> impl Iterator<Item = NodeNo> {
        let nearest = if node.is_person() { self.units_of(node) } else { self.parent(node).into_iter().collect() };
        nearest.into_iter().flat_map(|unit| self.upwards(Some(unit)))
    }
}
