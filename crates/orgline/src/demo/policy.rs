//! The company's groups, grants, reviewer tables and sites.

use super::chart;
use orgline_core::{
    Command, Field, Fields, GroupKind, Input, NodeRef, ResourceType,
    ReviewerSource::{self, Chief, Group, Manager, Person},
    RuleInput,
};

/// Nodes by key, separated by spaces.
pub(super) fn nodes(keys: &str) -> Vec<NodeRef> {
    keys.split(' ').filter_map(NodeRef::from_key).collect()
}

pub(super) fn groups() -> Vec<Command> {
    use GroupKind::*;
    let chiefs = |units: &mut dyn Iterator<Item = &chart::Unit>| {
        units.map(|unit| format!("person:{}", unit.chief[0])).collect::<Vec<_>>().join(" ")
    };
    let leaders = chiefs(&mut chart::FOUNDING.iter().filter(|unit| matches!(unit.parent, None | Some("tidewell"))));
    let heads = chiefs(&mut chart::FOUNDING.iter().filter(|unit| !matches!(unit.parent, None | Some("tidewell"))));
    let managers = format!("group:leadership {heads}");
    #[rustfmt::skip]
    let groups = [
        ("all-engineers", "All engineers", Group, "engineering", "unit:engineering unit:china-rd"),
        ("on-call", "On call", Group, "platform", "person:ada.lindqvist person:priya.nair person:san.zhang person:lars.holm"),
        ("leadership", "Leadership team", Group, "tidewell", &leaders),
        ("first-aiders", "First aiders", Group, "people", "person:tom.becker person:fatima.noor person:anna.visser"),
        ("managers", "Managers", Job, "people", &managers),
        ("accountants", "Accountants", Job, "finance", "unit:accounting unit:china-finance"),
        ("payment-approvers", "Payment approvers", Role, "finance", "person:elena.petrova person:martin.cole person:oliver.grant"),
        ("admins", "System administrators", Role, "it", "unit:it"),
        ("deployers", "Production deployers", Role, "engineering", "group:on-call group:admins"),
        ("cad-licence", "CAD licence", License, "it", "unit:design unit:firmware"),
        ("crm-licence", "CRM licence", License, "it", "unit:sales unit:marketing unit:china-sales"),
    ];
    let create = |(id, name, kind, unit, entries): (&str, &str, GroupKind, &str, &str)| {
        let mut fields = Fields::named(name).with(Field::Kind, Input::GroupKind(kind));
        if let Some(service) = id.strip_suffix("-licence") {
            fields = fields.with(Field::Service, Input::Text(service.into()));
        }
        [Command::CreateGroup { id: Some(id.into()), unit: Some(unit.into()), fields }, add_to(id, entries)]
    };
    groups.into_iter().flat_map(create).collect()
}

pub(super) fn add_to(group: &str, keys: &str) -> Command {
    Command::AddToGroup { group: group.into(), entries: nodes(keys) }
}

pub(super) fn grant(to: NodeRef, namespace: &str, resource: &str, kind: ResourceType, actions: &[&str]) -> Command {
    Command::Grant {
        to,
        namespace: namespace.into(),
        resource: resource.into(),
        resource_type: kind,
        actions: actions.iter().map(|&action| action.into()).collect(),
        inherit: true,
    }
}

pub(super) fn grants() -> Vec<Command> {
    use ResourceType::*;
    vec![
        grant(NodeRef::unit("tidewell"), "wiki", "pages:*", Data, &["read"]),
        grant(NodeRef::unit("sales"), "crm", "deals:*", Data, &["read", "write"]),
        grant(NodeRef::unit("support"), "crm", "tickets:*", Data, &["*"]),
        grant(NodeRef::unit("people"), "hr", "records:*", Data, &["read", "write"]),
        grant(NodeRef::group("managers"), "hr", "team-reports", Menu, &["open"]),
        grant(NodeRef::group("all-engineers"), "git", "repos:*", Data, &["read", "write"]),
        grant(NodeRef::group("deployers"), "cloud", "production", Api, &["deploy"]),
        grant(NodeRef::group("admins"), "cloud", "production", Api, &["*"]),
        grant(NodeRef::group("accountants"), "erp", "ledger:*", Data, &["read", "post"]),
        grant(NodeRef::group("payment-approvers"), "erp", "payments:*", Data, &["approve"]),
    ]
}

pub(super) fn reviewer_tables() -> Vec<Command> {
    let rule = |step: Option<&str>, covers: &str, reviewer: ReviewerSource<String>| RuleInput {
        step: step.map(String::from),
        covers: nodes(covers),
        reviewers: vec![reviewer],
    };
    let expenses = vec![
        rule(Some("manager"), "unit:tidewell", Manager(1)),
        rule(Some("manager"), "person:amara.okafor", Person("elena.petrova".into())),
        rule(Some("finance"), "unit:tidewell", Group("payment-approvers".into())),
        rule(Some("finance"), "unit:china", Person("hui.sun".into())),
        rule(None, "unit:tidewell", Chief(1)),
    ];
    let leave = vec![rule(None, "unit:tidewell", Chief(1)), rule(None, "group:leadership", Person("grace.liu".into()))];
    vec![
        Command::SetReviewerTable { id: "expenses".into(), name: "Expense claims".into(), rules: expenses },
        Command::SetReviewerTable { id: "leave".into(), name: "Leave requests".into(), rules: leave },
    ]
}

pub(super) fn sites() -> Vec<Command> {
    let site = |(id, title): (&str, &str)| Command::SetSite {
        id: id.into(),
        title: title.into(),
        url: format!("https://{id}.tidewell.example"),
    };
    [("wiki", "Company wiki"), ("erp", "Finance system"), ("crm", "Customer records")].map(site).into()
}
