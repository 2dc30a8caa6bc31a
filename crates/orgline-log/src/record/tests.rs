use super::*;
use crate::{BackupReader, BackupWriter, Item, Table};

const PREVIOUS: Head = Head { revision: 6, hash: Hash([0xAB; 32]) };

fn body(actor: Actor<'static>) -> Body<'static> {
    Body { time: 1_700_000_000_000_000, actor, command: "apply", events: &[1, 2, 3], destroys: vec![(2, 1)] }
}

fn sample(previous: Head) -> Record {
    let attachments: [(Label, &[u8]); 4] =
        [(Label::Person(5), b"ada"), (Label::Reason, b"why"), (Label::Notice, b"{}"), (Label::Subject, b"")];
    let salts: Vec<u8> = (0..64).collect();
    Record::seal(previous, &body(Actor::Named("hr")), &attachments, &salts).unwrap()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn the_layout_is_the_documented_one() {
    let salt = [7; SALT_BYTES];
    let record = Record::seal(PREVIOUS, &body(Actor::Named("hr")), &[(Label::Person(5), b"ada")], &salt).unwrap();

    let digest = blake3::keyed_hash(&std::array::from_fn(|at| if at < SALT_BYTES { 7 } else { 0 }), b"ada");
    let header = format!("02000000{}{}", "0700000000000000", "ab".repeat(32));
    let body = ["fd00803c3048140c00", "00026872", "056170706c79", "03010203", "010201"].concat();
    let hashed = format!("{header}{body}010005{digest}");
    let length = hex(&(hashed.len() as u32 / 2).to_le_bytes());
    let hash = blake3::hash(&record.as_bytes()[HASHED_FROM..][..hashed.len() / 2]);
    assert_eq!(hex(record.as_bytes()), format!("{hash}{length}{hashed}13000000{}616461", "07".repeat(16)));
}

#[test]
fn actors_and_labels_keep_their_numbers() {
    let encoded = |value: (Actor, Label)| hex(&bincode::encode_to_vec(value, bincode::config::standard()).unwrap());
    assert_eq!(encoded((Actor::Person(9), Label::Reason)), "010901");
    assert_eq!(encoded((Actor::Outside, Label::Notice)), "0202");
    assert_eq!(encoded((Actor::Outside, Label::Subject)), "0203");
}

#[test]
fn a_destroyed_attachment_takes_its_salt_along_and_leaves_the_hash() {
    let (whole, after) = (sample(PREVIOUS), sample(PREVIOUS).without(&[0]).unwrap());
    let contents = after.open().unwrap();
    assert_eq!((contents.previous, contents.head), (PREVIOUS, whole.open().unwrap().head));
    let kept: Vec<_> = contents.attachments.iter().map(|attachment| attachment.bytes).collect();
    assert_eq!(kept, [None, Some(b"why".as_slice()), Some(b"{}"), Some(b"")]);
    assert_eq!(whole.as_bytes().len() - after.as_bytes().len(), SALT_BYTES + "ada".len());
}

#[test]
fn every_flipped_bit_and_every_cut_is_found() {
    let bytes = sample(PREVIOUS).as_bytes().to_vec();
    for at in 0..bytes.len() {
        assert!(matches!(Record::from_bytes(bytes[..at].to_vec()).open(), Err(Error::Damaged(_))), "cut at {at}");
        for bit in 0..8 {
            let mut flipped = bytes.clone();
            flipped[at] ^= 1 << bit;
            assert!(matches!(Record::from_bytes(flipped).open(), Err(Error::Damaged(_))), "bit {bit} of byte {at}");
        }
    }
}

#[test]
fn a_record_of_a_later_format_is_told_from_a_damaged_one() {
    let mut bytes = Record::seal(PREVIOUS, &body(Actor::Outside), &[], &[]).unwrap().as_bytes().to_vec();
    bytes[HASHED_FROM] += 1;
    let hash = blake3::hash(&bytes[HASHED_FROM..]);
    bytes[..32].copy_from_slice(hash.as_bytes());
    assert_eq!(
        Record::from_bytes(bytes).open().unwrap_err(),
        Error::Newer { what: "revision 7".into(), found: FORMAT + 1 }
    );
}

#[test]
fn a_backup_reads_back_only_when_it_is_whole() {
    let first = sample(Head::default());
    let items = [
        Item::Entry { table: Table::Tokens, key: "a/b".into(), value: vec![0, 255] },
        Item::Record { tenant: "a".into(), record: first.clone() },
        Item::Record { tenant: "a".into(), record: sample(first.head().unwrap()) },
    ];
    let (mut writer, mut bytes) = (BackupWriter::default(), Vec::new());
    for item in &items {
        writer.push(item);
        bytes.extend(writer.take());
    }
    bytes.extend(writer.finish());

    let read = |bytes: &[u8]| BackupReader::new(bytes)?.collect::<Result<Vec<_>>>();
    assert_eq!(read(&bytes).unwrap(), items);
    for at in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1;
        assert!(read(&flipped).is_err() && read(&bytes[..at]).is_err(), "byte {at}");
    }
}
