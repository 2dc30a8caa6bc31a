//! What one row says, given all that was judged of its table.

use super::{
    Row,
    blanks::{self, Blanks},
    cells,
    headers::is_of_post,
    mapping::{Mapping, Span},
    sheet::Sheet,
    slots::Role,
    status::{Statuses, name_and_status},
    unit_cells::UnitCells,
};
use crate::{
    Dn, Location, Mention, Problem, Record, Reference, SeatRecord, TableKind, Target,
    advice::Advice,
    hint,
    read::secrets,
    text::{quote, split_brackets, split_list, tidy, tidy_name, trim},
};
use orgline_core::{Code, Field, Input, Refusal};
use serde_json::Value;

/// The name of a post that nobody holds.
const VACANT: &str = "Vacant";

/// What the columns of a table are, and what the words in them mean.
pub(super) struct Meanings<'s, 't> {
    sheet: &'s Sheet<'t>,
    pub(super) mapping: Mapping,
    blanks: Blanks<'t>,
    statuses: Statuses<'t>,
    pub(super) units: UnitCells,
    /// Each row is a post, which may have no holder.
    lists_posts: bool,
    has_statuses_in_names: bool,
}

#[derive(Default)]
pub(super) struct Said {
    pub(super) record: Record,
    pub(super) parent: Option<Reference>,
    pub(super) path: Option<(Vec<String>, Location)>,
    pub(super) units: Vec<Reference>,
    pub(super) unit_ids: Vec<Reference>,
    pub(super) seat: SeatRecord,
    /// For each of its units in turn.
    pub(super) chiefs: Vec<bool>,
    pub(super) superiors: Vec<Reference>,
    pub(super) dotted_lines: Vec<Reference>,
    /// A unit's owner, or a person's stand-in.
    pub(super) mention: Mention,
    /// What its status words and dates say. One that disables outweighs the rest.
    is_active: Option<bool>,
    /// A cell that says who or where it is, or what it may do, could not be read.
    pub(super) is_unusable: bool,
    /// Some other cell could not.
    pub(super) lacks_a_value: bool,
}

/// Whether a row can do without a value of this field.
fn is_dispensable(role: &Role) -> bool {
    use Field::{Code, Disabled, Email, External, ExternalId, Login};
    matches!(role, Role::Value(field) if !matches!(field, Code | Disabled | Email | External | ExternalId | Login))
}

/// Keeps the text of an object or a list from becoming a name.
fn fits_json(role: &Role, json: &str) -> bool {
    let is_list =
        matches!(role, Role::Unit | Role::UnitId | Role::Superior | Role::DottedLine | Role::Value(Field::Tags));
    let is_read_as_list = || is_list && split_list(json).iter().all(|item| !json.starts_with(item.as_str()));
    role.takes_objects() || !json.starts_with(['{', '[']) || (json.starts_with('[') && is_read_as_list())
}

impl<'s, 't> Meanings<'s, 't> {
    pub(super) fn judge(sheet: &'s Sheet<'t>, advice: &mut Advice) -> Result<Meanings<'s, 't>, Refusal> {
        let mapping = Mapping::new(sheet, advice)?;
        let blanks = Blanks::judge(sheet, &mapping, &mut advice.notes);
        let statuses = Statuses::judge(sheet, &mapping, advice);
        let units = UnitCells::judge(sheet, &mapping, &mut advice.notes);
        let is_numbered_by_post = mapping.column(&Role::Id).is_some_and(|column| is_of_post(sheet.header(column)));
        let lists_posts = sheet.kind == TableKind::People && is_numbered_by_post && mapping.has(&Role::Name);
        if lists_posts && sheet.rows.iter().any(|row| mapping.name_in(row).is_empty()) {
            advice.notes.push(format!("The rows are posts, and one with no name is called {VACANT}."));
        }
        let is_judged = sheet.kind == TableKind::People && !sheet.table.is_literal && !sheet.choices.keeps_brackets;
        let names = mapping.column(&Role::Name).filter(|_| is_judged && mapping.has(&Role::Id));
        let remarked = names.and_then(|column| {
            sheet.rows.iter().map(|row| row.cell(column)).find(|name| name_and_status(name).is_some())
        });
        if let Some((_, status)) = remarked.and_then(split_brackets) {
            let (status, overrule) = (quote(status), hint::switch("keep-brackets"));
            advice
                .notes
                .push(format!("In brackets after a name, {status} is a status. To overrule that, pass {overrule}"));
        }
        Ok(Meanings { sheet, mapping, blanks, statuses, units, lists_posts, has_statuses_in_names: remarked.is_some() })
    }

