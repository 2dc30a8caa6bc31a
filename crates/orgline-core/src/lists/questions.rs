//! The lists that can be asked for, with their filters.

use super::{
    Contents, Listing, Sort,
    condition::Condition,
    indexes::Effort,
    values::{Facet, attribute_key, text_key},
};
use crate::{
    AccessCheck, Field, GroupKind, NodeNo,
    NodeType::{self, Group, Person, Unit},
    Search, Time, View,
    projection::List,
    search::Needles,
};
use smallvec::SmallVec;
use std::sync::Arc;

/// Which nodes of a type. The default is all that are enabled. Values match whole, ignoring case.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Filter {
    /// Units below a unit; groups kept in it; people in a unit or a group, or reporting to a person.
    pub within: Option<NodeNo>,
    /// Takes `within` to any depth.
    pub deep: bool,
    /// For groups.
    pub kind: Option<GroupKind>,
    /// Matches as a search does. Blank text matches everything.
    pub text: Option<String>,
    /// Updated at or after this time.
    pub updated_since: Option<Time>,
    pub include_disabled: bool,
    /// In any membership.
    pub job_title: Option<String>,
    pub location: Option<String>,
    pub tag: Option<String>,
    /// Keys, each with the value that it must have.
    pub attributes: Vec<(String, serde_json::Value)>,
    pub external: Option<bool>,
    /// Whether they have a [manager](View::manager).
    pub has_manager: Option<bool>,
}

impl Filter {
    /// Every node, the disabled ones too.
    pub fn everything() -> Filter {
        Filter { include_disabled: true, ..Filter::default() }
    }

    /// Whether it asks for a value of a field that reads as unset here.
    fn asks_for_hidden(&self, view: &View, node_type: NodeType) -> bool {
        let texts = [(Field::Location, &self.location), (Field::Tags, &self.tag)];
        let texts = texts.into_iter().filter(|(_, text)| text.is_some()).map(|(field, _)| field);
        let attributes = self.attributes.iter().map(|(key, _)| Field::Attribute(key.into()));
        view.hidden_fields().is_some() && texts.chain(attributes).any(|field| view.hides(node_type, &field))
    }

    /// All but `within` and `include_disabled`. Those that are likely to be narrow come first.
    fn conditions(&self, view: &View) -> SmallVec<[Condition; 3]> {
        let mut conditions = SmallVec::new();
        let attributes = self.attributes.iter().map(|(key, value)| attribute_key(key, value));
        conditions.extend(attributes.map(|value| Condition::Has(Facet::Attribute, value)));
        let texts = [(Facet::JobTitle, &self.job_title), (Facet::Location, &self.location), (Facet::Tag, &self.tag)];
        for (facet, text) in texts {
            conditions.extend(text.as_ref().map(|text| Condition::Has(facet, text_key(text))));
        }
        let text = self.text.as_ref().filter(|text| !text.trim().is_empty());
        conditions.extend(text.map(|text| Condition::Text(Needles::of(text, view))));
        conditions.extend(self.updated_since.map(Condition::UpdatedSince));
        conditions.extend(self.kind.map(Condition::Kind));
        conditions.extend(self.external.map(Condition::External));
        conditions.extend(self.has_manager.map(Condition::HasManager));
        conditions
    }
}

/// The set that holds the nodes of a type directly within a node, or all of them.
fn list_within(node_type: NodeType, within: Option<NodeNo>) -> List {
    match (node_type, within) {
        (_, None) => List::All(node_type),
        (Person, Some(superior)) if superior.is_person() => List::Subordinates(superior),
        (Person, Some(container)) => List::Members(container),
        (Unit, Some(_)) => List::Children(within),
        (Group, Some(unit)) => List::Kept(unit),
    }
}

fn set(list: List, node_type: NodeType, include_disabled: bool) -> Contents {
    Contents::Set { list, types: std::slice::from_ref(&NodeType::ALL[node_type as usize]), include_disabled }
}

impl View {
    /// The enabled root units.
    pub fn organizations(&self, sort: Option<Sort>) -> Listing {
        Listing::new(self, set(List::Children(None), Unit, false)).sorted(sort)
    }

    /// The units directly below a unit.
    pub fn children(&self, unit: NodeNo, include_disabled: bool) -> Listing {
        self.within(Unit, unit, false, include_disabled)
    }

    /// Every unit below a unit, depth first.
    pub fn descendants(&self, unit: NodeNo, include_disabled: bool) -> Listing {
        Listing::new(self, Contents::Descendants { top: unit, include_disabled })
    }

    /// The groups kept in a unit.
    pub fn kept_groups(&self, unit: NodeNo, kind: Option<GroupKind>) -> Listing {
        self.list(Group, &Filter { within: Some(unit), kind, ..Filter::default() }, None)
    }

