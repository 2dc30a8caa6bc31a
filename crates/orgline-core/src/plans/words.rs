//! A command in words, for those who read a plan.
#![deny(clippy::wildcard_enum_match_arm)]

use crate::{
    Command, Diff, Field, Fields, Input, NodeRef,
    NodeType::{self, Group, Person, Unit},
    Parent, Relations, View,
    audit::series,
    spell_time,
};

impl Diff {
    /// One line about a command of the plan whose difference this is. A node that neither side has is called by its id.
    pub fn describe_command(&self, command: &Command) -> String {
        Speller([self.before(), self.after()]).command(command)
    }
}

struct Speller<'v>([&'v View; 2]);

fn text<'f>(fields: &'f Fields, wanted: &Field) -> Option<&'f str> {
    let (_, input) = fields.set.iter().rfind(|(field, _)| field == wanted)?;
    if let Input::Text(text) = input { Some(text) } else { None }
}

fn new_name(fields: &Fields) -> &str {
    text(fields, &Field::Name).unwrap_or("with no name")
}

/// Such as " as Engineer", or nothing.
fn phrase(word: &str, what: Option<impl std::fmt::Display>) -> String {
    what.map(|what| format!(" {word} {what}")).unwrap_or_default()
}

impl Speller<'_> {
    fn node(&self, node_type: NodeType, id: &str) -> String {
        let titled = self.0.iter().find_map(|view| Some(view.titled(view.find(node_type, id)?)));
        titled.unwrap_or_else(|| format!("{node_type} {id}"))
    }

    fn nodes(&self, nodes: &[NodeRef]) -> String {
        series(nodes.iter().map(|node| self.node(node.node_type, &node.id)))
    }

    fn people(&self, ids: &[String]) -> String {
        series(ids.iter().map(|id| self.node(Person, id)))
    }

    fn place(&self, word: &str, unit: Option<&String>) -> String {
        phrase(word, unit.map(|id| self.node(Unit, id)))
    }

    fn command(&self, command: &Command) -> String {
        use Command::*;
        let [unit, person, group] = [Unit, Person, Group].map(|node_type| move |id: &str| self.node(node_type, id));
        match command {
            CreateUnit { parent, fields, .. } => {
                let parent = match parent {
                    Parent::None => None,
                    Parent::Id(id) => Some(unit(id)),
                    Parent::Path(names) => Some(names.join(" / ")),
                };
                format!("Add unit {}{}", new_name(fields), phrase("to", parent))
            }
            CreatePerson { unit, job_title, fields, .. } => self.hire(fields, unit, job_title),
            CreatePersonUnder { superior, unit, job_title, fields, .. } => {
                format!("{}, under {}", self.hire(fields, unit, job_title), person(superior))
            }
            CreateGroup { unit, fields, .. } => {
                format!("Add group {}{}", new_name(fields), self.place("to", unit.as_ref()))
            }
            UpdateUnit { id, fields } => self.update(&unit(id), fields),
            UpdatePerson { id, fields } => self.update(&person(id), fields),
            UpdateGroup { id, unit: None, fields } => self.update(&group(id), fields),
            UpdateGroup { id, unit: Some(home), fields } => {
                let home = home.as_deref().map_or_else(|| "no unit".into(), unit);
                format!("{}, and keep it in {home}", self.update(&group(id), fields))
            }
            MoveUnit { id, parent } => {
                format!("Move {} to {}", unit(id), parent.as_deref().map_or_else(|| "the top level".into(), unit))
            }
            RemoveUnit { id, recursive: true } => format!("Remove {} with all below it", unit(id)),
            RemoveUnit { id, .. } => format!("Remove {}", unit(id)),
            RemovePerson { id } => format!("Remove {}", person(id)),
            RemoveGroup { id } => format!("Remove {}", group(id)),
            AddMembers { unit: id, people, job_title, chief } => {
                let role = chief.map_or("", |is_chief| if is_chief { ", as its chief" } else { ", not as its chief" });
                let title = phrase("as", job_title.as_ref().and_then(Option::as_ref));
                format!("Put {} in {}{title}{role}", self.people(people), unit(id))
            }
            RemoveMembers { unit: id, people } => format!("Take {} out of {}", self.people(people), unit(id)),
            MoveMembers { from, to, people } => {
                format!("Move {} from {} to {}", self.people(people), unit(from), unit(to))
            }
            SetPrimaryUnit { person: id, unit: primary } => {
                format!("Make {} the primary unit of {}", unit(primary), person(id))
            }
            AddToGroup { group: id, entries } => format!("Add {} to {}", self.nodes(entries), group(id)),
            RemoveFromGroup { group: id, entries } => format!("Take {} out of {}", self.nodes(entries), group(id)),
            AddRelations { person: id, relations } => format!("Give {} further {}", person(id), self.lists(relations)),
            RemoveRelations { person: id, relations } => {
                format!("Take from {} the {}", person(id), self.lists(relations))
            }
            SetRelations { person: id, relations } => format!("Give {} the {}", person(id), self.lists(relations)),
            SetReviewerTable { name, .. } => format!("Set reviewer table {name}"),
            RemoveReviewerTable { id } => format!("Remove reviewer table {id}"),
            Grant { to, namespace, resource, actions, .. } | ExtendGrant { to, namespace, resource, actions, .. } => {
                let actions = if actions.is_empty() { "access".into() } else { actions.join(", ") };
                format!("Grant {actions} on {resource} in {namespace} to {}", self.node(to.node_type, &to.id))
            }
            Revoke { from, namespace, resource, actions } => {
                let actions = actions.as_ref().map_or_else(|| "the grant".into(), |actions| actions.join(", "));
                format!("Revoke {actions} on {resource} in {namespace} from {}", self.node(from.node_type, &from.id))
            }
            SetSite { title, .. } => format!("Set site {title}"),
            RemoveSite { id } => format!("Remove site {id}"),
            PublishNotice { to, .. } => format!("Publish a notice to {}", self.node(to.node_type, &to.id)),
            OffboardPerson { id, successor } => {
                format!("Offboard {}{}", person(id), phrase("and hand over to", successor.as_deref().map(person)))
            }
            MergePeople { from, into } => format!("Merge {} into {}", person(from), person(into)),
            MergeUnits { from, into } => format!("Merge {} into {}", unit(from), unit(into)),
            Until { command, until: Some(until) } => format!("{}, until {}", self.command(command), spell_time(*until)),
            Until { command, until: None } => format!("{}, with no end", self.command(command)),
        }
    }

    fn hire(&self, fields: &Fields, unit: &Option<String>, job_title: &Option<String>) -> String {
        format!("Add {}{}{}", new_name(fields), self.place("to", unit.as_ref()), phrase("as", job_title.as_ref()))
    }

    fn update(&self, who: &str, fields: &Fields) -> String {
        let shown: Vec<_> = fields.set.iter().filter(|(field, _)| field.spec().is_given()).collect();
        match shown[..] {
            [] => format!("Update {who}"),
            [(Field::Name, Input::Text(name))] => format!("Rename {who} to {name}"),
            [(Field::Disabled, Input::Flag(true))] => format!("Disable {who}"),
            [(Field::Disabled, Input::Flag(false) | Input::Null)] => format!("Enable {who}"),
            [(field, Input::Null)] => format!("Clear the {} of {who}", field.name()),
            [(field, Input::Person(id))] => format!("Make {} the {} of {who}", self.node(Person, id), field.name()),
            _ => format!("Change the {} of {who}", series(shown.iter().map(|(field, _)| field.name().into_owned()))),
        }
    }

    fn lists(&self, Relations { superiors, subordinates, colleagues }: &Relations) -> String {
        let lists = [("superiors", superiors), ("subordinates", subordinates), ("colleagues", colleagues)];
        let given = lists.into_iter().filter_map(|(name, ids)| Some(format!("{name}: {}", self.people(ids.as_ref()?))));
        Some(given.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty()).unwrap_or_else(|| "relations".into())
    }
}
