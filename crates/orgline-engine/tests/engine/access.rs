//! Tokens, scopes, tenants and signed-in people.

use crate::support::*;
use futures_util::StreamExt;
use orgline_core::{Code, Command, NodeRef, ResourceType};
use orgline_engine::{
    Clock, DEFAULT_TENANT, Document, Engine, Identity, ImportOptions, Result, Resume, Scope, Session, Storage,
    WriteOptions, Writing, Written,
};

on_both_logs!(
    tokens_outlast_a_restart_until_they_are_revoked,
    tenants_share_nothing,
    the_operators_token_is_made_once_and_can_be_replaced,
);

pub(crate) async fn signed_in(operator: &Session, subject: &str, scopes: &[Scope]) -> Result<Session> {
    let mut identity = Identity::new(DEFAULT_TENANT, subject);
    (identity.person, identity.scopes) = (Some(subject.into()), scopes.into());
    operator.engine().sign_in(identity).await
}

async fn tokens_outlast_a_restart_until_they_are_revoked(storage: Storage) {
    let operator = open(&storage).await;
    let token = operator.create_token("payroll", &[Scope::Audit, Scope::Write, Scope::Audit], None).await.unwrap();
    assert_eq!(position_of(&backup_of(&operator).await, &token.secret), None);

    let operator = restart(operator, &storage).await;
    let listed = operator.tokens().await.unwrap().remove(0);
    assert_eq!((&listed.id, &*listed.name, &*listed.scopes), (&token.id, "payroll", &[Scope::Write, Scope::Audit][..]));
    let holder = operator.engine().authenticate(&token.secret, None).await.unwrap();
    assert_eq!(holder.scopes(), [Scope::Read, Scope::Write, Scope::Audit]);
    assert_eq!(&*write(&holder, company()).await.commit.unwrap().actor, "payroll");

    let mut feed = holder.watch_commits(Resume::default()).await.unwrap();
    operator.create_token("unrelated", &[Scope::Read], None).await.unwrap();
    assert!(is_quiet(&mut feed));
    assert!(operator.revoke_token(&token.id).await.unwrap());
    assert!(!operator.revoke_token(&token.id).await.unwrap());
    write(&operator, [hire("ada", "sales")]).await;
    assert_eq!(code(next(&mut feed).await), Code::Unauthenticated);
    assert!(feed.next().await.is_none());
    assert_eq!(code(attempt(&holder, [hire("bob", "sales")]).await), Code::Unauthenticated);
    let operator = restart(operator, &storage).await;
    assert_eq!(code(operator.engine().authenticate(&token.secret, None).await), Code::Unauthenticated);
}

async fn tenants_share_nothing(storage: Storage) {
    let operator = open(&storage).await;
    let own = operator.create_token("app", &[Scope::Read], None).await.unwrap();
    let token = operator.create_tenant("north").await.unwrap();
    for (id, expected) in
        [("north", Code::AlreadyExists), ("default", Code::AlreadyExists), ("a/b", Code::Invalid), ("", Code::Invalid)]
    {
        assert_eq!(code(operator.create_tenant(id).await), expected);
    }
    operator.write(company(), keyed("k")).await.unwrap();
    let visiting = operator.engine().operator("north").await.unwrap();
    assert_eq!(visiting.write([unit("polar", None)], keyed("k")).await.unwrap().revision, 1);

    let operator = restart(operator, &storage).await;
    let engine = operator.engine();
    assert_eq!(operator.tenants().await.unwrap(), ["default", "north"]);
    let north = engine.authenticate(&token.secret, None).await.unwrap();
    assert!(
        north.view().resolve(&NodeRef::unit("polar")).is_ok() && north.view().resolve(&NodeRef::unit("acme")).is_err()
    );
    assert_eq!(north.tokens().await.unwrap().len(), 1);
    assert!(!north.revoke_token(&own.id).await.unwrap());
    assert_eq!(code(engine.authenticate(&token.secret, Some("default")).await), Code::Forbidden);
    assert_eq!(code(engine.operator("south").await), Code::NotFound);
}

