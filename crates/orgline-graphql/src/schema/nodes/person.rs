//! The fields of a person.
#![expect(clippy::too_many_arguments, reason = "they are the fields' arguments")]

use super::{Group, Node, OrgNode, Person, Unit, Views};
use crate::{
    context::Many,
    schema::{
        Result,
        connections::{Connected, Connection, paging},
        enums::{GroupKind, Sort},
        filters::NodeRef,
        scalars::{DateTime, Texts},
        slow,
    },
};
use async_graphql::{Context, ID, InputObject, Object};
use orgline_core::{Code, Field, LinkRef, MAX_PAGE, NodeNo, NodeType, Refusal, initials, pinyin};

pub(in crate::schema) struct PersonFields(pub(super) Node);

impl PersonFields {
    /// The unit or the group, if it exists.
    fn container(&self, node: NodeRef) -> Result<Option<NodeNo>> {
        match node {
            NodeRef::Person(_) => Err(Refusal::invalid(
                "node must be a unit or a group; reportsTo says whether a person is above this one",
            )),
            node => Ok(node.find(&self.0.view)),
        }
    }
}

/// Someone in the directory. They may be in several units and groups.
#[Object(name = "Person")]
impl PersonFields {
    /// What they sign in as. Unique among enabled people, ignoring case. Unlike the id it can change, and it follows the source.
    fn login(&self) -> Option<&str> {
        self.0.text(Field::Login)
    }

    /// Their e-mail address.
    fn email(&self) -> Option<&str> {
        self.0.text(Field::Email)
    }

    /// Their mobile number.
    fn mobile(&self) -> Option<&str> {
        self.0.text(Field::Mobile)
    }

    /// Their desk number.
    fn phone(&self) -> Option<&str> {
        self.0.text(Field::Phone)
    }

    /// Where they work.
    fn location(&self) -> Option<&str> {
        self.0.text(Field::Location)
    }

    /// The URL of their picture.
    fn avatar(&self) -> Option<&str> {
        self.0.text(Field::Avatar)
    }

    /// Free labels.
    fn tags(&self) -> Texts {
        Texts::of(self.0.profile.tags())
    }

    /// A Chinese name in Latin letters. Null for other names.
    fn pinyin(&self) -> Option<String> {
        pinyin(self.0.profile.name())
    }

    /// The first letter of each syllable of `pinyin`.
    fn initials(&self) -> Option<String> {
        initials(self.0.profile.name())
    }

    /// A client or contractor from outside the company.
    fn external(&self) -> bool {
        self.0.profile.flag(&Field::External)
    }

    /// A disabled person keeps their links, but is left out of lists and counts, never reviews and is allowed nothing.
    fn disabled(&self) -> bool {
        self.0.profile.flag(&Field::Disabled)
    }

    /// Oldest first. The first one joined is primary; when the primary ends, the oldest left takes over.
    fn memberships(&self) -> Many<Membership> {
        self.0.view.memberships(self.0.no).into_iter().map(|held| Membership(self.0.views(), held, self.0.no)).collect()
    }

    /// The unit of their primary membership.
    fn primary_unit(&self) -> Option<Unit> {
        self.0.view.primary_unit(self.0.no).map(|unit| self.0.other(unit))
    }

    /// That of their primary membership.
    fn job_title(&self) -> Option<String> {
        self.0.view.job_title(self.0.no).map(|title| title.to_string())
    }

    /// Groups that list this person directly.
    fn groups(&self, #[graphql(desc = "Only groups of this kind.")] kind: Option<GroupKind>) -> Many<Group> {
        let kind_of = |group| self.0.view.profile(group).map(|profile| profile.group_kind().into());
        let groups = self.0.view.groups_of(self.0.no).into_iter();
        self.0.others(groups.filter(|&group| kind.is_none() || kind_of(group) == kind))
    }

    /// Every unit and group that the person is in, through ancestors and nesting, each once.
    fn flat_groups(&self) -> Many<OrgNode> {
        self.0.others(self.0.view.flat_groups(self.0.no))
    }

    /// For access lists: `anyone`, `authenticated`, the person's key and the keys of `flatGroups`. Only `anyone` when disabled.
    fn principals(&self) -> Texts {
        Texts::of(&self.0.view.principals(self.0.no))
    }

    /// Whether `flatGroups` holds it. False when the person is disabled.
    fn is_in(&self, #[graphql(desc = "A unit or a group.")] node: NodeRef) -> Result<bool> {
        Ok(self.container(node)?.is_some_and(|node| self.0.view.is_in(self.0.no, node)))
    }

    /// One shortest chain from the person to that node, ending with it. Null when there is none.
    fn why(&self, #[graphql(desc = "A unit or a group.")] node: NodeRef) -> Result<Option<Many<OrgNode>>> {
        let chain = self.container(node)?.and_then(|node| self.0.view.why(self.0.no, node));
        Ok(chain.map(|chain| self.0.others(chain)))
    }

