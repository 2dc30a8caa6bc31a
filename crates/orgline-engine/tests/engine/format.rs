//! A store of format 1, as a redb file and as a backup, that every later version must read alike.
//!
//! The files in `tests/format-1` hold what `write_history` writes. Never replace them; a new format gets new ones.

use crate::{access::signed_in, support::*};
use orgline_core::{
    Command, EventType, Field, Fields, GroupKind, Input, NodeNo, NodeRef, Relations, ResourceType, ReviewerSource,
    RuleInput, Rules, Translation, View,
};
use orgline_engine::{Clock, Scope, Session, Storage, WriteOptions, Writing};
use redb::{ReadableDatabase, ReadableTable};
use std::collections::HashSet;

const REDB: &[u8] = include_bytes!("../format-1/orgline.redb");
const BACKUP: &[u8] = include_bytes!("../format-1/orgline.backup");
const HEAD: &str = "46364ca5b4890f81619190ef2325cb7f8667bd3699bef8b1e2130811932fd5e9";
/// A token of that store, and of no other.
const AUDITOR: &str = "orgline_f89daf4ea89aa970007e92ebbc93291ae801295e0e47e49a";
/// 2026-01-01, when the first commit was made. Each later one came an hour after.
const START: i64 = 1_767_225_600_000_000;
/// All that format 1 has.
const TYPES_OF_EVENT: usize = 13;
const HOUR: i64 = 3_600_000_000;

async fn write_history(storage: &Storage) -> Session {
    let (clock, mut config) = (Clock::frozen(START), config(storage));
    config.clock = clock.clone();
    let session = open_with(config).await;
    let tick = || clock.set(clock.now() + HOUR);
    let ids = |ids: &[&str]| Vec::from_iter(ids.iter().map(|id| id.to_string()));

    let translation = Translation { locale: "zh".into(), name: Some("销售部".into()), description: None };
    let fields = Fields::default()
        .with(Field::Translations, Input::Translations(vec![translation]))
        .with(Field::Order, Input::Number(1.5));
    write(&session, company().into_iter().chain([Command::UpdateUnit { id: "sales".into(), fields }])).await;
    tick();
    let from_source = |writing: &mut Writing| {
        writing.draft.set_origin(Some("ldap".into()));
        let fields = Fields::named("张三")
            .with(Field::Source, Input::Text("ldap".into()))
            .with(Field::SourceId, Input::Text("42".into()));
        let (id, unit, job_title) = (Some("san".into()), Some("sales".into()), Some("经理".into()));
        writing.draft.decide(&Command::CreatePerson { id, unit, job_title, fields }).map(drop)
    };
    session.acting_as("ldap").unwrap().write_with("sync", b"", WriteOptions::default(), from_source).await.unwrap();
    tick();
    let fields = Fields::named("Ada")
        .with(Field::Tags, Input::Tags(ids(&["remote"])))
        .with(Field::Attribute("desk".into()), Input::Json(7.into()));
    let relations =
        Relations { superiors: Some(ids(&["san"])), colleagues: Some(ids(&["gone"])), ..Relations::default() };
    let rule =
        RuleInput { step: None, covers: vec![NodeRef::unit("acme")], reviewers: vec![ReviewerSource::Superior(1)] };
    let (namespace, resource, resource_type) = ("wiki".into(), "pages:*".into(), ResourceType::Data);
    let role = Fields::named("Editors").with(Field::Kind, Input::GroupKind(GroupKind::Role));
    let staffing = [
        hire("ada", "sales"),
        hire("gone", "legal"),
        Command::UpdatePerson { id: "ada".into(), fields },
        Command::AddMembers { unit: "sales".into(), people: ids(&["san"]), job_title: None, chief: Some(true) },
        Command::SetRelations { person: "ada".into(), relations },
        Command::CreateGroup { id: Some("editors".into()), unit: Some("acme".into()), fields: role },
        Command::AddToGroup { group: "editors".into(), entries: vec![NodeRef::unit("sales")] },
        Command::Grant {
            to: NodeRef::group("editors"),
            namespace,
            resource,
            resource_type,
            actions: ids(&["edit"]),
            inherit: true,
        },
        Command::SetReviewerTable { id: "leave".into(), name: "Leave".into(), rules: vec![rule] },
        Command::SetSite { id: "wiki".into(), title: "Wiki".into(), url: "https://wiki.example.com".into() },
        notice(NodeRef::unit("sales"), "welcome"),
    ];
    signed_in(&session, "admin@example.com", &[Scope::Admin])
        .await
        .unwrap()
        .write(staffing, because("go-live"))
        .await
        .unwrap();
    tick();
    let entries = vec![NodeRef::unit("sales")];
    let reorganising = [
        move_unit("legal", "sales"),
        transfer("ada", "sales", "legal"),
        Command::RemoveFromGroup { group: "editors".into(), entries },
    ];
    write(&signed_in(&session, "san", &[Scope::Admin]).await.unwrap(), reorganising).await;
    tick();
    session.erase_person("gone", WriteOptions::default()).await.unwrap();
    session
}

