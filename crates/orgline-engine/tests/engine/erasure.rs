//! One person, gone from all of history and from the bytes.

use crate::{
    access::signed_in,
    feeds::{after, stales_all_people},
    support::{postgres::sql, *},
};
use orgline_core::{Code, Command, Field, Fields, Input, NodeRef, NodeType};
use orgline_engine::{
    Change, Commit, Document, Expected, ImportOptions, MailSettings, Scope, Session, Storage, WriteOptions, Writing,
};
use std::path::PathBuf;

on_both_logs!(nothing_of_an_erased_person_is_left, a_login_a_merged_record_and_a_list_of_leavers_go_too);

/// Each stands somewhere in the store before the erasure.
pub(crate) const TRACES: [&str; 10] = [
    "zquill",
    "Zephyrine",
    "Quillfeather",
    "Thistlewood",
    "zq@example.com",
    "shoe-size",
    "Lighthouse Keeper",
    "Fog Warden",
    "long illness",
    "your payslip",
];

/// Nine commits, in which the person `zquill` leaves every kind of trace.
pub(crate) async fn career(session: &Session) {
    let id = || String::from("zquill");
    let outsider = signed_in(session, "zquill", &[Scope::Write]).await.unwrap();
    outsider.write(company(), because("the founding")).await.unwrap();
    let fields = Fields::named("Zephyrine Quillfeather")
        .with(Field::Email, Input::Text("zq@example.com".into()))
        .with(Field::Attribute("shoe-size".into()), Input::Json(41.into()));
    let job_title = Some("Lighthouse Keeper".into());
    let hired = Command::CreatePerson { id: Some(id()), unit: Some("sales".into()), job_title, fields };
    write(session, [hire("ada", "sales"), hired]).await;
    let job_title = Some(Some("Fog Warden".into()));
    write(session, [Command::AddMembers { unit: "sales".into(), people: vec![id()], job_title, chief: Some(true) }])
        .await;
    session.write([rename("zquill", "Zephyrine Thistlewood")], because("after a long illness")).await.unwrap();
    let herself = signed_in(session, "zquill", &[Scope::Write]).await.unwrap();
    herself.write([transfer("ada", "sales", "legal")], because("a free desk")).await.unwrap();
    session.write([rename("ada", "Ada")], because("asked by Zephyrine Quillfeather")).await.unwrap();
    let to_all = |text| notice(NodeRef::unit("acme"), text);
    write(
        session,
        [
            to_all("Cake for\nZephyrine Thistlewood"),
            notice(NodeRef::person(id()), "your payslip"),
            to_all("fire drill"),
        ],
    )
    .await;
    let report = |writing: &mut Writing| {
        writing.draft.decide(&transfer("zquill", "sales", "legal"))?;
        Ok(["row 7: zq@example.com is taken", "row 8 is empty"].map(String::from))
    };
    session.write_with("import", b"file", keyed("import"), report).await.unwrap();
    write(session, [hire("bob", "sales")]).await;
}

fn told(commit: &Commit) -> String {
    let summaries: Vec<_> = commit.events.iter().map(|event| commit.view.describe(event)).collect();
    format!("{} {:?} {:?} {summaries:?}", commit.actor, commit.reason, commit.events)
}

