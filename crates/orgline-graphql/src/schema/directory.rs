//! The whole organisation at one revision.
#![expect(clippy::too_many_arguments, reason = "they are the fields' arguments")]

use super::{
    Result,
    connections::{Connected, Connection, paging},
    enums::{NodeType, SearchField, Sort},
    filters::{self, GroupFilter, NodeRef, PersonFilter, UnitFilter},
    grants::Site,
    nodes::{Group, OrgNode, Person, Typed, Unit, Views},
    reviewers::{Review, ReviewerTable},
    scalars::{Json, Revision},
    session, slow,
    writes::ReviewerRuleInput,
};
use crate::context::{Many, One};
use async_graphql::{Context, ID, Object};
use orgline_core::{
    Code, MAX_PAGE, NodeNo,
    NodeType::{Group as GROUP, Person as PERSON, Unit as UNIT},
    Refusal, RuleInput, Rules, Search, View,
};
use std::sync::Arc;

pub(super) struct Directory(pub(super) Arc<View>);

impl Directory {
    pub(super) fn of(view: View) -> One<Directory> {
        One(Directory(Arc::new(view)))
    }

    fn found<T>(&self, node: Option<NodeNo>) -> Option<Typed<T>> {
        Some(Typed::new(&self.0, node?))
    }

    fn views(&self) -> Views {
        Views::one(&self.0)
    }
}

/// The whole organisation at one revision. A look-up that finds nothing gives null.
#[Object]
impl Directory {
    /// The revision that this answer reads.
    fn revision(&self) -> Revision {
        Revision(self.0.revision())
    }

    /// The hash of the log up to that revision. A subscription can resume from the two.
    async fn hash(&self, ctx: &Context<'_>) -> Result<String> {
        let (head, revision) = (session(ctx).head(), self.0.revision());
        let hash = if revision == head.revision { Some(head.hash) } else { session(ctx).hash_at(revision).await? };
        let gone = || Refusal::new(Code::Conflict, format!("revision {revision} is no longer in the log"));
        Ok(hash.ok_or_else(gone)?.to_string())
    }

