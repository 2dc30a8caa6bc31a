//! Private fields and limited tokens outlast a restart and a restore.

use crate::support::*;
use orgline_core::{Code, Command, Field, Fields, Input, NodeType, PrivateFields};
use orgline_engine::{Scope, Session, Storage, TokenRequest, WriteOptions};
use std::io::Cursor;

on_both_logs!(the_setting_and_a_tokens_limit_outlast_a_restart_and_a_restore);

/// Zoe in sales has a private mobile, since revision 3. Gives the secret of a writer within sales.
async fn guarded(operator: &Session) -> String {
    write(operator, company().into_iter().chain([hire("zoe", "sales"), hire("boss", "acme")])).await;
    let mobile = Fields::default().with(Field::Mobile, Input::Text("555-0199".into()));
    write(operator, [Command::update(NodeType::Person, "zoe".into(), mobile)]).await;
    operator.set_private_fields(PrivateFields::of([Field::Mobile]), WriteOptions::default()).await.unwrap();
    let mut request = TokenRequest::new("sales", &[Scope::Write]);
    request.within = Some(vec!["sales".into()]);
    operator.issue_token(request).await.unwrap().secret
}

async fn assert_guarded(operator: &Session, secret: &str) {
    let writer = operator.engine().authenticate(secret, None).await.unwrap();
    let has_mobile = |session: &Session| {
        session.view().profile(person(&session.view(), "zoe")).unwrap().get(&Field::Mobile).is_some()
    };
    assert_eq!([operator, &writer].map(has_mobile), [true, false]);
    assert_eq!(code(attempt(&writer, [rename("boss", "Gone")]).await), Code::Forbidden);
    write(&writer, [rename("zoe", "Zoe Z")]).await;
}

async fn the_setting_and_a_tokens_limit_outlast_a_restart_and_a_restore(storage: Storage) {
    let operator = open(&storage).await;
    let secret = guarded(&operator).await;
    let operator = restart(operator, &storage).await;
    assert_guarded(&operator, &secret).await;

    // A restore up to a revision before the setting must not lay the values open.
    for up_to in [None, Some(2)] {
        let target = open(&Storage::Memory).await;
        target.restore(Cursor::new(backup_of(&operator).await), up_to).await.unwrap();
        assert_guarded(&target, &secret).await;
    }

    let id = operator.tokens().await.unwrap().remove(0).id;
    assert!(operator.revoke_token(&id).await.unwrap());
    assert_eq!(code(operator.engine().authenticate(&secret, None).await), Code::Unauthenticated);
}

#[tokio::test]
async fn an_erasure_reaches_private_values_too() {
    let operator = open(&Storage::Memory).await;
    guarded(&operator).await;
    assert!(position_of(&backup_of(&operator).await, "555-0199").is_some());
    operator.erase_person("zoe", WriteOptions::default()).await.unwrap();
    assert_eq!(position_of(&backup_of(&operator).await, "555-0199"), None);
}
