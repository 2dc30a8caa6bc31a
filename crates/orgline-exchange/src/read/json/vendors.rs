//! The keys of other products' trees, put in the words that tables use.
//!
//! Authing's `order` is negated, since there the larger comes first.

use super::{
    everydo,
    object::{Item, Object},
    rows::Rows,
};
use crate::{
    TableKind,
    read::{secrets::is_secret, table::Cell},
};
use serde_json::{Value, json};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vendor {
    Authing,
    WorkPlus,
    Everydo,
    Other,
}

/// The keys that have a field here, as `key` or `key=field`; and those that are derived, or are read apart.
struct Keys {
    fields: &'static str,
    unread: &'static str,
}

const AUTHING_UNIT: Keys = Keys {
    fields: "id name code description",
    unread: "createdAt updatedAt userPoolId orgId depth root path order nameI18n descriptionI18n",
};
const AUTHING_PERSON: Keys = Keys {
    fields: "id email phone=mobile photo=avatar externalId",
    unread: "createdAt updatedAt userPoolId isRoot name blocked status isDeleted mainDepartmentId mainDepartmentCode \
        emailVerified phoneVerified",
};
const WORKPLUS_UNIT: Keys = Keys {
    fields: "id name type=kind logo tel=phone contact sn=number serial_no=external-id sort_order=order disabled",
    unread: "domain_id org_code path level uuid created last_modified employee_count all_employee_count en_name tw_name \
        parent_id parent_org_id parent_path parent_org_name directly_corp full_name_path",
};
const WORKPLUS_PERSON: Keys = Keys {
    fields: "id name mobile email avatar sort_order=order tag_names=tags locked=disabled",
    unread: "type domain_id org_code pinyin initial tags positions data_schemas created last_modified root_org_info \
        platforms",
};
const EVERYDO_UNIT: Keys = Keys { fields: "title=name type=kind", unread: "id" };

impl Vendor {
    /// By the keys of the first items, or of the envelope that they came in.
    pub(super) fn of(items: &[Item]) -> Vendor {
        let marks = [
            (Vendor::Authing, "userPoolId nameI18n descriptionI18n"),
            (Vendor::WorkPlus, "parent_path parent_org_id serial_no org_code"),
            (Vendor::Everydo, "ous jobs"),
        ];
        let of_object = |object: Object| {
            let is_workplus_type = matches!(object.text("type").as_deref(), Some("CORP" | "DEPT"));
            let marked = marks.iter().find(|(_, keys)| keys.split(' ').any(|key| object.get(key).is_some()));
            marked.map(|&(vendor, _)| vendor).or(is_workplus_type.then_some(Vendor::WorkPlus))
        };
        let in_file = items.first().is_some_and(|item| item.location().to_string().starts_with("$.file"));
        let marked = || items.iter().take(20).filter_map(Item::object).find_map(of_object);
        if in_file { Vendor::Authing } else { marked().unwrap_or(Vendor::Other) }
    }

    pub(super) fn note(self, kind: TableKind, is_nested: bool) -> String {
        match self {
            Vendor::Authing => "Read as Authing's JSON.".into(),
            Vendor::WorkPlus => "Read as WorkPlus's JSON.".into(),
            Vendor::Everydo => "Read as Everydo's JSON.".into(),
            Vendor::Other => format!("Read as a JSON {} of {kind}.", if is_nested { "tree" } else { "list" }),
        }
    }

