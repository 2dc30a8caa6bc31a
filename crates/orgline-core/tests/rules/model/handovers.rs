//! The model's offboardings and merges, in which one node takes what another had.

use super::{changes::source_key, *};
use orgline_core::{NodeRef, ReviewerSource};

fn id_of(key: &str) -> String {
    NodeRef::from_key(key).unwrap().id
}

impl Model {
    pub(super) fn offboard(&mut self, leaver: &str, successor: Option<String>) -> Option<()> {
        let manager = self.manager(leaver);
        if let Some(successor) = &successor {
            (successor != leaver && self.enabled(successor)).then_some(())?;
            let team: Vec<String> =
                self.select("person:", |key| key == leaver || self.above(key).contains(&leaver.into()));
            self.redirect(successor, &team, manager.as_ref());
            for headed in self.seats.clone().iter().filter(|seat| seat.person == leaver && seat.chief) {
                self.seat(successor, &headed.unit).chief = true;
            }
            self.hand_over_rules(leaver, successor);
            self.hand_over_field(Field::Owner, leaver, successor);
        }
        for report in firsts(&self.superiors, leaver).collect::<Vec<_>>() {
            self.redirect(&report, &[leaver.into()], successor.as_ref().or(manager.as_ref()));
        }
        // All else is as if they were removed, but that the record and its colleagues stay.
        let (at, colleagues) = (self.nodes.iter().position(|node| node.key == leaver)?, self.colleagues.clone());
        let mut record = self.nodes[at].clone();
        record.fields.insert(Field::Disabled, Input::Flag(true));
        record.fields.remove(&Field::StandIn);
        self.remove(leaver);
        self.nodes.insert(at, record);
        self.colleagues = colleagues;
        Some(())
    }

    pub(super) fn merge_people(&mut self, from: &str, into: &str) -> Option<()> {
        let mut taken: Vec<Seat> = self.seats.iter().filter(|seat| seat.person == from).cloned().collect();
        taken.sort_by_key(|seat| !seat.primary);
        taken.into_iter().for_each(|seat| self.seat(into, &seat.unit).absorb(Seat { primary: false, ..seat }));

        let is_other = |key: &String| key != from && key != into;
        let lists = [into, from].map(|person| seconds(&self.superiors, person).collect::<Vec<_>>());
        let line_manager = lists.iter().filter_map(|list| list.first()).find(|key| is_other(key));
        let others = if lists[0].first().is_some_and(|key| key == from) { [1, 0] } else { [0, 1] };
        let all = others.into_iter().flat_map(|side| lists[side].clone()).filter(is_other);
        self.set_superiors(into, line_manager.cloned().into_iter().chain(all.filter(|_| line_manager.is_some())));
        for report in firsts(&self.superiors, from).collect::<Vec<_>>() {
            self.redirect(&report, &[from.into()], Some(&into.into()));
        }
        for colleague in seconds(&self.colleagues, from).filter(is_other).collect::<Vec<_>>() {
            self.colleagues.extend([(into.into(), colleague.clone()), (colleague, into.into())]);
        }
        self.hand_over_field(Field::Owner, from, into);
        self.hand_over_field(Field::StandIn, from, into);
        self.merge(from, into)
    }

    pub(super) fn merge_units(&mut self, from: &str, into: &str) -> Option<()> {
        (!self.ancestors(into).contains(&from.into())).then_some(())?;
        for node in self.nodes.iter_mut().filter(|node| node.parent.as_deref() == Some(from)) {
            node.parent = Some(into.into());
        }
        for (at, taken) in self.seats.clone().into_iter().enumerate().filter(|(_, seat)| seat.unit == from) {
            match self.seats.iter_mut().find(|seat| seat.person == taken.person && seat.unit == into) {
                Some(own) => own.absorb(taken),
                None => self.seats[at].unit = into.into(),
            }
        }
        self.merge(from, into)
    }

    fn merge(&mut self, from: &str, into: &str) -> Option<()> {
        (from != into).then_some(())?;
        for taken in self.grants.clone().into_iter().filter(|grant| grant.holder == from) {
            let own = self.take_grant(into, &taken.resource).unwrap_or(Grant { holder: into.into(), ..taken.clone() });
            let actions = [own.actions, taken.actions].concat();
            self.grants.push(Grant { actions, inherit: own.inherit && taken.inherit, ..own });
        }
        let groups: Vec<String> = firsts(&self.entries, from).collect();
        self.entries.extend(groups.into_iter().map(|group| (group, into.into())));
        self.hand_over_rules(from, into);

        let (mut fields, had_left) = (self.node(from)?.fields.clone(), !self.enabled(from));
        self.remove(from);
        let login_has_passed_on = had_left
            && self.enabled(into)
            && matches!(fields.get(&Field::Login), Some(Input::Text(login)) if self.signs_in_as(login, into));
        fields.retain(|field, input| match field {
            Field::Disabled => false,
            Field::Login => !login_has_passed_on,
            Field::StandIn => *input != Input::Person(id_of(into)),
            _ => true,
        });
        let own = &mut self.nodes.iter_mut().find(|node| node.key == into)?.fields;
        fields.append(own);
        *own = fields;
        self.merges += 1;
        Some(())
    }

    /// Leads the person's lines to any of `going` to `heir`. Without a line manager there are no dotted lines.
    fn redirect(&mut self, person: &str, going: &[String], heir: Option<&String>) {
        let redirected = |key: String| if going.contains(&key) { heir.cloned() } else { Some(key) };
        let lines: Vec<Option<String>> = seconds(&self.superiors, person).map(redirected).collect();
        let has_line_manager = matches!(lines.first(), Some(Some(_)));
        self.set_superiors(person, lines.into_iter().flatten().filter(|_| has_line_manager));
    }

    fn set_superiors(&mut self, person: &str, superiors: impl Iterator<Item = String>) {
        self.superiors.retain(|(below, _)| below != person);
        for pair in superiors.map(|superior| (person.to_owned(), superior)) {
            if !self.superiors.contains(&pair) {
                self.superiors.push(pair);
            }
        }
    }

    fn hand_over_rules(&mut self, from: &str, to: &str) {
        for rule in self.tables.iter_mut().flat_map(|(_, rules)| rules) {
            rule.covers.iter_mut().filter(|node| node.to_string() == from).for_each(|node| node.id = id_of(to));
            for source in rule.reviewers.iter_mut().filter(|source| source_key(source).as_deref() == Some(from)) {
                *source = ReviewerSource::Person(id_of(to));
            }
        }
    }

    fn hand_over_field(&mut self, field: Field, from: &str, to: &str) {
        for node in self.nodes.iter_mut().filter(|node| node.key != to) {
            if node.fields.get(&field) == Some(&Input::Person(id_of(from))) {
                node.fields.insert(field.clone(), Input::Person(id_of(to)));
            }
        }
    }
}

impl Seat {
    fn absorb(&mut self, other: Seat) {
        self.title = self.title.take().or(other.title);
        self.chief |= other.chief;
        self.primary |= other.primary;
    }
}