async fn the_operators_token_is_made_once_and_can_be_replaced(storage: Storage) {
    let session = open(&storage).await;
    let first = session.engine().ensure_operator_token().await.unwrap().unwrap();
    let session = restart(session, &storage).await;
    assert_eq!(session.engine().ensure_operator_token().await.unwrap(), None);
    assert!(session.engine().authenticate(&first, None).await.unwrap().is_operator());
    let second = session.engine().reset_operator_token().await.unwrap();
    assert_eq!(code(session.engine().authenticate(&first, None).await), Code::Unauthenticated);
    session.engine().authenticate(&second, None).await.unwrap();
    session.engine().close().await;

    let mut config = config(&storage);
    config.operator_token = Some(String::new());
    assert_eq!(code(Engine::open(config.clone()).await), Code::Invalid);
    config.operator_token = Some("chosen".into());
    let engine = Engine::open(config).await.unwrap();
    assert!(engine.authenticate("chosen", None).await.unwrap().is_operator());
    assert_eq!(code(engine.authenticate(&second, None).await), Code::Unauthenticated);
}

/// The names of the calls that are not FORBIDDEN.
async fn allowed(session: &Session) -> String {
    let dry = || options(|options| options.dry_run = true);
    let (namespace, resource) = ("wiki".into(), "pages".into());
    let (to, resource_type, actions) = (NodeRef::unit("acme"), ResourceType::Data, vec!["read".into()]);
    let grant = Command::Grant { to, namespace, resource, resource_type, actions, inherit: true };
    let calls: [(&str, Result<()>); 19] = [
        ("live", session.watch_live().map(drop)),
        ("invalidations", session.watch_invalidations(Resume::default()).await.map(drop)),
        ("hire", session.write([hire("bob", "sales")], dry()).await.map(drop)),
        ("grant", session.write([grant], dry()).await.map(drop)),
        ("work", session.write_with("work", b"", WriteOptions::default(), |_| Ok(())).await.map(drop)),
        ("job", session.job("none").await.map(drop)),
        ("past", session.view_at(1).map(drop)),
        ("time", session.view_at_time(0).map(drop)),
        ("commit", session.commit(1).await.map(drop)),
        ("commits", session.watch_commits(Resume::default()).await.map(drop)),
        ("notices", session.watch_notices("ada", None).await.map(drop)),
        ("verify", session.verify(None).await.map(drop)),
        ("revert", session.revert(2, dry()).await.map(drop)),
        ("erase", session.erase_person("ada", dry()).await.map(drop)),
        ("tokens", session.tokens().await.map(drop).or(session.revoke_token("none").await.map(drop))),
        ("mint", session.create_token("new", &[Scope::Read], None).await.map(drop)),
        ("tenants", session.tenants().await.map(drop).or(session.create_tenant("new").await.map(drop))),
        ("copy", session.backup().await.map(drop).or(session.restore(&b""[..], None).await.map(drop))),
        ("alias", session.acting_as("someone").map(drop)),
    ];
    let passed = calls.into_iter().filter(|(name, outcome)| {
        outcome.as_ref().inspect_err(|refusal| assert_eq!(refusal.code, Code::Forbidden, "{name}: {refusal}")).is_ok()
    });
    passed.map(|(name, _)| name).collect::<Vec<_>>().join(" ")
}

#[tokio::test]
async fn each_scope_opens_only_its_own_calls() {
    let operator = open(&Storage::Memory).await;
    write(&operator, company()).await;
    write(&operator, [hire("ada", "sales")]).await;
    let audit = "past time commit commits notices verify";
    let admin = format!("hire grant work job {audit} revert erase tokens mint");
    for (scopes, more) in [
        (&[Scope::Read][..], String::new()),
        (&[Scope::Write], "hire work job".into()),
        (&[Scope::Policy], "grant work job".into()),
        (&[Scope::Audit], audit.into()),
        (&[Scope::Audit, Scope::Policy], format!("grant work job {audit}")),
        (&[Scope::Audit, Scope::Write], format!("hire work job {audit} revert")),
        (&[Scope::Admin], admin.clone()),
    ] {
        assert_eq!(allowed(&holder_of(&operator, scopes).await).await, format!("live invalidations {more}").trim());
    }
    assert_eq!(allowed(&operator).await, format!("live invalidations {admin} tenants copy alias"));
}

#[tokio::test]
async fn an_expired_token_is_refused_and_its_feeds_end() {
    let (clock, mut config) = (Clock::frozen(100), config(&Storage::Memory));
    config.clock = clock.clone();
    let operator = open_with(config).await;
    for (name, scopes, expiry) in [
        ("app", &[Scope::Read][..], 100),
        ("app", &[], 200),
        (" ", &[Scope::Read], 200),
        ("Operator", &[Scope::Read], 200),
    ] {
        assert_eq!(code(operator.create_token(name, scopes, Some(expiry)).await), Code::Invalid);
    }
    let token = operator.create_token("app", &[Scope::Read], Some(200)).await.unwrap();
    let holder = operator.engine().authenticate(&token.secret, None).await.unwrap();
    let mut feed = holder.watch_invalidations(Resume::default()).await.unwrap();
    clock.set(199);
    assert!(is_quiet(&mut feed));
    clock.set(200);
    assert!(refusal(next(&mut feed).await).message.contains("expired"));
    assert_eq!(code(operator.engine().authenticate(&token.secret, None).await), Code::Unauthenticated);
}

