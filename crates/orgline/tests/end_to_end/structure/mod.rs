//! The layers of the source, as CONTRIBUTING.md describes them.

mod imports;

use imports::{Crate, Module, find_ring};
use std::collections::BTreeSet;

/// From the top down. A module may use those of its own layer and of the ones below.
const ENGINE: &[&[&str]] = &[
    &["open"],
    &["session", "engine"],
    &["jobs", "plans", "sync", "mail", "maintenance", "import", "backup", "verify", "reports"],
    &["access"],
    &["feeds", "writer", "tenant"],
    &["erasure", "stored"],
    &["context"],
];
const GRAPHQL: &[&[&str]] = &[
    &["api", "signed_in"],
    &["admission", "execution"],
    &["schema"],
    &["context", "answer", "request", "limits"],
    &["library"],
];

/// The imports that go up.
fn upward(source: &Crate, layers: &[&[&str]]) -> Vec<String> {
    let layer_of = |module: &Module| {
        let name = module.first().expect("the crate's root defines nothing");
        layers.iter().position(|layer| layer.contains(&&**name)).unwrap_or_else(|| panic!("give {name} a layer"))
    };
    let imports = source.imports().into_iter().filter(|(from, to)| layer_of(to) < layer_of(from));
    imports.map(|(from, to)| format!("{} uses {}", from.join("::"), to.join("::"))).collect()
}

/// The imports between modules, each taken with all that is in it where `is_whole` says so.
fn merged(source: &Crate, is_whole: impl Fn(&str) -> bool) -> BTreeSet<(Module, Module)> {
    let merge =
        |module: Module| if module.first().is_some_and(|top| is_whole(top)) { module[..1].to_vec() } else { module };
    source.imports().into_iter().map(|(from, to)| (merge(from), merge(to))).filter(|(from, to)| from != to).collect()
}

#[test]
fn no_import_goes_up_a_layer() {
    assert_eq!(upward(&Crate::named("orgline-engine"), ENGINE), [""; 0]);
    assert_eq!(upward(&Crate::named("orgline-graphql"), GRAPHQL), [""; 0]);
}

#[test]
fn neither_files_nor_modules_import_each_other_in_a_ring() {
    for name in ["orgline-engine", "orgline-graphql", "orgline-server"] {
        let source = Crate::named(name);
        // The schema's types lead to each other, as a person leads to a unit and back.
        assert_eq!(find_ring(&merged(&source, |top| top == "schema")), None, "among the files of {name}");
        assert_eq!(find_ring(&merged(&source, |_| true)), None, "among the modules of {name}");
    }
    let mut ldap = Crate::named("orgline-exchange").imports();
    ldap.retain(|(from, to)| [from, to].iter().all(|module| module.starts_with(&["sources".into(), "ldap".into()])));
    assert!(!ldap.is_empty());
    assert_eq!(find_ring(&ldap), None);
}

#[test]
fn a_ring_and_an_upward_import_are_found_through_re_exports_and_written_out_paths() {
    let source = Crate::read(&|module| {
        match &*module.join("::") {
            "" => "mod high; mod low; pub use high::Thing;",
            "high" => "mod inner; pub use inner::Thing;",
            "high::inner" => "use crate::low; pub struct Thing(low::Part);",
            _ => "pub struct Part; fn make() -> crate::Thing {} #[cfg(test)] mod tests;",
        }
        .into()
    });
    assert_eq!(find_ring(&source.imports()).unwrap(), ["high::inner", "low"]);
    assert_eq!(upward(&source, &[&["high"], &["low"]]), ["low uses high::inner"]);
}

#[test]
fn only_one_module_touches_the_hidden_items_of_async_graphql() {
    const ITEMS: [&str; 9] = [
        "registry",
        "validators",
        "indexmap",
        "async_trait",
        "futures_util",
        "ContextSelectionSet",
        "QueryEnv",
        "QueryEnvInner",
        "SchemaEnv",
    ];
    const MEMBERS: [&str; 11] = [
        "schema_env",
        "query_env",
        "execute_data",
        "create_context",
        "with_field",
        "with_selection_set",
        "with_index",
        "set_error_path",
        "with_path",
        "param_value",
        "create_field_stream",
    ];
    let mut touching = BTreeSet::new();
    for name in ["orgline-graphql", "orgline-server"] {
        for (module, file) in Crate::named(name).0 {
            let is_hidden =
                |path: &Vec<String>| path[0] == "async_graphql" && path.iter().any(|step| ITEMS.contains(&&**step));
            let reads_syntax =
                file.members.contains("item") && file.paths.iter().any(|path| path[0] == "async_graphql");
            if reads_syntax || file.paths.iter().any(is_hidden) || MEMBERS.iter().any(|it| file.members.contains(*it)) {
                touching.insert(format!("{name}::{}", module[0]));
            }
        }
    }
    assert_eq!(Vec::from_iter(touching), ["orgline-graphql::library"]);
}

/// The lints in each transport's `clippy.toml` close the ways into the past that check no right.
#[test]
fn no_transport_checks_audit_for_itself() {
    let mut naming = Vec::new();
    for name in ["orgline-graphql", "orgline-server"] {
        let files = Crate::named(name).0.into_iter();
        let found = files.filter(|(_, file)| file.paths.iter().any(|path| path.last().is_some_and(|it| it == "Audit")));
        naming.extend(found.map(|(module, _)| module.join("::")));
    }
    assert_eq!(naming, ["schema::enums"], "only the enum of scopes may name it");
}
