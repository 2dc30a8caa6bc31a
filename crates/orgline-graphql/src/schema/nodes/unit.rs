//! The fields of a unit.
#![expect(clippy::too_many_arguments, reason = "they are the fields' arguments")]

use super::{Group, Node, Person, Unit};
use crate::{
    context::Many,
    schema::{
        Result,
        connections::{Connected, Connection, paging},
        enums::{GroupKind, Sort, UnitKind},
        scalars::Texts,
    },
};
use async_graphql::{Object, SimpleObject};
use orgline_core::{Field, Locale};

pub(in crate::schema) struct UnitFields(pub(super) Node);

/// A company or a department. An organisation is its root unit.
#[Object(name = "Unit")]
impl UnitFields {
    /// What people call it. It need not be unique.
    fn name(
        &self,
        #[graphql(desc = "A language tag, such as `zh-CN`. Gives the best translation for it, or else the name.")]
        locale: Option<String>,
    ) -> Result<&str> {
        let profile = &self.0.profile;
        Ok(locale_of(locale)?.map_or(profile.name(), |locale| profile.name_in(&locale)))
    }

    /// Whether it is a company or a department.
    fn kind(&self) -> UnitKind {
        self.0.whole_profile().unit_kind().into()
    }

    /// Unique within the organisation; a root's is also unique among roots.
    fn code(&self) -> Option<&str> {
        self.0.text(Field::Code)
    }

    /// What the unit does.
    fn description(&self) -> Option<&str> {
        self.0.text(Field::Description)
    }

    /// Its name and description in other languages.
    fn translations(&self) -> Many<Translation> {
        let profile = self.0.whole_profile();
        let translations = profile.translations().iter().cloned();
        translations.map(|it| Translation { locale: it.locale, name: it.name, description: it.description }).collect()
    }

    /// A serial number or a cost centre. It need not be unique.
    fn number(&self) -> Option<&str> {
        self.0.text(Field::Number)
    }

    /// The URL of its logo.
    fn logo(&self) -> Option<&str> {
        self.0.text(Field::Logo)
    }

    /// Its telephone number.
    fn phone(&self) -> Option<&str> {
        self.0.text(Field::Phone)
    }

    /// Whom or where to contact, as free text.
    fn contact(&self) -> Option<&str> {
        self.0.text(Field::Contact)
    }

    /// The person who owns it. They need not be a member.
    fn owner(&self) -> Option<Person> {
        self.0.profile.node(&Field::Owner).map(|owner| self.0.other(owner))
    }

    /// A disabled unit is only left out of lists. Its members stay in it, its grants hold, its chiefs review, and the units below it are still listed.
    fn disabled(&self) -> bool {
        self.0.profile.flag(&Field::Disabled)
    }

    /// Whether it is an organisation.
    fn is_root(&self) -> bool {
        self.0.view.parent(self.0.no).is_none()
    }

    /// 0 at the root.
    fn depth(&self) -> usize {
        self.0.view.depth(self.0.no)
    }

    /// Null for a root.
    fn parent(&self) -> Option<Unit> {
        self.0.view.parent(self.0.no).map(|parent| self.0.other(parent))
    }

    /// Root first, without this unit.
    fn ancestors(&self) -> Many<Unit> {
        self.0.others(self.0.view.ancestors(self.0.no))
    }

    /// Root first, with this unit.
    fn name_path(&self, #[graphql(desc = "A language tag, as for `name`.")] locale: Option<String>) -> Result<Texts> {
        Ok(Texts::of(&match locale_of(locale)? {
            Some(locale) => self.0.view.name_path_in(self.0.no, &locale),
            None => self.0.view.name_path(self.0.no),
        }))
    }

    /// The root of its tree.
    fn organization(&self) -> Unit {
        self.0.other(self.0.view.organization(self.0.no))
    }

    /// The nearest COMPANY at or above this unit.
    fn company(&self) -> Unit {
        self.0.other(self.0.view.company(self.0.no))
    }

    /// The units right below it.
    fn children(
        &self,
        #[graphql(default)] include_disabled: bool,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Unit>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(self.0.views(), self.0.view.children(self.0.no, include_disabled), sort, paging))
    }

    /// Every unit below, depth first.
    fn descendants(
        &self,
        #[graphql(default)] include_disabled: bool,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Unit>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::of(self.0.views(), self.0.view.descendants(self.0.no, include_disabled), paging))
    }

    /// The groups kept in this unit.
    fn groups(
        &self,
        #[graphql(desc = "Only groups of this kind.")] kind: Option<GroupKind>,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Group>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(self.0.views(), self.0.view.kept_groups(self.0.no, kind.map(Into::into)), sort, paging))
    }

    /// The people in it.
    fn members(
        &self,
        #[graphql(default, desc = "The whole subtree, each person once.")] deep: bool,
        #[graphql(default)] include_disabled: bool,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Person>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(self.0.views(), self.0.view.members(self.0.no, deep, include_disabled), sort, paging))
    }

    /// How many people are in it, without the disabled.
    fn member_count(&self, #[graphql(default, desc = "The whole subtree, each person once.")] deep: bool) -> usize {
        self.0.view.member_count(self.0.no, deep)
    }

    /// The members who head it, the disabled too.
    fn chiefs(&self) -> Many<Person> {
        self.0.others(self.0.view.chiefs(self.0.no))
    }
}

/// A page that has not yet chosen a language may send an empty tag.
fn locale_of(tag: Option<String>) -> Result<Option<Locale>> {
    tag.filter(|tag| !tag.trim().is_empty()).map(|tag| Locale::parse(&tag)).transpose()
}

/// A unit's name and description in one language.
#[derive(SimpleObject)]
struct Translation {
    /// A language tag, such as `zh-CN`.
    locale: String,
    /// The name in that language.
    name: Option<String>,
    /// The description in that language.
    description: Option<String>,
}