#[tokio::test]
async fn a_person_is_signed_in_until_they_are_disabled() {
    let operator = open(&Storage::Memory).await;
    write(&operator, company().into_iter().chain([hire("ada", "sales")])).await;
    let outsider = signed_in(&operator, "guest@example.com", &[Scope::Write]).await.unwrap();
    assert_eq!(outsider.person(), None);
    assert_eq!(&*write(&outsider, [hire("bob", "sales")]).await.commit.unwrap().actor, "guest@example.com");
    assert_eq!(code(signed_in(&operator, "ada", &[]).await), Code::Forbidden);

    let ada = signed_in(&operator, "ada", &[Scope::Read]).await.unwrap();
    assert_eq!(ada.person(), Some(person(&ada.view(), "ada")));
    let mut feed = ada.watch_notices("ada", None).await.unwrap();
    write(&operator, [rename("ada", "Ada"), disable("bob")]).await;
    assert!(is_quiet(&mut feed));
    write(&operator, [disable("ada")]).await;
    assert_eq!(code(next(&mut feed).await), Code::Unauthenticated);
    assert_eq!(code(signed_in(&operator, "ada", &[Scope::Read]).await), Code::Unauthenticated);
}

#[tokio::test]
async fn every_view_that_leaves_a_session_opens_the_past_only_with_audit() {
    let operator = open(&Storage::Memory).await;
    write(&operator, company().into_iter().chain([hire("ada", "sales")])).await;
    for (scopes, has_audit) in [(&[Scope::Write][..], false), (&[Scope::Write, Scope::Audit], true)] {
        let session = signed_in(&operator, "ada", scopes).await.unwrap();
        let mut views =
            vec![("view", session.view()), ("live", next(&mut session.watch_live().unwrap()).await.unwrap())];

        let mut notices = session.watch_notices("ada", None).await.unwrap();
        // The second is a retry, which is answered from its receipt.
        for _ in 0..2 {
            let written = session.write([notice(NodeRef::unit("sales"), "hi")], keyed(&format!("{has_audit}"))).await;
            let Written { commit, before, after, .. } = written.unwrap();
            let commit = commit.unwrap();
            views.extend([
                ("before", before),
                ("after", after),
                ("commit", commit.view.clone()),
                ("its before", commit.before()),
            ]);
        }
        views.push(("notice", next(&mut notices).await.unwrap().view));

        for dry_run in [true, false] {
            let how = || options(|options| options.dry_run = dry_run);
            let opens = |writing: &mut Writing| Ok(writing.draft.view().past().is_ok());
            let (written, draft_opens) = session.write_with("try", b"", how(), opens).await.unwrap();
            assert_eq!(draft_opens, has_audit);
            views.push(("result", written.after));

            let document = Document::Json(serde_json::json!({ "name": format!("{has_audit}"), "children": [] }));
            let job = session.start_import(document, ImportOptions::default(), how()).await.unwrap();
            let (before, after) = session.finished_job(&job.id).await.unwrap().change.unwrap();
            views.extend([("job's before", before), ("job's after", after)]);
        }
        for (what, view) in views {
            assert_eq!(view.past().is_ok(), has_audit, "{what}");
        }
    }
}

#[tokio::test]
async fn a_large_commit_reaches_its_writer_and_an_auditor_each_with_their_own_rights() {
    let operator = open(&Storage::Memory).await;
    write(&operator, company().into_iter().chain([hire("ada", "sales")])).await;
    let writer = signed_in(&operator, "ada", &[Scope::Write]).await.unwrap();
    let mut commits = operator.watch_commits(Resume::default()).await.unwrap();
    let hires = (0..6_000).map(|number| hire(&format!("p{number}"), "sales"));
    let own = writer.write(hires, WriteOptions::default()).await.unwrap().commit.unwrap();
    let audited = next(&mut commits).await.unwrap();
    assert!(own.events.len() > 10_000 && own.events == audited.events);
    assert_eq!([own, audited].map(|commit| commit.view.past().is_ok()), [false, true]);
}
