//! Units, employees and positions as WorkPlus writes them.

use orgline_core::{Field, Membership, NodeNo, Profile, UnitKind, View};
use serde_json::{Value, json};

use crate::dialects::{
    Result, name_path,
    reader::{Reader, id_of, millis, profile, text},
};

/// The `sort_order` of what has no sort position.
const UNORDERED: i64 = 999;

/// Writes the nodes of one organisation.
pub(super) struct Shapes<'a> {
    reader: &'a Reader,
    view: &'a View,
    root: NodeNo,
    code: String,
    counting: bool,
}

impl<'a> Shapes<'a> {
    pub(super) fn new(reader: &'a Reader, root: NodeNo, counting: bool) -> Result<Shapes<'a>> {
        let profile = profile(&reader.view, root)?;
        let code = profile.text(&Field::Code).unwrap_or(profile.id()).into();
        Ok(Shapes { reader, view: &reader.view, root, code, counting })
    }

    pub(super) fn unit(&self, unit: NodeNo) -> Result<Value> {
        let own = self.reader.object(unit)?;
        let owner = own.node(&Field::Owner).and_then(|owner| self.view.profile(owner));
        let (owner_id, owner_name) = owner.as_ref().map(|owner| (owner.id(), owner.name())).unwrap_or_default();
        let count = |deep| if self.counting { self.view.member_count(unit, deep) } else { 0 };
        let mut shown = json!({
            "id": own.id(),
            "uuid": own.id(),
            "domain_id": self.reader.tenant,
            "org_code": self.code,
            "type": type_of(&own),
            "path": self.id_path(unit)?,
            "level": self.view.depth(unit) + 1,
            "name": own.name(),
            "en_name": name_in(&own, &["en", "en-US", "en-GB"]),
            "tw_name": name_in(&own, &["zh-TW", "zh-Hant", "zh-HK"]),
            "logo": text(&own, &Field::Logo),
            "tel": text(&own, &Field::Phone),
            "contact": text(&own, &Field::Contact),
            "sn": text(&own, &Field::Number),
            "serial_no": text(&own, &Field::ExternalId),
            "sort_order": sort_order(&own),
            "owner_id": owner_id,
            "owner": owner_id,
            "owner_name": owner_name,
            "created": millis(self.view.created_at(unit)),
            "last_modified": millis(self.view.updated_at(unit)),
            "disabled": own.disabled(),
            "employee_count": count(false),
            "all_employee_count": count(true),
            "employees": [],
            "children": [],
        });
        if let Some(parent) = self.view.parent(unit) {
            shown["parent_org_id"] = id_of(self.view, parent)?.into();
        }
        Ok(shown)
    }

    /// A unit with what lies above it, as the view shows it.
    pub(super) fn placed_unit(&self, unit: NodeNo) -> Result<Value> {
        let parent = self.view.parent(unit);
        let mut shown = self.unit(unit)?;
        shown["parent_org_name"] =
            parent.and_then(|it| self.view.profile(it)).as_ref().map_or("", |it| it.name()).into();
        shown["directly_corp"] = self.display_node(self.view.company(parent.unwrap_or(unit)), Some("O"))?;
        shown["full_name_path"] = self.name_path(unit).into();
        Ok(shown)
    }

    pub(super) fn employee(&self, person: NodeNo) -> Result<Value> {
        let own = self.reader.object(person)?;
        let attributes = own.attributes();
        let attribute = |key: &str, unset: Value| attributes.get(key).cloned().unwrap_or(unset);
        let memberships = self.view.memberships(person);
        let here = memberships.iter().filter(|membership| self.view.organization(membership.unit) == self.root);
        Ok(json!({
            "id": own.id(),
            "user_id": own.id(),
            "username": attribute("username", own.id().into()),
            "type": "EMPLOYEE",
            "domain_id": self.reader.tenant,
            "org_code": self.code,
            "name": own.name(),
            "display_name": own.name(),
            "nickname": attribute("nickname", own.name().into()),
            "pinyin": orgline_core::pinyin(own.name()).unwrap_or_default(),
            "initial": orgline_core::initials(own.name()).unwrap_or_default(),
            "mobile": text(&own, &Field::Mobile),
            "email": text(&own, &Field::Email),
            "avatar": text(&own, &Field::Avatar),
            "status": "ACTIVATED",
            "locked": own.disabled(),
            "sort_order": sort_order(&own),
            "senior": attribute("senior", false.into()),
            "employee_rank": attribute("employee_rank", 0.into()),
            "tags": own.tags(),
            "tag_names": own.tags(),
            "positions": here.map(|membership| self.position(own.id(), membership)).collect::<Result<Value>>()?,
            "data_schemas": attribute("data_schemas", json!([])),
            "properties": attribute("properties", json!([])),
            "platforms": attribute("platforms", json!([])),
            "created": millis(self.view.created_at(person)),
            "last_modified": millis(self.view.updated_at(person)),
            "root_org_info": self.display_node(self.root, None)?,
        }))
    }

    fn position(&self, employee: &str, membership: &Membership) -> Result<Value> {
        let unit = membership.unit;
        let own = self.reader.object(unit)?;
        Ok(json!({
            "id": format!("{}:{employee}", own.id()),
            "domain_id": self.reader.tenant,
            "code": self.code,
            "employee_id": employee,
            "org_id": own.id(),
            "org_name": own.name(),
            "path": self.id_path(unit)?,
            "full_name_path": self.name_path(unit),
            "type": type_of(&own),
            "level": self.view.depth(unit) + 1,
            "job_title": membership.job_title.as_deref().unwrap_or_default(),
            "primary": membership.primary,
            "chief": membership.chief,
            "display_nodes": self.line(unit).map(|step| self.display_node(step, None)).collect::<Result<Value>>()?,
        }))
    }

    fn display_node(&self, unit: NodeNo, shown_type: Option<&str>) -> Result<Value> {
        let own = self.reader.object(unit)?;
        let shown_type = shown_type.unwrap_or(type_of(&own));
        Ok(
            json!({ "id": own.id(), "name": own.name(), "type": shown_type, "path": self.id_path(unit)?, "display": true }),
        )
    }

    /// From the root down to the unit itself.
    fn line(&self, unit: NodeNo) -> impl Iterator<Item = NodeNo> {
        self.view.ancestors(unit).into_iter().chain([unit])
    }

    fn id_path(&self, unit: NodeNo) -> Result<String> {
        self.line(unit).try_fold(String::from("/"), |path, step| Ok(path + profile(self.view, step)?.id() + "/"))
    }

    fn name_path(&self, unit: NodeNo) -> String {
        name_path::of(self.view, unit) + "/"
    }
}

fn type_of(unit: &Profile) -> &'static str {
    match unit.unit_kind() {
        UnitKind::Company => "CORP",
        UnitKind::Department => "DEPT",
    }
}

fn sort_order(node: &Profile) -> i64 {
    node.order().map_or(UNORDERED, |order| order as i64)
}

/// The unit's name in the first of these locales that it has.
fn name_in<'a>(unit: &'a Profile, locales: &[&str]) -> &'a str {
    let in_locale = |locale: &&str| unit.translations().iter().find(|it| it.locale.eq_ignore_ascii_case(locale));
    locales.iter().filter_map(in_locale).find_map(|translation| translation.name.as_deref()).unwrap_or_default()
}
