//! Stored receipts hold digests of commands' canonical bytes, so those must never change. Only add to this.

use crate::support::*;
use orgline_core::{Command::*, *};

fn bytes_of(command: &Command) -> Vec<u8> {
    let mut bytes = Vec::new();
    command.write_canonical(&mut bytes);
    bytes
}

#[test]
fn the_bytes_are_as_documented() {
    let text = |text: &str| [&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat();
    let expected = [text("moveUnit"), text("id"), text("a"), text("parent"), vec![1], text("b"), text("")];
    assert_eq!(bytes_of(&move_unit("a", "b")), expected.concat());
    assert_eq!(bytes_of(&move_unit("a", "")), [text("moveUnit"), text("id"), text("a"), text("")].concat());
}

#[test]
fn every_command_of_the_first_release_keeps_its_bytes() {
    let id = || "x".to_owned();
    let translation = Translation { locale: "zh".into(), name: Some(id()), description: Some(id()) };
    let kinds = [GroupKind::Group, GroupKind::Job, GroupKind::Role, GroupKind::License].map(Input::GroupKind);
    let inputs = [
        Input::Null,
        text("é"),
        Input::Number(1.5),
        Input::Flag(true),
        Input::Person(id()),
        Input::UnitKind(UnitKind::Company),
        Input::UnitKind(UnitKind::Department),
        Input::Tags(words("a b")),
        Input::Translations(vec![translation]),
        Input::Json(serde_json::json!({ "b": [null, true, -1, 0.5], "a": "t" })),
    ];
    let set = inputs.into_iter().chain(kinds).map(|input| (Field::Attribute("k".into()), input)).collect();
    let fields = Fields { set, clear_attributes: true };
    let relations =
        || Relations { superiors: Some(words("a")), subordinates: Some(vec![]), colleagues: Some(words("b")) };
    let sources = [
        ReviewerSource::Person(id()),
        ReviewerSource::Group(id()),
        ReviewerSource::Superior(1),
        ReviewerSource::Chief(2),
    ];
    let types = [ResourceType::Data, ResourceType::Api, ResourceType::Menu, ResourceType::Button, ResourceType::Ui];
    let grant = |resource_type| Command::Grant {
        to: node("group:g"),
        namespace: id(),
        resource: id(),
        resource_type,
        actions: words("read"),
        inherit: true,
    };
    let commands = [
        unit("a", ""),
        unit("a", "b"),
        CreateUnit { id: None, parent: Parent::Path(words("a b")), fields: Fields::default() },
        UpdateUnit { id: id(), fields },
        move_unit("a", "b"),
        RemoveUnit { id: id(), recursive: true },
        CreatePerson { id: Some(id()), unit: Some(id()), job_title: Some(id()), fields: Fields::named("P") },
        disable("person:p"),
        RemovePerson { id: id() },
        AddMembers { unit: id(), people: words("a"), job_title: Some(Some(id())), chief: Some(false) },
        RemoveMembers { unit: id(), people: words("a") },
        MoveMembers { from: id(), to: id(), people: words("a") },
        SetPrimaryUnit { person: id(), unit: id() },
        CreateGroup { id: Some(id()), unit: Some(id()), fields: Fields::default() },
        UpdateGroup { id: id(), unit: Some(None), fields: Fields::default() },
        RemoveGroup { id: id() },
        list("g", "unit:u person:p"),
        unlist("g", "group:h"),
        AddRelations { person: id(), relations: relations() },
        RemoveRelations { person: id(), relations: relations() },
        SetRelations { person: id(), relations: relations() },
        table(sources.map(|source| rule("pay", "unit:u", source)).into()),
        RemoveReviewerTable { id: id() },
        revoke("unit:u", "r", "read"),
        SetSite { id: id(), title: id(), url: id() },
        RemoveSite { id: id() },
        PublishNotice { to: node("unit:u"), payload: 1.into() },
    ];
    let bytes: Vec<u8> = commands.into_iter().chain(types.map(grant)).flat_map(|command| bytes_of(&command)).collect();
    assert_eq!(&blake3::hash(&bytes).to_hex()[..16], "1bf03be57c7faf25");
}

#[test]
fn the_commands_for_joiners_movers_and_leavers_keep_their_bytes() {
    let text = |text: &str| [&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat();
    let spelt = |parts: &[&str]| parts.iter().flat_map(|part| text(part)).collect::<Vec<u8>>();
    assert_eq!(bytes_of(&merge_people("a", "b")), spelt(&["mergePeople", "from", "a", "into", "b", ""]));
    assert_eq!(bytes_of(&merge_units("a", "b")), spelt(&["mergeUnits", "from", "a", "into", "b", ""]));
    assert_eq!(bytes_of(&offboard("a", "")), spelt(&["offboardPerson", "id", "a", ""]));

    let id = || Some("x".to_owned());
    let commands = [
        offboard("a", "b"),
        login("a", "b"),
        CreatePersonUnder { superior: "s".into(), id: id(), unit: id(), job_title: id(), fields: Fields::named("P") },
        extend_grant("unit:u", "r", "read"),
        ExtendGrant {
            to: node("group:g"),
            namespace: "n".into(),
            resource: "r".into(),
            resource_type: Some(ResourceType::Menu),
            actions: words("read"),
            inherit: Some(false),
        },
        table(vec![rule("", "unit:u", ReviewerSource::Manager(2))]),
    ];
    let bytes: Vec<u8> = commands.iter().flat_map(bytes_of).collect();
    assert_eq!(&blake3::hash(&bytes).to_hex()[..16], "c28f5414213ca538");
}