    pub(super) fn cell<'c>(&self, row: &'c Row, column: usize) -> &'c str {
        self.blanks.cell(self.sheet, row, column)
    }

    pub(super) fn read(&self, row: &Row, problems: &mut Vec<Problem>) -> Said {
        let mut said = Said { record: Record::at(row.location.clone()), ..Said::default() };
        for span in &self.mapping.spans {
            if let Err(message) = self.span(row, span, &mut said) {
                problems.push(Problem::new(&row.location.part(span.label.clone()), Code::Invalid, message));
                said.lacks_a_value = true;
                said.is_unusable |= !is_dispensable(&span.slot.role);
            }
        }
        self.take_status_from_name(&mut said);
        match said.is_active {
            Some(true) if said.record.get(&Field::Disabled).is_some() => {}
            Some(is_active) => {
                said.record.fields.set.retain(|(field, _)| *field != Field::Disabled);
                said.record.set(Field::Disabled, Input::Flag(!is_active));
            }
            None => {}
        }
        let is_post = self.lists_posts && said.record.id.is_some() && row.filled().nth(1).is_some();
        if is_post && said.record.get(&Field::Name).is_none() {
            said.record.set_text(Field::Name, VACANT);
        }
        for (column, key) in &self.mapping.attributes {
            let cell = self.cell(row, *column);
            if !cell.is_empty() {
                let typed = row.is_json(*column).then(|| serde_json::from_str(cell).ok()).flatten();
                let mut value = typed.unwrap_or_else(|| Value::String(tidy(cell).into()));
                secrets::scrub(&mut value);
                said.record.set(Field::Attribute(key.clone()), Input::Json(value));
            }
        }
        said
    }

    fn span(&self, row: &Row, span: &Span, said: &mut Said) -> Result<(), String> {
        let role = &span.slot.role;
        let is_export = self.sheet.table.type_column.is_some();
        let is_digits = matches!(role, Role::Id | Role::Value(Field::Code | Field::ExternalId | Field::Mobile));
        for &column in span.columns.iter().filter(|_| !is_export) {
            let cell = row.cell(column);
            cells::intact(cell, is_digits, || self.sheet.address(column))
                .or_else(|damage| if self.cell(row, column).is_empty() { Ok(()) } else { Err(damage) })?;
            if row.is_json(column) && !fits_json(role, cell) {
                return Err("this is an object or a list, where a plain value is needed".into());
            }
        }
        if role.is_status() {
            return span.columns.iter().try_for_each(|&column| self.status(row, role, column, said));
        }
        let text = span.text(|column| self.cell(row, column));
        if text.is_empty() {
            return Ok(());
        }
        let halves = || split_brackets(&text).filter(|_| self.mapping.has_ids_in_names);
        match role {
            Role::Id => {
                let id = halves().map_or(&*text, |(_, id)| id);
                (said.record.id_is_login, said.record.id) = (self.mapping.is_login(id), Some(id.into()));
            }
            Role::Name if is_export => said.record.set(Field::Name, Input::Text(tidy(&text).into())),
            Role::Name => {
                said.record.set(Field::Name, Input::Text(tidy_name(halves().map_or(&text, |(name, _)| name))))
            }
            Role::Dn => said.record.dn = Some(Dn::parse(&text).ok_or_else(|| format!("{} is no DN", quote(&text)))?),
            Role::JobTitle if is_export => said.seat.job_title = Some(Some(tidy(&text).into())),
            Role::JobTitle => said.seat.job_title = Some(Some(tidy_name(&text))),
            Role::Primary => said.seat.primary = cells::flag(&text)?,
            Role::Chief => {
                said.chiefs = text.split([',', ';']).map(|mark| cells::flag(trim(mark))).collect::<Result<_, _>>()?
            }
            Role::TerminationDate if self.statuses.has_left(row, &text)? => said.is_active = Some(false),
            Role::Value(Field::Login) if !is_export && !text.contains(char::is_alphanumeric) => {}
            Role::Value(field) => said.record.set(field.clone(), cells::input(field, &text)?),
            Role::Attributes => {
                let mut attributes = serde_json::from_str(&text).unwrap_or(Value::Bool(false));
                if !is_export {
                    secrets::scrub(&mut attributes);
                }
                if !attributes.is_null() {
                    said.record.fields.merge_attributes(attributes).map_err(|refusal| refusal.message)?;
                }
            }
            _ => self.link(row, span, &text, said),
        }
        Ok(())
    }

    /// Workday writes `Ada Byron (On Leave)`. Only someone with an id can be told to be the same person without it.
    fn take_status_from_name(&self, said: &mut Said) {
        let name = said.record.text(&Field::Name).filter(|_| self.has_statuses_in_names && said.record.id.is_some());
        let Some((name, is_active)) = name.and_then(name_and_status) else { return };
        let name = name.to_owned();
        said.record.fields.set.retain(|(field, _)| *field != Field::Name);
        said.record.set_text(Field::Name, &name);
        said.is_active = if is_active { said.is_active } else { Some(false) };
    }

    fn status(&self, row: &Row, role: &Role, column: usize, said: &mut Said) -> Result<(), String> {
        match self.statuses.is_active(column, self.cell(row, column))? {
            Some(is_active) if role.says_more() => said.is_active = Some(is_active && said.is_active != Some(false)),
            Some(is_active) => said.record.set(Field::Disabled, Input::Flag(!is_active)),
            None => {}
        }
        Ok(())
    }

    /// For the fields that name other nodes.
    fn link(&self, row: &Row, span: &Span, text: &str, said: &mut Said) {
        let (role, markers) = (&span.slot.role, &self.sheet.markers[span.columns[0]]);
        let location = || row.location.part(span.label.clone());
        let to = |text: String| {
            let may_be_none =
                role.is_link() && markers.are_judged && !self.sheet.table.is_literal && blanks::says_no_link(&text);
            let split = (*role == Role::Unit).then(|| self.units.split(&text)).flatten();
            Reference { may_be_none, split, ..Reference::new(Target::Text(text), location()) }
        };
        // Filtered first, so that the list is made with no room to spare.
        let list = |mut items: Vec<String>| {
            items.retain(|item| !markers.has(item));
            items.into_iter().map(to).collect()
        };
        let filled = span.columns.iter().map(|&column| self.cell(row, column)).filter(|cell| !cell.is_empty());
        let levels = || (span.columns.len() > 1).then(|| filled.map(tidy_name).collect::<Vec<_>>());
        let place = |names| Reference::new(Target::Path(names), location());
        match role {
            Role::Parent => said.parent = Some(levels().map_or_else(|| to(text.into()), place)),
            Role::Path => said.path = Some((levels().unwrap_or_else(|| self.units.names(text)), location())),
            Role::Unit if self.mapping.column(&Role::Dn).is_some_and(|column| span.columns == [column]) => {
                let names = Dn::parse(text).map(|dn| dn.unit_names()).filter(|names| !names.is_empty());
                said.units.extend(names.map(place));
            }
            Role::Unit => {
                said.units = levels().map_or_else(|| list(self.units.items(text)), |names| vec![place(names)])
            }
            Role::UnitId => said.unit_ids = list(split_list(text)),
            Role::Superior => said.superiors = list(split_list(text)),
            Role::DottedLine => said.dotted_lines = list(split_list(text)),
            Role::Owner | Role::StandIn => said.mention = Mention::Set(Box::new(to(text.into()))),
            _ => {}
        }
    }
}
