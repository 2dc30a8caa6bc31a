//! What an erasure destroys in the store, and what it must leave.

use crate::{erasure::stored_bytes, support::*};
use orgline_core::{Command, Field, Fields, Input, NodeRef};
use orgline_engine::{Document, ImportOptions, Session, Storage, WriteOptions, Written};
use std::sync::Arc;

on_both_logs!(many_people_go_in_one_commit_as_the_dry_run_said);

fn named(id: &str, fields: Fields, title: Option<&str>) -> Command {
    Command::CreatePerson { id: Some(id.into()), unit: Some("sales".into()), job_title: title.map(Into::into), fields }
}

async fn erase(session: &Session, ids: &[&str], dry_run: bool) -> Written {
    let ids = ids.iter().map(|id| id.to_string()).collect();
    session.erase_people(ids, options(|options| options.dry_run = dry_run)).await.unwrap()
}

fn codes(written: &Written) -> Vec<String> {
    written.warnings().into_iter().map(|warning| warning.code).collect()
}

async fn many_people_go_in_one_commit_as_the_dry_run_said(storage: Storage) {
    let session = open(&storage).await;
    let people = [("2", "李明"), ("3", "李明华"), ("4", "Zephyrine Quill")]
        .map(|(id, name)| named(id, Fields::named(name), None));
    write(&session, company().into_iter().chain(people)).await;
    let reasons = ["phase 2 of the plan", "李明华调岗", "李明调岗", "asked by Zephyrine Quill"];
    for (at, reason) in reasons.into_iter().enumerate() {
        session.write([unit(&format!("u{at}"), Some("acme"))], because(reason)).await.unwrap();
    }
    let to_all = |payload| Command::PublishNotice { to: NodeRef::unit("acme"), payload };
    write(&session, [to_all(serde_json::json!({ "floor": 2, "room": "4" }))]).await;
    write(&session, [notice(NodeRef::person("2"), "your payslip"), notice(NodeRef::unit("acme"), "欢迎李明")]).await;

    let preview = erase(&session, &["2", "4"], true).await.erasure.unwrap();
    assert_eq!((preview.records().len(), &preview.reasons, &preview.notices), (2, &vec![4, 5], &vec![7]));
    assert_eq!(session.head().revision, 7);
    let erased = erase(&session, &["2", "4"], false).await;
    assert_eq!((erased.revision, erased.erasure), (8, Some(preview)));

    let session = restart(session, &storage).await;
    let bytes = stored_bytes(&storage);
    let texts = ["phase 2 of the plan", "李明华调岗", "floor", "李明调岗", "Zephyrine", "payslip", "欢迎"];
    assert_eq!(texts.map(|text| position_of(&bytes, text).is_some()), [true, true, true, false, false, false, false]);
    assert_eq!(name_of(&session.view(), "3"), "李明华");
    let again = erase(&session, &["2", "4"], false).await;
    assert_eq!((again.commit.is_some(), codes(&again)), (false, vec!["ALREADY_ERASED".into(); 2]));
    assert_eq!(session.verify(None).await.unwrap().fault, None);
}

#[tokio::test]
async fn an_import_that_was_reverted_and_made_again_leaves_no_earlier_record() {
    for file in [
        "id,name,email,unit\n7,Zephyrine,zq@example.com,Acme\n8,Bo,,Acme\n",
        "name,email,unit\nZephyrine,zq@example.com,Acme\nBo,,Acme\n",
    ] {
        let session = open(&Storage::Memory).await;
        let import = || {
            session.import(
                Document::File(file.into()),
                ImportOptions::default(),
                WriteOptions::default(),
                Arc::new(|_, _| {}),
            )
        };
        import().await.unwrap();
        session.revert(1, WriteOptions::default()).await.unwrap();
        let view = import().await.unwrap().outcome.after;
        let id = view.profile(view.find_by_email("zq@example.com").unwrap().unwrap()).unwrap().id().to_owned();

        assert_eq!(erase(&session, &[&id], false).await.erasure.unwrap().records().len(), 2);
        let backup = backup_of(&session).await;
        assert_eq!(["Zephyrine", "zq@"].map(|text| position_of(&backup, text)), [None; 2], "{file}");
    }
}

#[tokio::test]
async fn another_holder_of_the_id_is_named_and_spared_also_by_a_second_run() {
    let session = open(&Storage::Memory).await;
    write(&session, company().into_iter().chain([named("7", Fields::named("Jim Bell"), None)])).await;
    write(&session, [Command::RemovePerson { id: "7".into() }, named("7", Fields::named("Jo Marsh"), None)]).await;
    assert!(erase(&session, &["7"], false).await.warnings()[0].message.starts_with("Jim Bell had the same id"));
    assert_eq!(codes(&erase(&session, &["7"], false).await), ["ALREADY_ERASED"]);
    assert_eq!(name_of(&session.view_at(1).unwrap().unwrap(), "7"), "Jim Bell");

    erase(&session, &["removed-4"], false).await;
    assert_eq!(position_of(&backup_of(&session).await, "Jim Bell"), None);
}

#[tokio::test]
async fn what_another_took_in_a_merge_that_was_undone_goes_unless_it_is_mixed_with_their_own() {
    let address = |address: &str| Fields::default().with(Field::Email, Input::Text(address.into()));
    let update = |fields| Command::UpdatePerson { id: "bob".into(), fields };
    let unrelated = vec![rename("bob", "Robert")];
    let changed_and_back = vec![update(address("bob@example.com")), update(address("zq@example.com"))];
    for (between, is_left) in [(unrelated, false), (changed_and_back, true)] {
        let session = open(&Storage::Memory).await;
        let zephyrine = named(
            "zq",
            address("zq@example.com").with(Field::Name, Input::Text("Zephyrine".into())),
            Some("Fog Warden"),
        );
        write(&session, company().into_iter().chain([zephyrine, hire("bob", "legal")])).await;
        write(&session, [Command::MergePeople { from: "zq".into(), into: "bob".into() }]).await;
        write(&session, between).await;
        let before = session.revert(2, WriteOptions::default()).await.unwrap().after;

        let erased = erase(&session, &["zq"], false).await;
        assert_eq!(codes(&erased), Vec::from_iter(is_left.then_some("MERGED_VALUES")));
        let backup = backup_of(&session).await;
        assert_eq!(["zq@example.com", "Fog Warden"].map(|text| position_of(&backup, text).is_some()), [is_left; 2]);
        let (bob, now) = (person(&before, "bob"), session.view());
        assert_eq!((now.profile(bob), now.memberships(bob)), (before.profile(bob), before.memberships(bob)));
        assert_eq!(session.verify(None).await.unwrap().fault, None);
    }
}