    /// The cells of an object's row, from its `own` values. `None` leaves it out. `unit_id` is that of a member's unit.
    pub(super) fn cells(
        self,
        object: &Object,
        own: Vec<(&str, Item)>,
        is_member: bool,
        unit_id: Option<&str>,
        rows: &mut Rows,
    ) -> Option<Vec<(String, Cell)>> {
        let (keys, apart) = match (self, is_member) {
            (Vendor::Authing, false) => (AUTHING_UNIT, authing_unit(object)),
            (Vendor::Authing, true) if object.text("isDeleted").as_deref() == Some("true") => return None,
            (Vendor::Authing, true) => (AUTHING_PERSON, authing_person(object, unit_id)),
            (Vendor::WorkPlus, false) => (WORKPLUS_UNIT, workplus_unit(object)),
            (Vendor::WorkPlus, true) => (WORKPLUS_PERSON, workplus_person(object, unit_id)),
            (Vendor::Everydo, false) => (EVERYDO_UNIT, vec![("id", object.text("id").map(everydo::bare_id))]),
            _ => return Some(rows.spread(own)),
        };
        let column = |key: &str| {
            let mut fields = keys.fields.split_whitespace().map(|pair| pair.split_once('=').unwrap_or((pair, pair)));
            match fields.find(|(known, _)| known.eq_ignore_ascii_case(key)) {
                Some((_, field)) => Some(field.to_owned()),
                None if keys.unread.split_whitespace().any(|known| known.eq_ignore_ascii_case(key)) => None,
                None if is_secret(key) => Some(key.to_owned()),
                None => Some(format!("attributes.{key}")),
            }
        };
        let plain = own.into_iter().filter(|(_, item)| item.json() != "[]");
        let apart =
            apart.into_iter().filter_map(|(field, text)| Some((field.into(), Cell { text: text?, is_json: false })));
        Some(plain.filter_map(|(key, item)| Some((column(key)?, item.cell()))).chain(apart).collect())
    }
}

type Apart = Vec<(&'static str, Option<String>)>;

/// From the locale, the field and the text of each.
fn translations(texts: impl Iterator<Item = (String, &'static str, String)>) -> Option<String> {
    let mut locales = BTreeMap::<String, Value>::new();
    for (locale, field, text) in texts {
        locales.entry(locale).or_insert_with_key(|locale| json!({ "locale": locale }))[field] = text.into();
    }
    (!locales.is_empty()).then(|| Value::from_iter(locales.into_values()).to_string())
}

fn authing_unit(unit: &Object) -> Apart {
    let by_locale = |(key, field): (&str, &'static str)| {
        // Its API takes the object as a string too.
        let json = unit.get(key).map(|item| item.text().unwrap_or_else(|| item.json().into())).unwrap_or_default();
        let texts: BTreeMap<String, Value> = serde_json::from_str(&json).unwrap_or_default();
        texts.into_iter().filter_map(move |(locale, text)| {
            Some((locale, field, text.as_str().or(text["value"].as_str()).filter(|text| !text.is_empty())?.to_owned()))
        })
    };
    // Authing puts larger numbers first.
    let reversed = |order: String| order.parse().map_or(order, |order: f64| (0.0 - order).to_string());
    let texts = [("nameI18n", "name"), ("descriptionI18n", "description")].into_iter().flat_map(by_locale);
    vec![("order", unit.text("order").map(reversed)), ("translations", translations(texts))]
}

fn authing_person(person: &Object, unit_id: Option<&str>) -> Apart {
    let name = ["name", "nickname", "username", "email", "phone", "id"].into_iter().find_map(|key| person.text(key));
    let (blocked, status) = (person.text("blocked"), person.text("status"));
    let is_off = blocked.as_deref() == Some("true") || status.as_deref().is_some_and(|status| status != "Activated");
    let is_primary = person.text("mainDepartmentId").is_some_and(|main| Some(&*main) == unit_id);
    vec![
        ("name", name),
        ("disabled", blocked.or(status).map(|_| is_off.to_string())),
        ("primary", is_primary.then(|| true.to_string())),
    ]
}

fn workplus_unit(unit: &Object) -> Apart {
    let names = [("en", "en_name"), ("zh-TW", "tw_name")].into_iter();
    let names = names.filter_map(|(locale, key)| Some((locale.into(), "name", unit.text(key)?)));
    // With its leading slash, a path of one name is not taken for an id.
    let path =
        || unit.text("parent_path").filter(|path| path != "/").map(|path| format!("/{}", path.replace('>', "\\>")));
    let parent = unit.text("parent_id").or_else(|| unit.text("parent_org_id")).or_else(path);
    vec![("parent", parent), ("translations", translations(names))]
}

fn workplus_person(person: &Object, unit_id: Option<&str>) -> Apart {
    let positions = person.get("positions").and_then(|list| list.items()).unwrap_or_default();
    let here = positions.iter().filter_map(Item::object).find(|position| position.text("org_id").as_deref() == unit_id);
    let fields = [("job-title", "job_title"), ("primary", "primary"), ("chief", "chief")];
    fields.into_iter().map(|(field, key)| (field, here.as_ref().and_then(|position| position.text(key)))).collect()
}
