//! The inputs that create, update, move and remove nodes.

use super::{ToCommand, ending};
use crate::schema::{
    enums::{GroupKind, UnitKind},
    scalars::{DateTime, JsonInput},
};
use async_graphql::{ID, InputObject, MaybeUndefined};
use orgline_core::{Command, Field, Fields, Input, Parent, Refusal, Translation};

/// Names one thing.
#[derive(InputObject)]
pub(crate) struct IdInput {
    /// Its id.
    pub(super) id: ID,
}

/// A unit's name and description in one language.
#[derive(InputObject)]
struct TranslationInput {
    /// A language tag, such as `zh-CN`.
    locale: String,
    /// The name in that language.
    name: Option<String>,
    /// The description in that language.
    description: Option<String>,
}

/// A new unit. With neither `parent` nor `parentPath`, it starts an organisation.
#[derive(InputObject)]
pub(crate) struct CreateUnitInput {
    /// Generated when omitted.
    id: Option<ID>,
    /// Siblings may share a name.
    name: String,
    /// The id of the unit to put it under.
    parent: Option<ID>,
    /// The unit to put it under, by names from the root down.
    parent_path: Option<Vec<String>>,
    /// DEPARTMENT when omitted, except for a root.
    kind: Option<UnitKind>,
    #[graphql(flatten)]
    details: UnitDetails,
}

/// Changes to a unit. An omitted field stays as it is, and null clears it.
#[derive(InputObject)]
pub(crate) struct UpdateUnitInput {
    /// The unit to change.
    id: ID,
    /// Cannot be cleared.
    name: MaybeUndefined<String>,
    /// A root stays a COMPANY.
    kind: MaybeUndefined<UnitKind>,
    #[graphql(flatten)]
    details: UnitDetails,
}

#[derive(InputObject)]
struct UnitDetails {
    /// Unique within the organisation; a root's is also unique among roots.
    code: MaybeUndefined<String>,
    /// What the unit does.
    description: MaybeUndefined<String>,
    /// All its translations, one per locale.
    translations: MaybeUndefined<Vec<TranslationInput>>,
    /// A serial number or a cost centre. It need not be unique.
    number: MaybeUndefined<String>,
    /// The URL of its logo.
    logo: MaybeUndefined<String>,
    /// Its telephone number.
    phone: MaybeUndefined<String>,
    /// Whom or where to contact, as free text.
    contact: MaybeUndefined<String>,
    /// The id of the person who owns it.
    owner: MaybeUndefined<ID>,
    /// Hides this unit, but not those below it, from lists. Its members, grants and chiefs still count.
    disabled: MaybeUndefined<bool>,
    #[graphql(flatten)]
    common: CommonDetails,
}

#[derive(InputObject)]
struct CommonDetails {
    /// Its place in lists: ascending, with null last.
    order: MaybeUndefined<f64>,
    /// Its id in another system, unique among nodes of its type.
    external_id: MaybeUndefined<String>,
    /// Free-form fields, as a JSON object. An update merges keys, and a null value removes its key.
    attributes: MaybeUndefined<JsonInput>,
}

/// Moves a unit, with all below it, anywhere outside its own subtree, another organisation included.
#[derive(InputObject)]
pub(crate) struct MoveUnitInput {
    /// The unit to move.
    id: ID,
    /// Its new parent. An explicit null makes it a root; omitting this is INVALID.
    parent: MaybeUndefined<ID>,
}

/// Removes a unit.
#[derive(InputObject)]
pub(crate) struct RemoveUnitInput {
    /// The unit to remove.
    id: ID,
    /// Also removes its subtree and the groups kept there; people stay. Without it, a unit that holds units, groups or members is NOT_EMPTY.
    #[graphql(default)]
    recursive: bool,
}

/// A new person.
#[derive(InputObject)]
pub(crate) struct CreatePersonInput {
    /// It never changes. Generated when omitted.
    id: Option<ID>,
    /// Their full name.
    name: String,
    /// The id of their first unit.
    unit: Option<ID>,
    /// Their title in that unit.
    job_title: Option<String>,
    /// The id of their line manager.
    superior: Option<ID>,
    #[graphql(flatten)]
    details: PersonDetails,
    /// Sends them a welcome mail. Refused when the server has no SMTP server set.
    send_mail: Option<bool>,
}

/// Changes to a person. An omitted field stays as it is, and null clears it.
#[derive(InputObject)]
pub(crate) struct UpdatePersonInput {
    /// The person to change.
    id: ID,
    /// Cannot be cleared.
    name: MaybeUndefined<String>,
    #[graphql(flatten)]
    details: PersonDetails,
    /// The id of the person who reviews in their place.
    stand_in: MaybeUndefined<ID>,
    /// When the stand-in ends by itself, in a commit. Given again, it replaces the end; null makes it last, and omitted
    /// it stays.
    stand_in_until: MaybeUndefined<DateTime>,
}

