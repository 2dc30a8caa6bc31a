//! What every `Log` must do.

use orgline_engine::Storage;
use orgline_log::{Actor, Batch, Body, Edit, Error, Head, Item, Label, Log, Mode, PostgresLog, Record, RedbLog, Table};
use std::sync::Arc;
use tokio::task::block_in_place;

on_both_logs!(
    records_come_back_in_order_and_outlast_a_reopening,
    an_append_holds_only_on_the_head_that_it_names,
    a_batch_is_stored_whole_or_not_at_all,
    entries_are_swapped_and_scanned_by_their_bytes,
    of_racing_writers_one_wins_each_revision,
    destroyed_attachments_are_gone_and_the_hashes_stay,
    large_records_are_read_a_few_at_a_time,
    only_an_empty_log_is_filled_and_only_whole,
    a_missing_store_is_not_made_unasked,
);

fn open_as(storage: &Storage, mode: Mode) -> Result<Arc<dyn Log>, Error> {
    Ok(match storage {
        Storage::Directory(folder) => Arc::new(RedbLog::open(folder, mode)?),
        Storage::Postgres(url) => Arc::new(PostgresLog::open(url, mode)?),
        _ => unreachable!(),
    })
}

pub(crate) fn with_log<T>(storage: &Storage, case: impl FnOnce(&dyn Log) -> T) -> T {
    block_in_place(|| {
        let log = open_as(storage, Mode::Create).unwrap();
        let outcome = case(&*log);
        log.close();
        assert!(matches!(log.heads(), Err(Error::Unavailable(_))));
        outcome
    })
}

fn record(previous: Head, text: &str) -> Record {
    let body = Body { time: 0, actor: Actor::Outside, command: "test", events: &[], destroys: Vec::new() };
    Record::seal(previous, &body, &[(Label::Reason, text.as_bytes()), (Label::Subject, b"kept")], &[1; 32]).unwrap()
}

pub(crate) fn appending(tenant: &str, mut head: Head, texts: &[&str]) -> Batch {
    let mut batch = Batch::after(tenant, head);
    for text in texts {
        let record = record(head, text);
        head = record.head().unwrap();
        batch.records.push(record);
    }
    batch
}

fn append(log: &dyn Log, tenant: &str, texts: &[&str]) -> Vec<Record> {
    let batch = appending(tenant, log.head(tenant).unwrap(), texts);
    log.commit(&batch).unwrap();
    batch.records
}

fn put(key: &str, value: &str) -> Edit {
    Edit::put(Table::Jobs, key, Some(value.into()))
}

async fn records_come_back_in_order_and_outlast_a_reopening(storage: Storage) {
    let (a, b) = with_log(&storage, |log| {
        assert_eq!((log.head("a").unwrap(), log.read("a", 0, 9).unwrap()), (Head::default(), Vec::new()));
        ([append(log, "a", &["1", "2"]), append(log, "a", &["3"])].concat(), append(log, "b", &["other"]))
    });
    with_log(&storage, |log| {
        assert_eq!(log.read("a", 0, usize::MAX).unwrap(), a);
        assert_eq!(log.read("a", 1, 1).unwrap(), a[1..2]);
        assert_eq!(log.read("a", u64::MAX, 9).unwrap(), []);
        assert_eq!(log.pick("a", &[3, 9, 1, 0, 3]).unwrap(), [2, 0, 2].map(|place| a[place].clone()));
        let heads = [("a".to_owned(), a[2].head().unwrap()), ("b".to_owned(), b[0].head().unwrap())];
        assert_eq!(log.heads().unwrap(), heads.into());
    });
}

async fn an_append_holds_only_on_the_head_that_it_names(storage: Storage) {
    with_log(&storage, |log| {
        log.commit(&Batch::after("a", Head::default())).unwrap();
        assert!(log.heads().unwrap().is_empty());
        let head = append(log, "a", &["1"])[0].head().unwrap();
        let rival = record(Head::default(), "rival").head().unwrap();
        for wrong in [Head::default(), rival, Head { revision: 2, ..head }] {
            assert_eq!(log.commit(&appending("a", wrong, &["2"])), Err(Error::HeadMoved));
            assert_eq!(log.commit(&Batch::after("a", wrong)), Err(Error::HeadMoved));
        }
        assert_eq!(log.head("a").unwrap(), head);
    });
}

async fn a_batch_is_stored_whole_or_not_at_all(storage: Storage) {
    with_log(&storage, |log| {
        let mut batch = appending("a", Head::default(), &["1"]);
        batch.edits = vec![put("first", "1"), put("second", "2").expecting(Some("0".into()))];
        assert_eq!(log.commit(&batch), Err(Error::EntryChanged));
        assert_eq!(log.snapshot().unwrap(), Default::default());
        batch.edits.pop();
        log.commit(&batch).unwrap();
        let snapshot = log.snapshot().unwrap();
        assert_eq!(snapshot.heads["a"].revision, 1);
        assert_eq!(snapshot.entries, [Item::Entry { table: Table::Jobs, key: "first".into(), value: "1".into() }]);
    });
}

