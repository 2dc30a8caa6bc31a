//! A store that keeps its log, and short ways to spell commands.

use orgline_core::*;

pub(crate) struct World {
    pub store: Store,
    pub log: Vec<Vec<Event>>,
}

pub(crate) fn given(commands: impl IntoIterator<Item = Command>) -> World {
    let mut world = World { store: Store::new(), log: Vec::new() };
    for command in commands {
        world.run(command);
    }
    world
}

/// Set `ORGLINE_TEST_SEEDS` for a longer search.
pub(crate) fn seeds(usual: u64) -> impl Iterator<Item = (u64, fastrand::Rng)> {
    let count = std::env::var("ORGLINE_TEST_SEEDS").map_or(usual, |count| count.parse().unwrap());
    (0..count).map(|seed| (seed, fastrand::Rng::with_seed(seed)))
}

pub(crate) fn tester() -> Actor {
    Actor::Named("tester".into())
}

impl World {
    pub(crate) fn view(&self) -> View {
        self.store.latest()
    }

    /// Commit n is made at time 10n.
    pub(crate) fn draft(&self) -> Draft {
        self.store.draft(10 * (self.log.len() as Time + 1), Rights::ALL)
    }

    /// A draft of a writer who sees the private fields only if they may set them.
    pub(crate) fn draft_of(&self, authority: &Authority) -> Draft {
        let reader =
            with(Reader::ALL, |reader| (reader.private, reader.person) = (authority.private, authority.own_person));
        self.draft().written_by(authority.clone()).read_by(reader)
    }

    pub(crate) fn apply_as(&mut self, authority: &Authority, commands: &[Command]) -> Result<Vec<Event>, Refusal> {
        let mut draft = self.draft_of(authority);
        commands.iter().try_for_each(|command| draft.decide(command).map(drop))?;
        draft.check_end()?;
        Ok(self.commit(draft))
    }

    pub(crate) fn revert_as(&mut self, authority: &Authority, revision: usize) -> Result<Vec<Event>, Refusal> {
        let mut draft = self.draft_of(authority);
        draft.revert(revision as Revision, &self.log[revision - 1])?;
        draft.check_end()?;
        Ok(self.commit(draft))
    }

    #[track_caller]
    pub(crate) fn forbids(&mut self, authority: &Authority, commands: &[Command], words: &str) {
        let refusal = self.apply_as(authority, commands).expect_err("the commands are refused");
        assert!(refusal.code == Code::Forbidden && refusal.message.contains(words), "{refusal}");
    }

    pub(crate) fn hide(&mut self, names: &str) {
        let mut draft = self.draft();
        draft.set_private_fields(PrivateFields::named(&words(names)).unwrap()).unwrap();
        self.commit(draft);
    }

    pub(crate) fn commit(&mut self, draft: Draft) -> Vec<Event> {
        let events = draft.finish().events;
        if !events.is_empty() {
            self.log.push(events.clone());
            self.store.replay(10 * self.log.len() as Time, &tester(), &events);
        }
        events
    }

    /// The same for a draft that became true at an earlier time. It must hold an event.
    pub(crate) fn commit_dated(&mut self, draft: Draft, effective_at: Time) -> Result<(), Refusal> {
        draft.check_date(effective_at)?;
        self.log.push(draft.finish().events);
        self.store.append_dated(10 * self.log.len() as Time, effective_at, &tester(), &self.log[self.log.len() - 1]);
        self.store.publish();
        Ok(())
    }

    pub(crate) fn apply(&mut self, commands: &[Command]) -> Result<Vec<Event>, Refusal> {
        let mut draft = self.draft();
        commands.iter().try_for_each(|command| draft.decide(command).map(drop))?;
        Ok(self.commit(draft))
    }

    #[track_caller]
    pub(crate) fn run(&mut self, command: Command) -> Vec<Event> {
        self.apply(&[command]).expect("the command is accepted")
    }

    #[track_caller]
    pub(crate) fn refuses(&mut self, command: Command, code: Code, words: &str) {
        let refusal = self.apply(&[command]).expect_err("the command is refused");
        assert_eq!(refusal.code, code, "{refusal}");
        assert!(refusal.message.contains(words), "{refusal}");
    }

    /// Whether a caller with only WRITE may do it. Any other refusal fails the test.
    #[track_caller]
    pub(crate) fn lets_a_writer(&self, command: &Command) -> bool {
        let decided = self.store.draft(0, Rights { directory: true, policy: false }).decide(command);
        assert!(decided.as_ref().err().is_none_or(|refusal| refusal.code == Code::Forbidden), "{decided:?}");
        decided.is_ok()
    }

    #[track_caller]
    pub(crate) fn conflicts(&mut self, revision: Revision, words: &str) {
        let refusal = self.revert(revision).unwrap_err();
        assert!(refusal.code == Code::Conflict && refusal.message.contains(words), "{refusal}");
    }

    #[track_caller]
    pub(crate) fn person(&self, id: &str) -> NodeNo {
        self.node(&format!("person:{id}"))
    }

    /// The line manager's id, then those of the dotted lines.
    pub(crate) fn superiors(&self, person: &str) -> String {
        self.ids(self.view().superiors(self.person(person)))
    }

    pub(crate) fn revert(&mut self, revision: Revision) -> Result<Vec<Event>, Refusal> {
        let mut draft = self.draft();
        draft.revert(revision, &self.log[revision as usize - 1])?;
        Ok(self.commit(draft))
    }

    #[track_caller]
    pub(crate) fn node(&self, key: &str) -> NodeNo {
        self.view().resolve(&node(key)).unwrap()
    }