#[derive(InputObject)]
struct PersonDetails {
    /// What they sign in as, in the place of their id. Unique among enabled people, ignoring case.
    login: MaybeUndefined<String>,
    /// Their e-mail address.
    email: MaybeUndefined<String>,
    /// Their mobile number.
    mobile: MaybeUndefined<String>,
    /// Their desk number.
    phone: MaybeUndefined<String>,
    /// Where they work.
    location: MaybeUndefined<String>,
    /// The URL of their picture.
    avatar: MaybeUndefined<String>,
    /// All their tags.
    tags: MaybeUndefined<Vec<String>>,
    /// Marks a client or contractor from outside the company.
    external: MaybeUndefined<bool>,
    /// A disabled person keeps their links, but is hidden from lists, never reviews and is allowed nothing.
    disabled: MaybeUndefined<bool>,
    #[graphql(flatten)]
    common: CommonDetails,
}

/// Someone who leaves.
#[derive(InputObject)]
pub(crate) struct OffboardInput {
    /// Their id.
    id: ID,
    /// The id of the enabled person who takes over. They join the units that they come to head.
    successor: Option<ID>,
}

/// Two records of the same person or unit.
#[derive(InputObject)]
pub(crate) struct MergeInput {
    /// The id of the one that goes.
    pub(super) from: ID,
    /// The id of the one that stays.
    pub(super) into: ID,
}

/// A new group.
#[derive(InputObject)]
pub(crate) struct CreateGroupInput {
    /// Generated when omitted.
    id: Option<ID>,
    /// Groups may share a name.
    name: String,
    /// GROUP when omitted. It cannot change later.
    kind: Option<GroupKind>,
    /// The id of the unit to keep it in.
    unit: Option<ID>,
    #[graphql(flatten)]
    details: GroupDetails,
}

/// Changes to a group. An omitted field stays as it is, and null clears it.
#[derive(InputObject)]
pub(crate) struct UpdateGroupInput {
    /// The group to change.
    id: ID,
    /// Cannot be cleared.
    name: MaybeUndefined<String>,
    /// The id of the unit to keep it in.
    unit: MaybeUndefined<ID>,
    #[graphql(flatten)]
    details: GroupDetails,
}

#[derive(InputObject)]
struct GroupDetails {
    /// What the group is for.
    description: MaybeUndefined<String>,
    /// What a LICENSE group gives the use of.
    service: MaybeUndefined<String>,
    #[graphql(flatten)]
    common: CommonDetails,
}

/// Gathers the fields that an input gives.
struct Given {
    fields: Fields,
    /// A new node has nothing to clear, so there a null is the same as leaving the field out.
    is_new: bool,
}

impl Given {
    fn created(name: String) -> Given {
        Given { fields: Fields::named(name), is_new: true }
    }

    fn updated(name: MaybeUndefined<String>) -> Given {
        Given { fields: Fields::default(), is_new: false }.set(Field::Name, name, Input::Text)
    }

    fn set<T>(mut self, field: Field, value: impl Into<Option<Option<T>>>, input: fn(T) -> Input) -> Given {
        match value.into() {
            Some(Some(value)) => self.fields.set.push((field, input(value))),
            Some(None) if !self.is_new => self.fields.set.push((field, Input::Null)),
            _ => {}
        }
        self
    }

    fn unit(self, unit: UnitDetails) -> Result<Fields, Refusal> {
        let translations = |all: Vec<TranslationInput>| {
            let one = |TranslationInput { locale, name, description }| Translation { locale, name, description };
            Input::Translations(all.into_iter().map(one).collect())
        };
        self.set(Field::Code, unit.code, Input::Text)
            .set(Field::Description, unit.description, Input::Text)
            .set(Field::Translations, unit.translations, translations)
            .set(Field::Number, unit.number, Input::Text)
            .set(Field::Logo, unit.logo, Input::Text)
            .set(Field::Phone, unit.phone, Input::Text)
            .set(Field::Contact, unit.contact, Input::Text)
            .set(Field::Owner, unit.owner, |id: ID| Input::Person(id.0))
            .set(Field::Disabled, unit.disabled, Input::Flag)
            .common(unit.common)
    }