fn keys(view: &View, nodes: impl IntoIterator<Item = NodeNo>) -> Vec<String> {
    nodes.into_iter().map(|node| view.key(node)).collect()
}

async fn assert_answers(session: &Session) {
    let commits = session.commits(&[1, 2, 3, 4, 5]).await.unwrap();
    let headings = commits
        .iter()
        .map(|commit| ((commit.time - START) / HOUR, &*commit.actor, &*commit.command, commit.reason.as_deref()));
    let expected = [
        (0, "operator", "apply", None),
        (1, "ldap", "sync", None),
        (2, "admin@example.com", "apply", Some("go-live")),
        (3, "san", "apply", None),
        (4, "operator", "erasePerson", None),
    ];
    assert_eq!(Vec::from_iter(headings), expected);
    let events = || commits.iter().flat_map(|commit| &commit.events);
    assert_eq!(HashSet::<EventType>::from_iter(events().map(|event| event.event_type())).len(), TYPES_OF_EVENT);
    assert_eq!(HashSet::<_>::from_iter(events().map(std::mem::discriminant)).len(), 15);

    let (now, then) = (session.view(), session.view_at_time(START + 2 * HOUR).unwrap());
    let (ada, san) = (person(&now, "ada"), person(&now, "san"));
    let [sales, legal] = ["sales", "legal"].map(|id| now.resolve(&NodeRef::unit(id)).unwrap());
    assert_eq!((then.revision(), then.depth(legal), now.depth(legal)), (3, 1, 2));
    assert_eq!(
        [&then, &now].map(|view| ["acme", "sales", "legal"].map(|id| headcount(view, id))),
        [[3, 2, 1], [2, 2, 1]]
    );
    assert_eq!([&then, &now].map(|view| view.can(ada, "wiki", "pages:1", Some("edit"))), [true, false]);
    assert_eq!((keys(&then, then.colleagues(ada)), now.colleagues(ada)), (vec!["person:erased-6".into()], Vec::new()));
    let reviewers = now.review(ada, Rules::Table("leave"), None, false).unwrap().reviewers;
    assert_eq!(keys(&now, reviewers.iter().map(|reviewer| reviewer.person)), ["person:san"]);

    let seat = now.memberships(san).remove(0);
    assert_eq!(
        (seat.unit, seat.job_title.as_deref(), seat.chief, seat.origin.as_deref()),
        (sales, Some("经理"), true, Some("ldap"))
    );
    assert_eq!(now.find_by_source(san.node_type(), "ldap", "42"), Some(san));
    let (profile, unit) = (now.profile(ada).unwrap(), now.profile(sales).unwrap());
    assert_eq!((profile.name(), &*profile.tags()[0], &profile.attributes()["desk"]), ("Ada", "remote", &7.into()));
    assert_eq!((unit.order(), unit.translations()[0].name.as_deref()), (Some(1.5), Some("销售部")));
    assert_eq!(&*now.sites()[0].url, "https://wiki.example.com");
    assert!(now.was_erased("gone", None));
    assert_eq!(session.verify(None).await.unwrap().fault, None);
}

async fn assert_is_the_kept_store(operator: &Session) {
    assert_eq!(operator.head().hash.to_string(), HEAD);
    assert_answers(&operator.engine().authenticate(AUDITOR, None).await.unwrap()).await;
    assert_eq!(write(operator, [hire("new", "sales")]).await.revision, 6);
}

#[tokio::test]
async fn the_kept_file_gives_its_answers() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("orgline.redb"), REDB).unwrap();
    assert_is_the_kept_store(&open(&Storage::Directory(folder.path().into())).await).await;
}

/// An earlier version must be told to upgrade, but only once there is something that it cannot read.
#[tokio::test]
async fn the_file_takes_the_new_format_with_its_first_new_commit() {
    let folder = tempfile::tempdir().unwrap();
    let (file, storage) = (folder.path().join("orgline.redb"), Storage::Directory(folder.path().into()));
    let format = || {
        let database = redb::Database::open(&file).unwrap();
        let stamp = database.begin_read().unwrap().open_table(redb::TableDefinition::<u64, &[u8]>::new("orgline"));
        stamp.unwrap().get(0).unwrap().unwrap().value()[0]
    };
    std::fs::write(&file, REDB).unwrap();
    open(&storage).await.engine().close().await;
    assert_eq!(format(), 1);

    let session = open(&storage).await;
    write(&session, [hire("new", "sales"), Command::MergePeople { from: "new".into(), into: "ada".into() }]).await;
    session.engine().close().await;
    assert_eq!(format(), 2);
    let verified = open(&storage).await.verify(None).await.unwrap();
    assert_eq!((verified.fault, verified.revision), (None, 6));
}

#[tokio::test]
async fn the_kept_backup_gives_its_answers() {
    let session = open(&Storage::Memory).await;
    session.restore(BACKUP, None).await.unwrap();
    assert_is_the_kept_store(&session).await;
}

#[tokio::test]
async fn the_same_writes_give_the_same_answers_today() {
    assert_answers(&write_history(&Storage::Memory).await).await;
}
