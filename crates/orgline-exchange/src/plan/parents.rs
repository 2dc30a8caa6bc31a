//! Which unit records name other records as their parents, and where those links loop.

use super::{Planner, lookup::prefer};
use crate::{
    Dn, Placement, Reference, Target, UnitRecord,
    text::{first_few, fold, quote},
};
use foldhash::HashMap;
use orgline_core::{Code, Field, NodeType, Refusal};
use std::cell::OnceCell;

/// What must be known before a unit can be placed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Needs {
    Nothing,
    /// The node of its parent's record.
    Record(usize),
    /// A look-up in the directory, which may succeed only once other units are placed.
    LookUp,
    /// Its link to the parent had a problem, and is left out.
    Broken,
}

/// The unit records, by everything that a reference may call them.
struct Names<'r> {
    units: &'r [UnitRecord],
    /// For each record, the first one that plainly describes the same unit.
    originals: Vec<usize>,
    ids: HashMap<&'r str, usize>,
    others: OnceCell<[HashMap<String, Vec<usize>>; 2]>,
}

impl<'r> Names<'r> {
    fn new(units: &'r [UnitRecord], by_id: bool) -> Names<'r> {
        let (mut ids, mut unnumbered) = (HashMap::default(), HashMap::default());
        let mut original = |(at, unit): (usize, &'r UnitRecord)| {
            let record = &unit.record;
            match &record.id {
                _ if !by_id || unit.distinct => at,
                Some(id) => *ids.entry(id.as_str()).or_insert(at),
                None => {
                    let keys = [Field::ExternalId, Field::Code].map(|field| record.text(&field));
                    let parent = parent_of(unit).map(|parent| &parent.target);
                    *unnumbered.entry((keys, record.text(&Field::Name).map(fold), parent)).or_insert(at)
                }
            }
        };
        let originals = units.iter().enumerate().map(&mut original).collect();
        Names { units, originals, ids, others: OnceCell::new() }
    }

    /// The records by external id, code and DN; and by name.
    fn others(&self) -> &[HashMap<String, Vec<usize>>; 2] {
        self.others.get_or_init(|| {
            let [mut keys, mut names] = <[HashMap<String, Vec<usize>>; 2]>::default();
            for (at, UnitRecord { record, .. }) in
                self.units.iter().enumerate().filter(|&(at, _)| self.originals[at] == at)
            {
                let own = [record.text(&Field::ExternalId), record.text(&Field::Code), record.dn.as_ref().map(Dn::key)];
                for key in own.into_iter().flatten() {
                    let holders = keys.entry(key.to_owned()).or_default();
                    holders.extend((holders.last() != Some(&at)).then_some(at));
                }
                if let Some(name) = record.text(&Field::Name) {
                    names.entry(fold(name)).or_default().push(at);
                }
            }
            [keys, names]
        })
    }
}

pub(super) fn parent_of(unit: &UnitRecord) -> Option<&Reference> {
    match &unit.parent {
        Placement::In(reference) => Some(reference),
        _ => None,
    }
}

impl Planner<'_> {
    /// What each unit record needs, free of loops, and whether it repeats an earlier record.
    pub(super) fn unit_needs(&mut self) -> Vec<(Needs, bool)> {
        let units = &self.roster.units;
        let names = Names::new(units, self.source.is_none());
        let mut needs: Vec<Needs> = (units.iter().enumerate())
            .map(|(at, unit)| {
                let Some(parent) = parent_of(unit) else { return Needs::Nothing };
                let found = if parent.is_unknown { Ok(None) } else { self.parent_record(&names, at, &parent.target) };
                match self.check(&parent.location, found) {
                    None => Needs::Broken,
                    Some(Some(record)) => Needs::Record(record),
                    Some(None) if self.means_none(NodeType::Unit, parent) => Needs::Nothing,
                    Some(None) => Needs::LookUp,
                }
            })
            .collect();
        self.break_loops(&mut needs);
        needs
            .into_iter()
            .zip(names.originals)
            .enumerate()
            .map(|(at, (needs, original))| (needs, original != at))
            .collect()
    }

    fn parent_record(&mut self, names: &Names, child: usize, target: &Target) -> Result<Option<usize>, Refusal> {
        let text = match target {
            Target::Record(at) => return Ok(names.originals.get(*at).copied()),
            Target::Id(id) => return Ok(names.ids.get(id.as_str()).copied()),
            Target::Path(_) => return Ok(None),
            Target::Text(text) => text,
        };
        if let Some(&at) = names.ids.get(text.as_str()) {
            return Ok(Some(at));
        }
        let [keys, by_name] = names.others();
        let mut records = keys.get(text).or_else(|| keys.get(Dn::parse(text)?.key())).cloned().unwrap_or_default();
        if records.is_empty() && self.view().find(NodeType::Unit, text).is_none() {
            records = by_name.get(&fold(text)).cloned().unwrap_or_default();
            prefer(&mut records, |at| at != child);
            prefer(&mut records, |at| parent_of(&names.units[at]).is_none());
        }
        if records.len() <= 1 {
            return Ok(records.pop());
        }
        let places = first_few(records.iter().map(|&at| names.units[at].record.location.to_string()), 3);
        let message =
            format!("{} fits {} units, at {places}; give its id or its whole path", quote(text), records.len());
        Err(Refusal::new(Code::Ambiguous, message))
    }

    /// Reports each loop at its last record, and leaves out that record's link.
    fn break_loops(&mut self, needs: &mut [Needs]) {
        let units = &self.roster.units;
        let mut walked_from = vec![None; needs.len()];
        for start in 0..needs.len() {
            let (mut trail, mut next) = (Vec::new(), Some(start));
            while let Some(at) = next.filter(|&at| walked_from[at].is_none()) {
                walked_from[at] = Some(start);
                trail.push(at);
                next = if let Needs::Record(parent) = needs[at] { Some(parent) } else { None };
            }
            let Some(entry) = trail.iter().position(|&at| Some(at) == next) else { continue };
            let ring = &mut trail[entry..];
            ring.rotate_left((0..ring.len()).max_by_key(|&place| ring[place]).unwrap_or(0));
            needs[ring[0]] = Needs::Broken;
            let unit = &units[ring[0]];
            let through = first_few(ring[1..].iter().map(|&at| quote(units[at].record.label())), 8);
            let through = if through.is_empty() { through } else { format!(", through {through}") };
            let message = format!("this is a loop: {} would be inside itself{through}", quote(unit.record.label()));
            let location = parent_of(unit).map_or(&unit.record.location, |parent| &parent.location);
            self.problem(location, Refusal::new(Code::Cycle, message));
        }
    }
}