    /// The nodes' ids, with spaces between.
    pub(crate) fn ids(&self, nodes: impl IntoIterator<Item = NodeNo>) -> String {
        let view = self.view();
        nodes.into_iter().map(|node| view.last_profile(node).unwrap().id().to_owned()).collect::<Vec<_>>().join(" ")
    }
}

pub(crate) fn node(key: &str) -> NodeRef {
    NodeRef::from_key(key).unwrap()
}

pub(crate) fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

fn nodes(keys: &str) -> Vec<NodeRef> {
    keys.split_whitespace().map(node).collect()
}

/// The empty string is none.
fn maybe(id: &str) -> Option<String> {
    (!id.is_empty()).then(|| id.to_owned())
}

pub(crate) fn text(text: &str) -> Input {
    Input::Text(text.into())
}

pub(crate) fn unit(id: &str, parent: &str) -> Command {
    unit_with(id, parent, Fields::named(id))
}

pub(crate) fn unit_with(id: &str, parent: &str, fields: Fields) -> Command {
    Command::CreateUnit { id: maybe(id), parent: maybe(parent).map_or(Parent::None, Parent::Id), fields }
}

pub(crate) fn person(id: &str, unit: &str) -> Command {
    person_with(id, unit, Fields::named(id))
}

pub(crate) fn person_with(id: &str, unit: &str, fields: Fields) -> Command {
    Command::CreatePerson { id: maybe(id), unit: maybe(unit), job_title: None, fields }
}

pub(crate) fn group(id: &str) -> Command {
    Command::CreateGroup { id: maybe(id), unit: None, fields: Fields::named(id) }
}

pub(crate) fn set(key: &str, field: Field, input: Input) -> Command {
    let NodeRef { node_type, id } = node(key);
    Command::update(node_type, id, Fields::default().with(field, input))
}

pub(crate) fn disable(key: &str) -> Command {
    set(key, Field::Disabled, Input::Flag(true))
}

pub(crate) fn enable(key: &str) -> Command {
    set(key, Field::Disabled, Input::Flag(false))
}

pub(crate) fn login(person: &str, login: &str) -> Command {
    set(&format!("person:{person}"), Field::Login, text(login))
}

pub(crate) fn email(person: &str, address: &str) -> Command {
    set(&format!("person:{person}"), Field::Email, text(address))
}

pub(crate) fn remove_person(id: &str) -> Command {
    Command::RemovePerson { id: id.into() }
}

pub(crate) fn offboard(id: &str, successor: &str) -> Command {
    Command::OffboardPerson { id: id.into(), successor: maybe(successor) }
}

pub(crate) fn merge_people(from: &str, into: &str) -> Command {
    Command::MergePeople { from: from.into(), into: into.into() }
}

pub(crate) fn merge_units(from: &str, into: &str) -> Command {
    Command::MergeUnits { from: from.into(), into: into.into() }
}

pub(crate) fn role(id: &str) -> Command {
    let fields = Fields::named(id).with(Field::Kind, Input::GroupKind(GroupKind::Role));
    Command::CreateGroup { id: maybe(id), unit: None, fields }
}

pub(crate) fn move_unit(id: &str, parent: &str) -> Command {
    Command::MoveUnit { id: id.into(), parent: maybe(parent) }
}

pub(crate) fn join(unit: &str, people: &str) -> Command {
    Command::AddMembers { unit: unit.into(), people: words(people), job_title: None, chief: None }
}

pub(crate) fn head(unit: &str, people: &str) -> Command {
    Command::AddMembers { unit: unit.into(), people: words(people), job_title: None, chief: Some(true) }
}

pub(crate) fn list(group: &str, keys: &str) -> Command {
    Command::AddToGroup { group: group.into(), entries: nodes(keys) }
}

pub(crate) fn unlist(group: &str, keys: &str) -> Command {
    Command::RemoveFromGroup { group: group.into(), entries: nodes(keys) }
}

pub(crate) fn report_to(person: &str, superiors: &str) -> Command {
    let relations = Relations { superiors: Some(words(superiors)), ..Relations::default() };
    Command::SetRelations { person: person.into(), relations }
}

pub(crate) fn grant(to: &str, resource: &str, actions: &str, inherit: bool) -> Command {
    let (namespace, resource_type) = ("app".into(), ResourceType::Data);
    Command::Grant {
        to: node(to),
        namespace,
        resource: resource.into(),
        resource_type,
        actions: words(actions),
        inherit,
    }
}

/// A grant that gives neither `inherit` nor a type.
pub(crate) fn extend_grant(to: &str, resource: &str, actions: &str) -> Command {
    let (to, namespace, resource, actions) = (node(to), "app".into(), resource.into(), words(actions));
    Command::ExtendGrant { to, namespace, resource, resource_type: None, actions, inherit: None }
}

pub(crate) fn revoke(from: &str, resource: &str, actions: &str) -> Command {
    let actions = maybe(actions).as_deref().map(words);
    Command::Revoke { from: node(from), namespace: "app".into(), resource: resource.into(), actions }
}

pub(crate) fn rule(step: &str, covers: &str, reviewer: ReviewerSource<String>) -> RuleInput {
    RuleInput { step: maybe(step), covers: nodes(covers), reviewers: vec![reviewer] }
}

pub(crate) fn table(rules: Vec<RuleInput>) -> Command {
    Command::SetReviewerTable { id: "t".into(), name: "Table".into(), rules }
}

/// The value, once `change` has set some of its fields.
pub(crate) fn with<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}