async fn entries_are_swapped_and_scanned_by_their_bytes(storage: Storage) {
    with_log(&storage, |log| {
        let edit = |edit: Edit| log.commit(&Batch::of_edits(vec![edit]));
        for key in ["t/é", "t/a", "t/B", "t/a\0b", "t0", "s/a", "t/%"] {
            edit(put(key, "").expecting(None)).unwrap();
        }
        let keys = |after, limit| -> Vec<String> {
            log.scan(Table::Jobs, "t/", after, limit).unwrap().into_iter().map(|(key, _)| key).collect()
        };
        assert_eq!(keys(None, 9), ["t/%", "t/B", "t/a", "t/a\0b", "t/é"]);
        assert_eq!(keys(Some("t/a"), 1), ["t/a\0b"]);
        assert_eq!(keys(Some("a"), 1), ["t/%"]);
        assert_eq!(log.get(Table::Mail, "t/a").unwrap(), None);

        assert_eq!(edit(put("t/a", "1").expecting(None)), Err(Error::EntryChanged));
        edit(put("t/a", "1").expecting(Some(Vec::new()))).unwrap();
        assert_eq!(edit(Edit::put(Table::Jobs, "t/a", None).expecting(Some("2".into()))), Err(Error::EntryChanged));
        assert_eq!(log.get(Table::Jobs, "t/a").unwrap(), Some("1".into()));
        edit(Edit::put(Table::Jobs, "t/a", None).expecting(Some("1".into()))).unwrap();
        edit(Edit::put(Table::Jobs, "t/a", None).expecting(None)).unwrap();
        assert_eq!(log.get(Table::Jobs, "t/a").unwrap(), None);
    });
}

async fn of_racing_writers_one_wins_each_revision(storage: Storage) {
    with_log(&storage, |log| {
        let win_ten_times = |writer: usize| {
            let mut wins = 0;
            while wins < 10 {
                let reservation = (writer == 0).then(|| log.reserve("a").unwrap());
                let mut batch = appending("a", log.head("a").unwrap(), &[&writer.to_string()]);
                batch.reserved = reservation.is_some();
                match log.commit(&batch) {
                    Ok(()) => wins += 1,
                    Err(error) => assert_eq!(error, Error::HeadMoved),
                }
            }
        };
        std::thread::scope(|scope| (0..4).for_each(|writer| drop(scope.spawn(move || win_ten_times(writer)))));
        let mut head = Head::default();
        for record in log.read("a", 0, 99).unwrap() {
            let contents = record.open().unwrap();
            assert_eq!(std::mem::replace(&mut head, contents.head), contents.previous);
        }
        assert_eq!(head.revision, 40);
    });
}

async fn destroyed_attachments_are_gone_and_the_hashes_stay(storage: Storage) {
    with_log(&storage, |log| {
        let records = append(log, "a", &["secret", "open"]);
        let other = append(log, "b", &["secret"]);
        let mut batch = appending("a", log.head("a").unwrap(), &["3"]);
        batch.destroys.insert(1, vec![0]);
        batch.edits.push(put("entry", "stays"));
        log.commit(&batch).unwrap();
        log.scrub().unwrap();

        let read = log.read("a", 0, 9).unwrap();
        let first = read[0].open().unwrap();
        assert_eq!(first.head, records[0].head().unwrap());
        assert_eq!(
            Vec::from_iter(first.attachments.iter().map(|attachment| attachment.bytes)),
            [None, Some(&b"kept"[..])]
        );
        assert_eq!(read[1..], [records[1].clone(), batch.records[0].clone()]);
        assert_eq!(log.read("b", 0, 9).unwrap(), other);
        assert_eq!(log.get(Table::Jobs, "entry").unwrap(), Some("stays".into()));
        append(log, "a", &["4"]);
    });
}

async fn large_records_are_read_a_few_at_a_time(storage: Storage) {
    with_log(&storage, |log| {
        let records = append(log, "a", &[&"x".repeat(5 << 20), "small", "small"]);
        assert!(log.read("a", 0, 9).unwrap() == records[..1]);
        assert_eq!(log.read("a", 1, 9).unwrap(), records[1..]);
    });
}

async fn only_an_empty_log_is_filled_and_only_whole(storage: Storage) {
    with_log(&storage, |log| {
        let records = appending("", Head::default(), &["1", "2"]).records;
        let chain = |tenant: &'static str| {
            records.iter().map(move |record| Item::Record { tenant: tenant.into(), record: record.clone() })
        };
        let entry = Item::Entry { table: Table::Tenants, key: "b".into(), value: Vec::new() };
        let items = || [entry.clone()].into_iter().chain(chain("a")).chain(chain("b")).map(Ok);

        let cut = Error::Invalid("cut short".into());
        assert_eq!(log.fill(&mut items().chain([Err(cut.clone())])), Err(cut));
        assert_eq!(log.snapshot().unwrap(), Default::default());
        log.fill(&mut items()).unwrap();
        assert_eq!([log.read("a", 0, 9).unwrap(), log.read("b", 0, 9).unwrap()], [records.clone(), records.clone()]);
        assert_eq!(log.snapshot().unwrap().entries, std::slice::from_ref(&entry));
        assert_eq!(log.fill(&mut items()), Err(Error::NotEmpty));
        append(log, "b", &["3"]);
    });
}

async fn a_missing_store_is_not_made_unasked(storage: Storage) {
    for mode in [Mode::Existing, Mode::Inspect, Mode::Existing] {
        assert!(matches!(block_in_place(|| open_as(&storage, mode).map(drop)), Err(Error::Missing(_))));
    }
}