    /// The root units. An organisation is its root unit.
    fn organizations(
        &self,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Unit>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(self.views(), self.0.organizations(None), sort, paging))
    }

    /// One unit.
    fn unit(&self, #[graphql(desc = "Its id.")] id: ID) -> Option<Unit> {
        self.found(self.0.find(UNIT, &id))
    }

    /// The unit with that code.
    fn unit_by_code(
        &self,
        #[graphql(desc = "The id of its root. Without one, only roots are found.")] organization: Option<ID>,
        #[graphql(desc = "Its code.")] code: String,
    ) -> Option<Unit> {
        let root = match organization {
            Some(id) => Some(self.0.find(UNIT, &id)?),
            None => None,
        };
        self.found(self.0.unit_by_code(root, &code))
    }

    /// The unit that another system knows by that id.
    fn unit_by_external_id(&self, #[graphql(desc = "Its id there.")] external_id: String) -> Option<Unit> {
        self.found(self.0.find_by_external_id(UNIT, &external_id))
    }

    /// The unit at a path. Siblings may share a name; a path that fits two units is AMBIGUOUS.
    fn unit_by_path(&self, #[graphql(desc = "Names from the root down.")] names: Vec<String>) -> Result<Option<Unit>> {
        Ok(self.found(self.0.unit_by_path(&names)?))
    }

    /// Units of any depth and organisation.
    fn units(
        &self,
        filter: Option<UnitFilter>,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Unit>> {
        let (paging, filter) = (paging(first, after, last, before, offset)?, filter.unwrap_or_default().on(&self.0)?);
        Ok(Connection::sorted(self.views(), self.0.list(UNIT, &filter, None), sort, paging))
    }

    /// One person.
    fn person(&self, #[graphql(desc = "Their id.")] id: ID) -> Option<Person> {
        self.found(self.0.find(PERSON, &id))
    }

    /// The person whom another system knows by that id.
    fn person_by_external_id(&self, #[graphql(desc = "Their id there.")] external_id: String) -> Option<Person> {
        self.found(self.0.find_by_external_id(PERSON, &external_id))
    }

    /// The person who signs in as that. Ignores case. Someone with no login is found by their id.
    fn person_by_login(&self, #[graphql(desc = "Their login.")] login: String) -> Result<Option<Person>> {
        Ok(self.found(self.0.find_by_login(&login)?))
    }

    /// The person with that whole address, ignoring case. An enabled holder beats a disabled one; two enabled holders are AMBIGUOUS.
    fn person_by_email(&self, #[graphql(desc = "Their address.")] email: String) -> Result<Option<Person>> {
        Ok(self.found(self.0.find_by_email(&email)?))
    }

    /// People, also those in no unit.
    fn people(
        &self,
        filter: Option<PersonFilter>,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Person>> {
        let (paging, filter) = (paging(first, after, last, before, offset)?, filter.unwrap_or_default().on(&self.0)?);
        Ok(Connection::sorted(self.views(), self.0.list(PERSON, &filter, None), sort, paging))
    }

    /// The tops of the reporting lines: enabled people who are in one, and have no `manager`.
    fn top_managers(
        &self,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Person>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(self.views(), self.0.top_managers(), sort, paging))
    }

    /// One group.
    fn group(&self, #[graphql(desc = "Its id.")] id: ID) -> Option<Group> {
        self.found(self.0.find(GROUP, &id))
    }

    /// The group that another system knows by that id.
    fn group_by_external_id(&self, #[graphql(desc = "Its id there.")] external_id: String) -> Option<Group> {
        self.found(self.0.find_by_external_id(GROUP, &external_id))
    }

    /// Groups of every kind.
    fn groups(
        &self,
        filter: Option<GroupFilter>,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Group>> {
        let (paging, filter) = (paging(first, after, last, before, offset)?, filter.unwrap_or_default().on(&self.0)?);
        Ok(Connection::sorted(self.views(), self.0.list(GROUP, &filter, None), sort, paging))
    }

    /// One result per key, in order. Besides `person:x`, `unit:x` and `group:x` it takes `ou:x`, `users.x`,
    /// `clients.x`, `groups.tree.x`, and `groups.{groups,job,jobs,role,license}.x`.
    async fn nodes(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Up to 10,000 keys.")] keys: Vec<String>,
    ) -> Result<Vec<Option<OrgNode>>> {
        if keys.len() > MAX_PAGE {
            return Err(Refusal::new(Code::Limit, format!("{} keys are over the limit of {MAX_PAGE}", keys.len())));
        }
        if keys.len() > 100 {
            slow(ctx).await?;
        }
        let find = |key| orgline_core::NodeRef::from_key(key).and_then(|node| self.0.find(node.node_type, &node.id));
        Ok(keys.iter().map(|key| self.found(find(key))).collect())
    }

    /// Best match first. Ignores case, accents and width; matches parts of names, pinyin and initials, and also
    /// translations, ids, logins, e-mail addresses and phone numbers.
    fn search(
        &self,
        #[graphql(desc = "What to look for.")] text: String,
        #[graphql(desc = "Only within this unit. NOT_FOUND when there is no such unit.")] under: Option<ID>,
        #[graphql(default = true, desc = "Whether `under` means the whole subtree.")] deep: bool,
        #[graphql(desc = "Only nodes of these types.")] types: Option<Vec<NodeType>>,
        #[graphql(desc = "Widens what is matched. What only this finds comes after the other matches.")] also: Option<
            Vec<SearchField>,
        >,
        #[graphql(default)] include_disabled: bool,
        #[graphql(default = 20)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<OrgNode>> {
        let (paging, under) =
            (paging(first, after, last, before, offset)?, filters::resolve(&self.0, under.map(NodeRef::Unit))?);
        let mut search = Search::of(text);
        (search.under, search.deep, search.include_disabled) = (under, deep, include_disabled);
        search.types.extend(types.into_iter().flatten().map(orgline_core::NodeType::from));
        search.also.extend(also.into_iter().flatten().map(orgline_core::SearchField::from));
        Ok(Connection::of(self.views(), self.0.search(&search), paging))
    }

    /// One reviewer table.
    fn reviewer_table(&self, #[graphql(desc = "Its id.")] id: ID) -> Option<One<ReviewerTable>> {
        Some(One(ReviewerTable(self.views(), self.0.reviewer_table(&id)?)))
    }

    /// Every reviewer table, oldest first.
    fn reviewer_tables(&self) -> Many<ReviewerTable> {
        self.0.reviewer_tables().into_iter().map(|table| ReviewerTable(self.views(), table)).collect()
    }

    /// Who reviews this person's request, by a stored table or by rules passed in: exactly one of the two.
    async fn review(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The id of the requester.")] person: ID,
        #[graphql(desc = "The id of a stored table.")] table: Option<ID>,
        #[graphql(desc = "Rules to use in place of a table.")] rules: Option<Vec<ReviewerRuleInput>>,
        #[graphql(desc = "The step of the request. Without one, only rules with no step apply.")] step: Option<String>,
        #[graphql(default, desc = "Whether the requester may be their own reviewer.")] allow_self: bool,
    ) -> Result<Option<One<Review>>> {
        let given: Option<Vec<RuleInput>> = rules.map(|rules| rules.into_iter().map(Into::into).collect());
        let rules = match (&table, &given) {
            (Some(id), None) => Rules::Table(id),
            (None, Some(rules)) => Rules::Given(rules),
            _ => return Err(Refusal::invalid("give exactly one of table and rules")),
        };
        let person = self.0.resolve(&NodeRef::Person(person).into())?;
        if !self.0.is_quick_review(rules) {
            slow(ctx).await?;
        }
        Ok(Some(One(Review::new(&self.views(), self.0.review(person, rules, step.as_deref(), allow_self)?))))
    }

    /// Everyone for whom `Person.can` is true.
    fn people_who_can(
        &self,
        #[graphql(desc = "The application that the resource belongs to.")] namespace: String,
        #[graphql(desc = "A grant on `books:*` covers `books:1`.")] resource: String,
        #[graphql(desc = "A grant of `*` covers all. Without an action, any grant counts.")] action: Option<String>,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Person>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(
            self.views(),
            self.0.people_who_can(&namespace, &resource, action.as_deref()),
            sort,
            paging,
        ))
    }

    /// One site.
    fn site(&self, #[graphql(desc = "Its id.")] id: ID) -> Option<One<Site>> {
        self.0.sites().into_iter().find(|site| *site.id == **id).map(Site).map(One)
    }

    /// The applications that the organisation runs, oldest first.
    fn sites(&self) -> Many<Site> {
        self.0.sites().into_iter().map(Site).collect()
    }

    /// The fields of people that read as unset without the scope PRIVATE, except on one's own person. These are the
    /// ones that were set at this revision; today's are the ones that are hidden, in the past too.
    fn private_fields(&self) -> Vec<String> {
        self.0.private_fields().names()
    }

    /// The nested tree with its people, groups, relations, rules and grants, as `orgline export` writes it and `importJson` reads it.
    async fn export(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Only this unit's subtree. NOT_FOUND when there is no such unit.")] unit: Option<ID>,
    ) -> Result<Option<Json>> {
        slow(ctx).await?;
        Ok(Some(Json::of(&orgline_engine::export_tree(&self.0, unit.as_deref().map(String::as_str))?)))
    }
}