    /// The services of the LICENSE groups in `flatGroups`.
    fn licensed_services(&self) -> Texts {
        Texts::of(&self.0.view.licensed_services(self.0.no))
    }

    /// The first is the line manager; the rest are dotted lines, and move up when one before them goes.
    fn superiors(&self) -> Many<Person> {
        self.0.others(self.0.view.superiors(self.0.no))
    }

    /// The people who have this person among their superiors.
    fn subordinates(
        &self,
        #[graphql(default, desc = "Their subordinates too, all the way down, each once.")] deep: bool,
        #[graphql(default)] include_disabled: bool,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Person>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(
            self.0.views(),
            self.0.view.subordinates(self.0.no, deep, include_disabled),
            sort,
            paging,
        ))
    }

    /// Always mutual.
    fn colleagues(&self) -> Many<Person> {
        self.0.others(self.0.view.colleagues(self.0.no))
    }

    /// Line managers, nearest first.
    fn reporting_line(&self) -> Many<Person> {
        self.0.others(self.0.view.reporting_line(self.0.no))
    }

    /// Whether that person is above this one. False when there is no such person.
    fn reports_to(
        &self,
        #[graphql(desc = "Their id.")] person: ID,
        #[graphql(default, desc = "Follows dotted lines too, and not only `reportingLine`.")] dotted: bool,
    ) -> bool {
        let other = self.0.view.find(NodeType::Person, &person);
        other.is_some_and(|other| self.0.view.reports_to(self.0.no, other, dotted))
    }

    /// The nearest enabled person in `reportingLine`.
    fn manager(&self) -> Option<Person> {
        self.0.view.manager(self.0.no).map(|manager| self.0.other(manager))
    }

    /// The enabled people whose `manager` this is. With `topManagers` it reaches everyone who is in a reporting line, once.
    fn reports(
        &self,
        sort: Option<Sort>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
        offset: Option<i32>,
    ) -> Result<Connected<Person>> {
        let paging = paging(first, after, last, before, offset)?;
        Ok(Connection::sorted(self.0.views(), self.0.view.reports(self.0.no, None), sort, paging))
    }

    /// Reviews in this person's place.
    fn stand_in(&self) -> Option<Person> {
        self.0.profile.node(&Field::StandIn).map(|stand_in| self.0.other(stand_in))
    }

    /// When their stand-in ends by itself. Null if it lasts, or they have none.
    fn stand_in_until(&self) -> Option<DateTime> {
        self.0.view.until(&LinkRef::StandIn { person: self.0.no }).map(DateTime)
    }

    /// Whether a grant to them, or to anything that they are in, allows it.
    fn can(
        &self,
        #[graphql(desc = "The application that the resource belongs to.")] namespace: String,
        #[graphql(desc = "A grant on `books:*` covers `books:1`.")] resource: String,
        #[graphql(desc = "A grant of `*` covers all. Without an action, any grant counts.")] action: Option<String>,
    ) -> bool {
        self.0.view.can(self.0.no, &namespace, &resource, action.as_deref())
    }

    /// One answer for each check, in order.
    async fn can_each(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Up to 10,000, each as for `can`.")] checks: Vec<AccessCheck>,
    ) -> Result<Vec<bool>> {
        if checks.len() > MAX_PAGE {
            return Err(Refusal::new(Code::Limit, format!("{} checks are over the limit of {MAX_PAGE}", checks.len())));
        }
        if checks.len() > 100 {
            slow(ctx).await?;
        }
        Ok(self.0.view.can_each(self.0.no, &Vec::from_iter(checks.iter().map(AccessCheck::to_core))))
    }
}

/// Something that a person may or may not do.
#[derive(InputObject)]
struct AccessCheck {
    /// The application that the resource belongs to.
    namespace: String,
    /// A grant on `books:*` covers `books:1`.
    resource: String,
    /// A grant of `*` covers all. Without an action, any grant counts.
    action: Option<String>,
}

impl AccessCheck {
    fn to_core(&self) -> orgline_core::AccessCheck {
        orgline_core::AccessCheck::new(&self.namespace, &self.resource, self.action.as_deref())
    }
}

struct Membership(Views, orgline_core::Membership, NodeNo);

/// One person's place in one unit.
#[Object]
impl Membership {
    /// The unit that they are in.
    fn unit(&self) -> Unit {
        self.0.node(self.1.unit)
    }

    /// Their title there.
    fn job_title(&self) -> Option<&str> {
        self.1.job_title.as_deref()
    }

    /// Whether this is their main unit. Someone who is in any unit has exactly one.
    fn primary(&self) -> bool {
        self.1.primary
    }

    /// Whether they head the unit.
    fn chief(&self) -> bool {
        self.1.chief
    }

    /// When it ends by itself. Null if it lasts.
    fn until(&self) -> Option<DateTime> {
        self.0.after.until(&LinkRef::Membership { person: self.2, unit: self.1.unit }).map(DateTime)
    }

    /// The id of the source that this link is synced from. Null when it was written by hand.
    fn source(&self) -> Option<ID> {
        self.1.origin.as_deref().map(ID::from)
    }
}
