//! Copies of a running store, and what they restore to.

use crate::{
    erasure::{assert_no_trace, career},
    support::*,
};
use futures_util::StreamExt;
use orgline_core::{Code, NodeType};
use orgline_engine::{Expected, Resume, Storage, WriteOptions};
use std::io::Cursor;

on_both_logs!(a_store_moves_in_and_out_with_the_same_hashes, a_bad_restore_leaves_the_store_empty);

async fn a_store_moves_in_and_out_with_the_same_hashes(storage: Storage) {
    let source = open(&Storage::Memory).await;
    career(&source).await;
    source.erase_person("zquill", WriteOptions::default()).await.unwrap();
    source.write([hire("eve", "sales")], keyed("k")).await.unwrap();
    let operator_token = source.engine().ensure_operator_token().await.unwrap().unwrap();
    let token = source.create_tenant("north").await.unwrap();
    let north = write(&source.engine().operator("north").await.unwrap(), company()).await.commit.unwrap();

    let (head, copy) = (source.head(), source.backup().await.unwrap());
    write(&source, [hire("late", "sales")]).await;
    let target = open(&storage).await;
    let restored = target.restore(Cursor::new(copy.map(Result::unwrap).concat().await), None).await.unwrap();
    let ends: Vec<_> = restored.iter().map(|end| (&*end.tenant, end.revision, end.hash)).collect();
    assert_eq!(ends, [("default", 11, head.hash), ("north", 1, north.hash)]);
    assert_eq!(headcount(&target.view(), "acme"), 3);
    assert_eq!(target.engine().authenticate(&token.secret, None).await.unwrap().head().hash, north.hash);
    assert!(target.engine().authenticate(&operator_token, None).await.unwrap().is_operator());
    assert_eq!(target.write([hire("eve", "sales")], keyed("k")).await.unwrap().revision, 11);
    write(&target, [hire("next", "sales")]).await;

    let (target, back) = (restart(target, &storage).await, open(&Storage::Memory).await);
    let own_token = back.engine().ensure_operator_token().await.unwrap().unwrap();
    back.restore(Cursor::new(backup_of(&target).await), None).await.unwrap();
    assert_eq!(back.head(), target.head());
    assert_eq!(back.verify(Some(Expected { hash: head.hash, revision: Some(11) })).await.unwrap().fault, None);
    back.engine().authenticate(&own_token, None).await.unwrap();
}

async fn a_bad_restore_leaves_the_store_empty(storage: Storage) {
    let source = open(&Storage::Memory).await;
    career(&source).await;
    source.create_tenant("north").await.unwrap();
    let whole = backup_of(&source).await;
    let mut flipped = whole.clone();
    flipped[position_of(&whole, "Thistlewood").unwrap()] ^= 1;

    let target = open(&storage).await;
    for (bytes, up_to, cause) in [
        (b"id,name\n1,Ada\n2,Bob\n".to_vec(), None, "not an Orgline backup"),
        (whole[..whole.len() - 1].to_vec(), None, "cut short"),
        (flipped, None, "revision 4"),
        (whole.clone(), Some(10), "only up to revision 9"),
    ] {
        let refusal = refusal(target.restore(Cursor::new(bytes), up_to).await);
        assert!(refusal.code == Code::Invalid && refusal.message.contains(cause), "{refusal:?}");
        assert_eq!(target.tenants().await.unwrap(), ["default"]);
    }
    assert_eq!(write(&target, company()).await.revision, 1);
    assert_eq!(code(target.restore(Cursor::new(whole), None).await), Code::NotEmpty);
}

#[tokio::test]
async fn a_restore_up_to_a_revision_starts_another_history_and_undoes_no_erasure() {
    let source = open(&Storage::Memory).await;
    career(&source).await;
    source.erase_person("zquill", WriteOptions::default()).await.unwrap();
    let (kept, lost) = (source.hash_at(5).await.unwrap().unwrap(), source.hash_at(6).await.unwrap());

    let target = open(&Storage::Memory).await;
    assert_eq!(target.restore(Cursor::new(backup_of(&source).await), Some(5)).await.unwrap()[0].hash, kept);
    assert_eq!((headcount(&target.view(), "acme"), target.view().find(NodeType::Person, "zquill")), (2, None));
    assert_no_trace(&backup_of(&target).await);
    assert_eq!(target.verify(None).await.unwrap().fault, None);
    assert_eq!(target.write([hire("eve", "sales")], keyed("import")).await.unwrap().revision, 6);
    assert_eq!(code(target.watch_commits(Resume { after: Some(6), hash: lost }).await), Code::Conflict);

    for up_to in [None, Some(3)] {
        let again = open(&Storage::Memory).await;
        again.restore(Cursor::new(backup_of(&target).await), up_to).await.unwrap();
        assert_eq!(again.verify(None).await.unwrap().fault, None);
    }
}

#[tokio::test]
async fn a_backup_that_an_erasure_overtakes_fails() {
    let session = open(&Storage::Memory).await;
    career(&session).await;
    let mut copy = session.backup().await.unwrap();
    session.erase_person("zquill", WriteOptions::default()).await.unwrap();
    assert!(refusal(next(&mut copy).await).message.contains("make it again"));
}