    fn person(self, person: PersonDetails) -> Result<Fields, Refusal> {
        self.set(Field::Email, person.email, Input::Text)
            .set(Field::Login, person.login, Input::Text)
            .set(Field::Mobile, person.mobile, Input::Text)
            .set(Field::Phone, person.phone, Input::Text)
            .set(Field::Location, person.location, Input::Text)
            .set(Field::Avatar, person.avatar, Input::Text)
            .set(Field::Tags, person.tags, Input::Tags)
            .set(Field::External, person.external, Input::Flag)
            .set(Field::Disabled, person.disabled, Input::Flag)
            .common(person.common)
    }

    fn group(self, group: GroupDetails) -> Result<Fields, Refusal> {
        let given = self.set(Field::Description, group.description, Input::Text);
        given.set(Field::Service, group.service, Input::Text).common(group.common)
    }

    fn common(self, common: CommonDetails) -> Result<Fields, Refusal> {
        let given = self.set(Field::Order, common.order, Input::Number);
        let mut fields = given.set(Field::ExternalId, common.external_id, Input::Text).fields;
        if !common.attributes.is_undefined() {
            fields.merge_attributes(common.attributes.take().map_or(serde_json::Value::Null, |json| json.0))?;
        }
        Ok(fields)
    }
}

fn unit_kind(kind: UnitKind) -> Input {
    Input::UnitKind(kind.into())
}

impl ToCommand for CreateUnitInput {
    fn command(self) -> Result<Command, Refusal> {
        let parent = match (self.parent, self.parent_path) {
            (None, None) => Parent::None,
            (Some(id), None) => Parent::Id(id.0),
            (None, Some(names)) => Parent::Path(names),
            (Some(_), Some(_)) => return Err(Refusal::invalid("give parent or parentPath, not both")),
        };
        let fields = Given::created(self.name).set(Field::Kind, Some(self.kind), unit_kind).unit(self.details)?;
        Ok(Command::CreateUnit { id: self.id.map(String::from), parent, fields })
    }
}

impl ToCommand for UpdateUnitInput {
    fn command(self) -> Result<Command, Refusal> {
        let fields = Given::updated(self.name).set(Field::Kind, self.kind, unit_kind).unit(self.details)?;
        Ok(Command::UpdateUnit { id: self.id.0, fields })
    }
}

impl ToCommand for MoveUnitInput {
    fn command(self) -> Result<Command, Refusal> {
        if self.parent.is_undefined() {
            let id = self.id.0;
            return Err(Refusal::invalid(format!("to move unit {id}, give its new parent, or null to make it a root")));
        }
        Ok(Command::MoveUnit { id: self.id.0, parent: self.parent.take().map(String::from) })
    }
}

impl ToCommand for RemoveUnitInput {
    fn command(self) -> Result<Command, Refusal> {
        Ok(Command::RemoveUnit { id: self.id.0, recursive: self.recursive })
    }
}

impl CreatePersonInput {
    pub(super) fn sends_mail(&self) -> bool {
        self.send_mail == Some(true)
    }
}

impl ToCommand for CreatePersonInput {
    fn command(self) -> Result<Command, Refusal> {
        let (id, unit) = (self.id.map(String::from), self.unit.map(String::from));
        let fields = Given::created(self.name).person(self.details)?;
        let job_title = self.job_title;
        Ok(match self.superior {
            Some(superior) => Command::CreatePersonUnder { superior: superior.0, id, unit, job_title, fields },
            None => Command::CreatePerson { id, unit, job_title, fields },
        })
    }
}

impl ToCommand for UpdatePersonInput {
    fn command(self) -> Result<Command, Refusal> {
        let given = Given::updated(self.name).set(Field::StandIn, self.stand_in, |id: ID| Input::Person(id.0));
        Ok(ending(Command::UpdatePerson { id: self.id.0, fields: given.person(self.details)? }, self.stand_in_until))
    }
}

impl ToCommand for OffboardInput {
    fn command(self) -> Result<Command, Refusal> {
        Ok(Command::OffboardPerson { id: self.id.0, successor: self.successor.map(String::from) })
    }
}

impl ToCommand for CreateGroupInput {
    fn command(self) -> Result<Command, Refusal> {
        let kind = |kind: GroupKind| Input::GroupKind(kind.into());
        let fields = Given::created(self.name).set(Field::Kind, Some(self.kind), kind).group(self.details)?;
        Ok(Command::CreateGroup { id: self.id.map(String::from), unit: self.unit.map(String::from), fields })
    }
}

impl ToCommand for UpdateGroupInput {
    fn command(self) -> Result<Command, Refusal> {
        let unit = self.unit.map_value(String::from).into();
        Ok(Command::UpdateGroup { id: self.id.0, unit, fields: Given::updated(self.name).group(self.details)? })
    }
}
