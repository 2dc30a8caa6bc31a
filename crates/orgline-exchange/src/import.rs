//! An import as a whole: a reading planned as its options say, and whether the result may be stored.

use crate::{ImportOptions, Plan, PlanOptions, Reading, TableKind, hint, plan, read, text::fold};
use foldhash::HashSet;
use orgline_core::{Draft, Field, Filter, NodeType, Refusal, View};

/// Plans what was read, and gives the refusal if its problems or a mass change stand in the way. Then drop the draft.
pub fn plan_import(
    draft: &mut Draft,
    reading: &Reading,
    options: &ImportOptions,
    progress: &dyn Fn(u64, Option<u64>),
) -> Result<(Plan, Option<Refusal>), Refusal> {
    let as_units = read_as_held(draft.view(), reading, options)?;
    let reading = as_units.as_ref().unwrap_or(reading);
    let (under, company) = (reading.saved.under.as_deref(), reading.saved.company.as_deref());
    let how = PlanOptions { under, company, source: None, full: options.full };
    let mut plan = plan(draft, &reading.roster, &how, progress)?;
    let report = &mut plan.report;
    report.mapping.clone_from(&reading.mapping);
    report.notes.splice(..0, reading.notes.iter().cloned());
    report.saved_mapping = Some(reading.saved.to_json());
    report.skipping.advised &= !plan.imports_nothing;

    let refusal = match report.refusal() {
        Some(Refusal { code, message, .. }) if options.skip_problems && plan.imports_nothing => {
            Some(Refusal::new(code, format!("skipping the problems would leave no row, so {message}")))
        }
        Some(_) if options.skip_problems => {
            let message = format!("the problems were skipped, which left out {}", report.skipping);
            report.warnings.insert(0, orgline_core::Warning::new("SKIPPED", message));
            None
        }
        refusal => refusal,
    };
    let mass_change = plan.mass_change.clone().filter(|_| !options.allow_mass_change);
    Ok((plan, refusal.or(mass_change)))
}

/// Rows that an earlier import stored as units stay units, since as people they would all be there twice.
pub(crate) fn read_as_held(
    view: &View,
    reading: &Reading,
    options: &ImportOptions,
) -> Result<Option<Reading>, Refusal> {
    let Some(file) = &reading.file else { return Ok(None) };
    let names = |node_type| -> HashSet<String> {
        let nodes = view.list(node_type, &Filter::everything(), None).to_vec();
        nodes.into_iter().filter_map(|node| Some(fold(view.profile(node)?.name()))).collect()
    };
    let (units, people) = (names(NodeType::Unit), names(NodeType::Person));
    let rows = reading.roster.people.iter().filter_map(|person| person.record.text(&Field::Name)).map(fold);
    let held = rows.filter(|name| units.contains(name) && !people.contains(name)).count();
    if held * 2 <= reading.roster.people.len() {
        return Ok(None);
    }
    let mut reading = read(file, &ImportOptions { table: Some(TableKind::Units), ..options.clone() })?;
    let flag = hint::flag("as", "people");
    let message =
        format!("these rows look like people, but the directory has them as units; to add the people, pass {flag}");
    reading.roster.advice.warn("READ_AS_UNITS", message);
    Ok(Some(reading))
}