async fn a_login_a_merged_record_and_a_list_of_leavers_go_too(storage: Storage) {
    const TRACES: [&str; 6] = ["Zephyrine", "zq-login", "Zeph Quill", "zq-twin", "twin@example.com", "Fog Warden"];
    let session = open(&storage).await;
    let import = async |rows: &str| {
        let mut how = ImportOptions::default();
        (how.full, how.allow_mass_change) = (true, true);
        let file = Document::File(format!("id,name,login,email,unit,title\nada,Ada,,,Acme,\n{rows}").into());
        let job = session.start_import(file, how, WriteOptions::default()).await.unwrap();
        session.finished_job(&job.id).await.unwrap().report.unwrap()
    };
    import("z-17,Zephyrine,zq-login,,Acme,Fog Warden\nz-18,Zeph Quill,zq-twin,twin@example.com,Acme,\n").await;
    write(&session, [Command::MergePeople { from: "z-18".into(), into: "z-17".into() }]).await;
    assert!(import("").await.leavers[0].summary.contains("Fog Warden"));
    let left = || {
        let bytes = stored_bytes(&storage);
        TRACES.map(|trace| bytes.windows(trace.len()).any(|window| window == trace.as_bytes()))
    };
    assert_eq!(left(), [true; 6]);

    session.erase_person("z-17", WriteOptions::default()).await.unwrap();
    assert_eq!(left(), [false; 6]);
    let then = session.view_at(1).unwrap().unwrap();
    assert_eq!((then.find_by_login("zq-twin"), then.find_by_email("twin@example.com")), (Ok(None), Ok(None)));
    assert_eq!(session.verify(None).await.unwrap().fault, None);
}

pub(crate) fn stored_bytes(storage: &Storage) -> Vec<u8> {
    match storage {
        Storage::Directory(folder) => bytes_in(folder),
        _ => {
            sql(storage, "CHECKPOINT");
            let folder = "SELECT current_setting('data_directory') || '/base/' || oid FROM pg_database WHERE datname = current_database()";
            bytes_in(&PathBuf::from(sql(storage, folder)))
        }
    }
}

#[track_caller]
pub(crate) fn assert_no_trace(bytes: &[u8]) {
    assert_eq!(Vec::from_iter(TRACES.into_iter().filter(|trace| position_of(bytes, trace).is_some())), [""; 0]);
}

async fn nothing_of_an_erased_person_is_left(storage: Storage) {
    let session = open(&storage).await;
    career(&session).await;
    let (number, noted) = (person(&session.view(), "zquill"), session.head());
    let headcounts =
        |session: &Session| {
            Vec::from_iter((1..=9).map(|revision| {
                ["sales", "legal"].map(|id| headcount(&session.view_at(revision).unwrap().unwrap(), id))
            }))
        };
    let counted = headcounts(&session);
    let before = stored_bytes(&storage);
    assert_eq!(TRACES.into_iter().find(|trace| position_of(&before, trace).is_none()), None);

    // After a restart this feed holds commits that it read from the store before the erasure.
    let session = restart(session, &storage).await;
    let mut commits = session.watch_commits(after(0)).await.unwrap();
    next(&mut commits).await.unwrap();
    let mut invalidations = session.watch_invalidations(after(9)).await.unwrap();
    let erase = options(|options| {
        (options.reason, options.idempotency_key) =
            (Some("request of Zephyrine Thistlewood".into()), Some("erase zquill".into()));
    });
    let erased = session.erase_person("zquill", erase.clone()).await.unwrap();
    assert_eq!(session.erase_person("zquill", erase).await.unwrap().revision, 10);

    assert_no_trace(told(&erased.commit.unwrap()).as_bytes());
    for revision in 2..=10 {
        let commit = next(&mut commits).await.unwrap();
        assert_eq!(commit.revision, revision);
        assert_no_trace(told(&commit).as_bytes());
    }
    let message = next(&mut invalidations).await.unwrap();
    assert!(stales_all_people(&message));
    assert_no_trace(format!("{message:?}").as_bytes());
    assert_no_trace(&stored_bytes(&storage));
    assert_no_trace(&backup_of(&session).await);

    let session = restart(session, &storage).await;
    let history: String =
        session.commits(&Vec::from_iter(1..=10)).await.unwrap().iter().map(|commit| told(commit)).collect();
    assert_no_trace(history.as_bytes());
    assert!(
        ["the founding", "a free desk", "fire drill", "Ada"].iter().all(|text| history.contains(text)),
        "{history}"
    );
    assert_eq!(headcounts(&session), counted);
    let then = session.view_at(4).unwrap().unwrap();
    assert_eq!(
        (then.key(number), then.find(NodeType::Person, "zquill")),
        (format!("person:erased-{}", number.serial()), None)
    );
    let retried = session.write_with("import", b"file", keyed("import"), |_| Ok(Vec::<String>::new())).await.unwrap();
    assert_eq!(retried.1, ["[erased]", "row 8 is empty"]);
    assert_eq!(code(session.revert(4, WriteOptions::default()).await), Code::Conflict);

    let verified = session.verify(Some(Expected { hash: noted.hash, revision: Some(9) })).await.unwrap();
    assert_eq!((verified.fault, verified.erased_people, verified.revision), (None, 1, 10));
}

