//! What every file, however odd, must satisfy.

use orgline_core::{Rights, Store, View};
use orgline_exchange::{ExportFormat, ImportOptions, PlanOptions, export, plan, read};

/// The file is read or refused without a panic, and whatever it gave survives an export and an import.
pub fn check(file: &[u8]) {
    let Some((view, _)) = import(file) else { return };
    let exported = export(&view, ExportFormat::Json, None).unwrap();
    let (copy, problems) = import(&exported).expect("an export can be read");
    assert_eq!(problems, 0);
    assert_eq!(export(&copy, ExportFormat::Json, None).unwrap(), exported);
}

fn import(file: &[u8]) -> Option<(View, usize)> {
    let reading = read(file, &ImportOptions::default()).ok()?;
    let mut draft = Store::new().draft(0, Rights::ALL);
    let plan = plan(&mut draft, &reading.roster, &PlanOptions::default(), &|_, _| {}).unwrap();
    Some((draft.finish().after, plan.report.problems.len()))
}
