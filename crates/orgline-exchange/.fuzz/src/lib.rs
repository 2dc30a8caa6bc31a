//! What every file, however odd, must satisfy.

use orgline_core::{Rights, Store, View};
use orgline_exchange::{ExportFormat, ImportOptions, Report, export, plan_import, read};

/// The file is read or refused without a panic, its saved mapping can be read, and whatever it gave survives an export
/// and an import.
pub fn check(file: &[u8]) {
    let Some((view, report)) = import(file, None) else { return };
    let exported = export(&view, ExportFormat::Json, None).unwrap();
    let (copy, of_copy) = import(&exported, None).expect("an export can be read");
    assert_eq!(of_copy.problems, []);
    assert_eq!(export(&copy, ExportFormat::Json, None).unwrap(), exported);
    assert_eq!(report.causes.iter().map(|cause| cause.count).sum::<usize>(), report.problems.len());
    import(file, report.saved_mapping);
}

fn import(file: &[u8], mapping: Option<String>) -> Option<(View, Report)> {
    let mut options = ImportOptions::default();
    options.mapping = mapping;
    let reading =
        read(file, &options).inspect_err(|refusal| assert!(!refusal.message.starts_with("the mapping is not"))).ok()?;
    let mut draft = Store::new().draft(0, Rights::ALL);
    let (plan, _) = plan_import(&mut draft, &reading, &options, &|_, _| {}).unwrap();
    Some((draft.finish().after, plan.report))
}
