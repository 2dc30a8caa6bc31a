//! Writes that say when they became true.

use crate::support::*;
use orgline_core::{Code, Command, Field, Fields, Input, Time, View};
use orgline_engine::{Clock, Document, ImportOptions, Scope, Session, Storage, WriteOptions};
use std::sync::Arc;

on_both_logs!(a_date_outlasts_a_restart_a_backup_and_an_erasure);

fn day(date: &str) -> Time {
    format!("{date}T00:00:00Z").parse::<jiff::Timestamp>().unwrap().as_microsecond()
}

fn dated(date: &str) -> WriteOptions {
    options(|options| options.effective_at = Some(day(date)))
}

fn truly(session: &Session, date: &str) -> View {
    session.view().past().unwrap().effective(day(date))
}

/// Ada and Bob are hired in January, and Bob is renamed on 10 March. It is now April.
async fn spring(storage: &Storage) -> Session {
    let (mut config, clock) = (config(storage), Clock::frozen(day("2020-01-01")));
    config.clock = clock.clone();
    let session = open_with(config).await;
    write(&session, company().into_iter().chain([hire("ada", "sales"), hire("bob", "sales")])).await;
    clock.set(day("2020-03-10"));
    write(&session, [rename("bob", "Robert")]).await;
    clock.set(day("2020-04-05"));
    session
}

async fn a_date_outlasts_a_restart_a_backup_and_an_erasure(storage: Storage) {
    let session = spring(&storage).await;
    session.write([transfer("ada", "sales", "legal")], dated("2020-03-01")).await.unwrap();
    let check = async |session: &Session| {
        assert_eq!(
            ["2020-02-29", "2020-03-01", "2020-03-31"].map(|date| headcount(&truly(session, date), "legal")),
            [0, 1, 1]
        );
        assert_eq!(["2020-03-01", "2020-03-31"].map(|date| name_of(&truly(session, date), "bob")), ["bob", "Robert"]);
        assert_eq!(headcount(&session.view_at_time(day("2020-03-31")).unwrap(), "legal"), 0);
        let commits = session.commits(&[2, 3]).await.unwrap();
        let times = Vec::from_iter(commits.iter().map(|commit| [commit.time, commit.effective_at]));
        assert_eq!(times, [["2020-03-10"; 2].map(day), ["2020-04-05", "2020-03-01"].map(day)]);
        assert_eq!(session.verify(None).await.unwrap().fault, None);
    };
    check(&session).await;
    let session = restart(session, &storage).await;
    check(&session).await;

    let copy = open(&Storage::Memory).await;
    copy.restore(std::io::Cursor::new(backup_of(&session).await), None).await.unwrap();
    check(&copy).await;
    session.erase_person("ada", WriteOptions::default()).await.unwrap();
    check(&session).await;
}

#[tokio::test]
async fn a_write_that_only_its_date_would_accept_names_the_commit_in_its_way() {
    let session = spring(&Storage::Memory).await;
    session.write([transfer("ada", "sales", "acme")], dated("2020-03-10")).await.unwrap();
    for from in ["sales", "acme"] {
        for dry_run in [true, false] {
            let mut options = dated("2020-03-01");
            options.dry_run = dry_run;
            let refusal = refusal(session.write([transfer("ada", from, "legal")], options).await);
            let cause = "revision 3 changed a membership of person ada, with effect from 2020-03-10T00:00:00Z";
            assert!(refusal.code == Code::Conflict && refusal.message.ends_with(cause), "{refusal}");
        }
    }
    assert_eq!(code(session.write([transfer("ada", "legal", "sales")], dated("2020-03-01")).await), Code::Invalid);
    assert!(refusal(session.write([rename("ada", "A")], dated("2020-04-06")).await).message.contains("in the future"));
    assert_eq!(session.head().revision, 3);
}

#[tokio::test]
async fn what_was_true_already_but_only_since_later_gets_a_warning() {
    let session = spring(&Storage::Memory).await;
    let warnings = async |commands: &[Command], date| {
        let mut options = dated(date);
        options.idempotency_key = Some(format!("{commands:?}{date}"));
        let first = session.write(commands.to_vec(), options.clone()).await.unwrap().warnings();
        assert_eq!(session.write(commands.to_vec(), options).await.unwrap().warnings(), first);
        Vec::from_iter(first.into_iter().map(|warning| warning.code))
    };
    assert_eq!(warnings(&[rename("bob", "Robert")], "2020-03-01").await, ["NOT_BACK_DATED"]);
    assert_eq!(warnings(&[rename("bob", "Robert"), rename("ada", "Ada")], "2020-03-01").await, ["NOT_BACK_DATED"]);
    assert_eq!(warnings(&[rename("ada", "Ada")], "2020-03-02").await, [""; 0]);
    assert_eq!(warnings(&[rename("bob", "Robert")], "2020-03-10").await, [""; 0]);
    let unnamed =
        Command::CreatePerson { id: None, unit: Some("legal".into()), job_title: None, fields: Fields::named("Cy") };
    write(&session, [hire("dee", "legal")]).await;
    assert_eq!(warnings(&[unnamed], "2020-03-03").await, [""; 0]);
}

#[tokio::test]
async fn a_retry_with_another_date_is_other_input() {
    let session = spring(&Storage::Memory).await;
    let attempt = async |date| {
        let mut options = dated(date);
        options.idempotency_key = Some("once".into());
        session.write([rename("ada", "Ada")], options).await.map(|written| written.revision).map_err(|it| it.code)
    };
    assert_eq!(
        [attempt("2020-03-01").await, attempt("2020-03-01").await, attempt("2020-03-02").await],
        [Ok(3), Ok(3), Err(Code::Conflict)]
    );
}

#[tokio::test]
async fn an_old_file_is_read_as_of_its_own_date() {
    let session = open(&Storage::Memory).await;
    let file = "id,name,unit,termination date\nada,Ada,Acme,\nbob,Bob,Acme,2021-06-30\n";
    for (date, people) in [("2021-01-01", 2), ("2022-01-01", 1)] {
        let mut how = ImportOptions::default();
        (how.full, how.allow_mass_change) = (true, true);
        session.import(Document::File(file.into()), how, dated(date), Arc::new(|_, _| {})).await.unwrap();
        let then = truly(&session, date);
        assert_eq!(then.member_count(then.organizations(None).to_vec()[0], true), people, "{date}");
    }
}

#[tokio::test]
async fn a_writer_without_audit_learns_which_commit_is_in_the_way_and_nothing_of_the_past() {
    let session = spring(&Storage::Memory).await;
    let login = |id: &str| Command::UpdatePerson {
        id: id.into(),
        fields: Fields::default().with(Field::Login, Input::Text("kim".into())),
    };
    session.write([login("bob")], dated("2020-02-01")).await.unwrap();
    write(&session, [Command::RemovePerson { id: "bob".into() }]).await;
    let writer = holder_of(&session, &[Scope::Write]).await;
    for (caller, is_named) in [(&session, true), (&writer, false)] {
        let message = refusal(caller.write([login("ada")], dated("2020-03-20")).await).message;
        assert_eq!((message.contains("revision 4"), message.contains("bob")), (true, is_named), "{message}");
    }
    // A right guess at the past and a wrong one get the same answer.
    let guess = async |unit| refusal(writer.write([transfer("bob", unit, "acme")], dated("2020-03-20")).await);
    assert_eq!(guess("sales").await, guess("legal").await);
    let guess = async |name| writer.write([rename("ada", name)], dated("2020-03-20")).await.unwrap().warnings().len();
    assert_eq!([guess("Ada").await, guess("Ada").await], [0, 1]);
}
