//! A year in the company's life, one commit at a time.

use super::{
    chart::{self, CUSTOMER_SUCCESS, FOUNDING, MANUFACTURING},
    company::{Company, reports_to, titled},
    policy::{self, add_to, nodes},
};
use orgline_core::{Command, Field, Fields, Input, NodeRef, Parent, Relations, ResourceType, Revision, Time};

/// The demo's latest revision. The docs cite it, and the revisions in [`chapter`].
pub(super) const LENGTH: Revision = 200;

/// One commit.
pub(super) struct Chapter {
    pub actor: &'static str,
    pub reason: String,
    pub commands: Vec<Command>,
}

/// What happens at that revision. Ask for each in turn.
pub(super) fn chapter(company: &mut Company, revision: Revision, next_week: Time) -> Chapter {
    let (actor, reason, commands) = match revision {
        1 => ("hr-london", "Load the chart of units", FOUNDING.iter().map(Company::create_unit).collect()),
        2 => ("hr-london", "Load the staff list", FOUNDING.iter().flat_map(|unit| company.staff_unit(unit)).collect()),
        3 => ("it-admin", "Set up groups, roles and licences", policy::groups()),
        4 => ("it-admin", "Access policy, first edition", policy::grants()),
        5 => ("finance-admin", "Approval rules for expenses and leave", policy::reviewer_tables()),
        6 => ("it-admin", "List the company's applications", policy::sites()),
        20 => ("hr-london", "Platform lends an engineer to Data", second_seat()),
        40 => ("hr-shanghai", "The Suzhou factory opens", open(company, &MANUFACTURING)),
        60 => ("finance-admin", "Cover for the half-year close, ticket FIN-212", vec![add_approver("leila.amari")]),
        80 => ("finance-admin", "Access review: cover has ended", vec![remove_approver("leila.amari")]),
        100 => ("coo-office", "Reorganisation: one team for customers, Quality joins Engineering", reorganise(company)),
        104 => ("it-admin", "Customer Success needs the CRM, ticket IT-1187", restore_crm()),
        130 => ("hr-london", "An agency designer joins for the new catalogue", contractor()),
        150 => ("hr-london", "Resigned", vec![Command::RemovePerson { id: "oliver.grant".into() }]),
        152 => ("finance-admin", "A new treasury approver, ticket FIN-340", vec![add_approver("fatima.noor")]),
        180 => ("hr-shanghai", "Cover during a secondment", vec![stand_in("li.zhao", "jianguo.chen")]),
        195 => (
            "hr-london",
            "Cover during a sabbatical",
            vec![stand_in("sofia.rossi", "marcus.reid").until(Some(next_week))],
        ),
        196 => ("hr-london", "Load the records of our Singapore reseller", reseller()),
        197 => ("hr-london", "One person, entered twice", vec![merge_people("reseller-7", "kenji.mori")]),
        198 => ("hr-london", "Retired", vec![offboard("arjun.menon", "kenji.mori")]),
        199 => ("coo-office", "The reseller joins Asia Pacific", vec![merge_units("reseller", "apac")]),
        _ => {
            let (actor, reason, commands) = company.routine();
            return Chapter { actor, reason, commands };
        }
    };
    Chapter { actor, reason: reason.into(), commands }
}

fn open(company: &mut Company, unit: &'static chart::Unit) -> Vec<Command> {
    let mut commands = vec![Company::create_unit(unit)];
    commands.extend(company.staff_unit(unit));
    commands.push(add_to("managers", &format!("person:{}", unit.chief[0])));
    commands
}

fn reorganise(company: &mut Company) -> Vec<Command> {
    let mut commands = open(company, &CUSTOMER_SUCCESS);
    commands.push(add_to("leadership", "person:naomi.clarke"));
    for (unit, parent) in [("support", "customer-success"), ("quality", "engineering")] {
        commands.push(Command::MoveUnit { id: unit.into(), parent: Some(parent.into()) });
        commands.push(reports_to(chart::find(unit).chief[0], chart::find(parent)));
    }
    commands.extend(company.fold(chart::find("field-services"), chart::find("support")));
    commands
}

/// Support lost the CRM when it left Sales.
fn restore_crm() -> Vec<Command> {
    vec![
        add_to("crm-licence", "unit:customer-success"),
        policy::grant(NodeRef::unit("customer-success"), "crm", "deals:*", ResourceType::Data, &["read"]),
    ]
}

fn second_seat() -> Vec<Command> {
    let relations = Relations {
        superiors: Some(vec!["mei.tanaka".into()]),
        colleagues: Some(vec!["san.zhang".into()]),
        subordinates: None,
    };
    vec![
        titled("ada.lindqvist", chart::find("data"), "Technical Adviser"),
        Command::AddRelations { person: "ada.lindqvist".into(), relations },
    ]
}

fn contractor() -> Vec<Command> {
    let fields = Fields::named("Zoë Marchetti")
        .with(Field::Email, Input::Text("zoe@agency.example".into()))
        .with(Field::External, Input::Flag(true))
        .with(Field::Tags, Input::Tags(vec!["contractor".into()]));
    let (id, job_title) = ("zoe.marchetti", Some("Graphic Designer".into()));
    vec![
        Command::CreatePerson { id: Some(id.into()), unit: Some("design".into()), job_title, fields },
        reports_to(id, chart::find("design")),
    ]
}

/// Its owner is in its own records, and is also hired by hand.
fn reseller() -> Vec<Command> {
    let text = |text: &str| Input::Text(text.into());
    let listed = Fields::named("Mori, Kenji").with(Field::Phone, text("+65 5550 0107"));
    let hired = Fields::named("Kenji Mori")
        .with(Field::Login, text("kmori"))
        .with(Field::Email, text("kenji.mori@tidewell.example"))
        .with(Field::Location, text("Singapore"));
    let (unit, job_title) = (Some("apac".into()), Some("Regional Director".into()));
    vec![
        Command::CreateUnit {
            id: Some("reseller".into()),
            parent: Parent::Id("sales".into()),
            fields: Fields::named("Straits Automation"),
        },
        Command::CreatePerson {
            id: Some("reseller-7".into()),
            unit: Some("reseller".into()),
            job_title: None,
            fields: listed,
        },
        Command::CreatePersonUnder {
            superior: "arjun.menon".into(),
            id: Some("kenji.mori".into()),
            unit,
            job_title,
            fields: hired,
        },
    ]
}

fn merge_people(from: &str, into: &str) -> Command {
    Command::MergePeople { from: from.into(), into: into.into() }
}

fn merge_units(from: &str, into: &str) -> Command {
    Command::MergeUnits { from: from.into(), into: into.into() }
}

fn offboard(login: &str, successor: &str) -> Command {
    Command::OffboardPerson { id: login.into(), successor: Some(successor.into()) }
}

fn add_approver(login: &str) -> Command {
    add_to("payment-approvers", &format!("person:{login}"))
}

fn remove_approver(login: &str) -> Command {
    Command::RemoveFromGroup { group: "payment-approvers".into(), entries: nodes(&format!("person:{login}")) }
}

fn stand_in(login: &str, substitute: &str) -> Command {
    let fields = Fields::default().with(Field::StandIn, Input::Person(substitute.into()));
    Command::UpdatePerson { id: login.into(), fields }
}