    /// The people in a unit or a group; with `deep`, everyone whose flat groups hold it.
    pub fn members(&self, node: NodeNo, deep: bool, include_disabled: bool) -> Listing {
        if node.is_person() {
            return Listing::of(self.clone(), Vec::new());
        }
        self.within(Person, node, deep, include_disabled)
    }

    /// The people, units and groups that a group lists.
    pub fn entries(&self, group: NodeNo, include_disabled: bool) -> Listing {
        let nested = Contents::Set { list: List::Nested(group), types: &[Unit, Group], include_disabled };
        Listing::new(self, Contents::Merged(vec![set(List::Members(group), Person, include_disabled), nested]))
    }

    /// Those who have the person among their superiors; with `deep`, at any remove.
    pub fn subordinates(&self, person: NodeNo, deep: bool, include_disabled: bool) -> Listing {
        if !person.is_person() {
            return Listing::of(self.clone(), Vec::new());
        }
        self.within(Person, person, deep, include_disabled)
    }

    /// The enabled people whose [manager](View::manager) this is.
    pub fn reports(&self, person: NodeNo, sort: Option<Sort>) -> Listing {
        Listing::new(self, Contents::selection(Person, [Condition::ReportsTo(person)])).sorted(sort)
    }

    /// The tops of the reporting lines: enabled people who are in one, and have no [manager](View::manager).
    pub fn top_managers(&self) -> Listing {
        Listing::new(self, Contents::selection(Person, [Condition::TopManager]))
    }

    /// Everyone for whom [`View::can`] is true.
    pub fn people_who_can(&self, namespace: &str, resource: &str, action: Option<&str>) -> Listing {
        let check = Arc::new(AccessCheck::new(namespace, resource, action));
        Listing::new(self, Contents::selection(Person, [Condition::Can(check)]))
    }

    /// Best match first.
    pub fn search(&self, search: &Search) -> Listing {
        Listing::new(self, Contents::Search(Arc::new(search.clone())))
    }

    /// The nodes of a type that pass a filter.
    pub fn list(&self, node_type: NodeType, filter: &Filter, sort: Option<Sort>) -> Listing {
        let Filter { within, deep, include_disabled, .. } = *filter;
        if filter.asks_for_hidden(self, node_type) {
            return Listing::of(self.clone(), Vec::new()).sorted(sort);
        }
        let mut conditions = filter.conditions(self);
        let top = within.filter(|_| deep);
        let parent = within.filter(|_| !deep);
        let list = list_within(node_type, parent);
        if conditions.is_empty() && top.is_none() {
            return Listing::new(self, set(list, node_type, include_disabled)).sorted(sort);
        }
        conditions.insert_many(0, top.map(Condition::Below));
        if parent.is_some() {
            conditions.insert(0, Condition::Listed { list, include_disabled });
        } else if !include_disabled {
            conditions.push(Condition::Listed { list, include_disabled });
        }
        Listing::new(self, Contents::selection(node_type, conditions)).sorted(sort)
    }

    fn within(&self, node_type: NodeType, node: NodeNo, deep: bool, include_disabled: bool) -> Listing {
        if !deep {
            return Listing::new(self, set(list_within(node_type, Some(node)), node_type, include_disabled));
        }
        self.list(node_type, &Filter { within: Some(node), deep, include_disabled, ..Filter::default() }, None)
    }

    /// Whether [`Filter::within`] holds the node.
    pub(crate) fn in_scope(&self, node: NodeNo, within: NodeNo, deep: bool) -> bool {
        match (node.is_person(), within.node_type(), deep) {
            (false, _, false) => self.parent(node) == Some(within),
            (false, _, true) => self.is_within(self.parent(node), within),
            (true, Person, false) => self.superiors(node).contains(&within),
            (true, Person, true) => self.reports_to(node, within, true),
            (true, Unit, false) => self.units_of(node).contains(&within),
            (true, Unit, true) => self.units_of(node).into_iter().any(|unit| self.is_within(Some(unit), within)),
            (true, Group, false) => self.entry(within, node).is_some(),
            (true, Group, true) => self.reach(node).holds(within),
        }
    }

    /// The people who have a value of that facet that fits. One may come twice.
    pub(crate) fn holders_of_texts(&self, facet: Facet, fits: impl Fn(&str) -> bool) -> Vec<NodeNo> {
        if facet.field().is_some_and(|field| self.hides(Person, &field)) {
            return Vec::new();
        }
        let holders = self.shared.lists.holders.get(&(Person, facet), self, Effort::Any).expect("any effort is enough");
        let unrecorded = self.unrecorded();
        let fitting = holders.values().filter(|&(value, holder)| {
            facet.texts(&unrecorded, holder).iter().any(|text| text_key(text) == value && fits(text))
        });
        fitting.flat_map(|(value, _)| holders.of(value)).collect()
    }
}