#[tokio::test]
async fn a_removed_person_is_erased_and_another_tenant_keeps_its_own() {
    let session = open(&Storage::Memory).await;
    session.create_tenant("north").await.unwrap();
    let north = session.engine().operator("north").await.unwrap();
    write(&north, company().into_iter().chain([hire("zquill", "sales")])).await;
    career(&session).await;
    write(&session, [Command::RemovePerson { id: "zquill".into() }]).await;

    session.erase_person("zquill", options(|options| options.dry_run = true)).await.unwrap();
    assert!(told(&session.commit(2).await.unwrap().unwrap()).contains("Zephyrine"));
    session.erase_person("zquill", WriteOptions::default()).await.unwrap();
    session.erase_person("ada", WriteOptions::default()).await.unwrap();
    assert_eq!(code(session.erase_person("zquill", WriteOptions::default()).await), Code::NotFound);
    assert_eq!(position_of(&backup_of(&session).await, "Zephyrine"), None);
    assert_eq!(session.verify(None).await.unwrap().fault, None);
    assert!(told(&north.commit(1).await.unwrap().unwrap()).contains("zquill"));
    assert_eq!(north.verify(None).await.unwrap().fault, None);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn mail_that_waits_for_an_erased_person_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let storage = Storage::Directory(folder.path().into());
    let mut config = config(&storage);
    // Never reached: the engine runs nothing in the background here.
    config.mail = Some(MailSettings::new("smtp://127.0.0.1:1", "hr@example.com").unwrap());
    let session = open_with(config).await;
    let welcome = |id: &str| {
        let fields = Fields::named(id).with(Field::Email, Input::Text(format!("{id}@example.com")));
        let mut change =
            Change::from(Command::CreatePerson { id: Some(id.into()), unit: None, job_title: None, fields });
        change.send_mail = true;
        change
    };
    let view = session.write([welcome("ada"), welcome("bob")], WriteOptions::default()).await.unwrap().after;
    session.erase_person("ada", WriteOptions::default()).await.unwrap();
    session.engine().close().await;

    let waiting = crate::logs::with_log(&storage, |log| log.scan(orgline_log::Table::Mail, "", None, 9).unwrap());
    assert_eq!(
        Vec::from_iter(waiting.into_iter().map(|(key, _)| key)),
        [format!("default/{}", person(&view, "bob").to_bits())]
    );
}

#[tokio::test]
async fn no_personal_text_field_is_left_in_a_backup() {
    use orgline_core::{NodeType, ValueType};
    let is_text =
        |field: &&Field| matches!(field.spec().value_type(), ValueType::Name | ValueType::Key | ValueType::Text { .. });
    let personal =
        Field::ALL.iter().filter(is_text).filter(|field| field.belongs_to(NodeType::Person) && field.is_personal());
    let set: Vec<_> = personal.map(|field| (field.clone(), Input::Text(format!("secret {field:?}")))).collect();
    let session = open(&Storage::Memory).await;
    let update = Command::UpdatePerson { id: "ada".into(), fields: Fields { set, clear_attributes: false } };
    write(&session, company().into_iter().chain([hire("ada", "sales"), update])).await;
    assert!(position_of(&backup_of(&session).await, "secret Email").is_some());
    session.erase_person("ada", WriteOptions::default()).await.unwrap();
    assert_eq!(position_of(&backup_of(&session).await, "secret "), None);
}
