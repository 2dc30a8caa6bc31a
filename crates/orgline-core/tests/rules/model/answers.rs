//! The same questions, put to the model and to a view.

use super::{
    random::{ADDRESSES, LOGINS},
    *,
};
use orgline_core::{Cursor, Filter, LinkRef, Listing, NodeNo, NodeType, Paging, Refusal, ReviewerSource, Rules, View};

/// Each question with its answer, as text.
pub(crate) type Answers = BTreeMap<String, String>;

const ACTIONS: [Option<&str>; 2] = [None, Some("read")];
const TEXTS: [Field; 5] = [Field::Name, Field::Code, Field::ExternalId, Field::Login, Field::Email];
const REFERENCES: [Field; 2] = [Field::Owner, Field::StandIn];

/// In no order of its own, and with `*` standing for all actions.
fn spell_grant(resource: &str, resource_type: ResourceType, inherit: bool, actions: &[impl AsRef<str>]) -> String {
    let allows = |action| actions.iter().any(|held| [action, "*"].contains(&held.as_ref()));
    format!("{resource} {resource_type:?} {inherit} {:?}", ["read", "write", "*"].map(allows))
}

fn sorted(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut texts: Vec<String> = texts.collect();
    texts.sort();
    texts
}

impl Model {
    /// The nodes that pass, by order and then by creation.
    pub(super) fn select(&self, prefix: &str, passes: impl Fn(&str) -> bool) -> Vec<String> {
        let order =
            |key: &String| if let Some(Input::Number(n)) = self.field(key, Field::Order) { *n } else { f64::MAX };
        let mut keys: Vec<String> = self.nodes.iter().map(|node| node.key.clone()).collect();
        keys.retain(|key| key.starts_with(prefix) && passes(key));
        keys.sort_by(|a, b| order(a).total_cmp(&order(b)));
        keys
    }

    fn children(&self, unit: &str) -> Vec<String> {
        self.select("unit:", |key| self.node(key).unwrap().parent.as_deref() == Some(unit))
    }

    fn descendants(&self, unit: &str) -> Vec<String> {
        self.children(unit)
            .into_iter()
            .flat_map(|child| [vec![child.clone()], self.descendants(&child)].concat())
            .collect()
    }

    fn line(&self, person: &str) -> Vec<String> {
        reachable(person, |key| seconds(&self.superiors, key).take(1).collect())
    }

    pub(super) fn manager(&self, person: &str) -> Option<String> {
        self.line(person).into_iter().find(|key| self.enabled(key))
    }

    fn reports(&self, person: &str) -> Vec<String> {
        self.select("person:", |key| self.enabled(key) && self.manager(key).as_deref() == Some(person))
    }

    /// The enabled people who have a superior, or someone enabled below them.
    pub(crate) fn in_reporting_lines(&self) -> Vec<String> {
        let leads = |key: &str| firsts(&self.superiors, key).any(|below| self.enabled(&below));
        let is_in = |key: &str| !self.line(key).is_empty() || leads(key) || !self.reports(key).is_empty();
        self.select("person:", |key| self.enabled(key) && is_in(key))
    }

    fn chiefs(&self, unit: &str) -> Vec<String> {
        self.select("person:", |key| {
            self.seats.iter().any(|seat| seat.chief && seat.unit == unit && seat.person == key)
        })
    }

    pub(super) fn can(&self, person: &str, resource: &str, action: Option<&str>) -> bool {
        let reaches = |grant: &Grant| {
            let direct = grant.holder == person || self.directly_in(person).contains(&grant.holder);
            direct
                || (self.flat(person).contains(&grant.holder) && (grant.inherit || grant.holder.starts_with("group:")))
        };
        let covers =
            |code: &str| code.strip_suffix('*').map_or(code == resource, |prefix| resource.starts_with(prefix));
        let allows =
            |held: &[String]| action.is_none_or(|action| held.iter().any(|held| held == action || held == "*"));
        self.enabled(person) && self.grants.iter().any(|g| covers(&g.resource) && allows(&g.actions) && reaches(g))
    }

    fn review(&self, person: &str, rules: &[RuleInput], step: Option<&str>) -> String {
        let upwards = |seat: &Seat| [vec![seat.unit.clone()], self.ancestors(&seat.unit)].concat();
        let seats = || self.seats.iter().filter(|seat| seat.person == person);
        let primary_line: Vec<String> = seats().filter(|seat| seat.primary).flat_map(upwards).collect();
        let rank = |key: &String| {
            let steps = |line: &[String]| line.iter().position(|unit| unit == key);
            ((key == person).then_some((1, 0)))
                .or((key.starts_with("group:") && self.flat(person).contains(key)).then_some((2, 0)))
                .or(steps(&primary_line).map(|steps| (3, steps)))
                .or(seats().filter_map(|seat| steps(&upwards(seat))).min().map(|steps| (4, steps)))
        };
        let may = |key: &String| self.enabled(key) && key != person;
        let named = |source: &ReviewerSource<String>| match source {
            ReviewerSource::Person(id) => vec![format!("person:{id}")],
            ReviewerSource::Group(id) => self.select("person:", |key| self.flat(key).contains(&format!("group:{id}"))),
            ReviewerSource::Superior(n) => self.line(person).into_iter().skip(*n as usize - 1).take(1).collect(),
            ReviewerSource::Manager(n) => {
                self.line(person).into_iter().filter(may).skip(*n as usize - 1).take(1).collect()
            }
            ReviewerSource::Chief(n) => {
                let chiefs = primary_line.iter().map(|unit| self.chiefs(unit));
                chiefs.filter(|chiefs| chiefs.iter().any(may)).nth(*n as usize - 1).unwrap_or_default()
            }
            other => panic!("the model lacks {other:?}"),
        };
        let mut tiers = BTreeMap::<_, Vec<String>>::new();
        for rule in rules.iter().filter(|rule| rule.step.is_none() || rule.step.as_deref() == step) {
            let Some(best) = rule.covers.iter().filter_map(|node| rank(&node.to_string())).min() else { continue };
            let tier = tiers.entry((best, rule.step.is_none())).or_default();
            for reviewer in rule.reviewers.iter().flat_map(named).filter(may) {
                let stand_in = match self.field(&reviewer, Field::StandIn) {
                    Some(Input::Person(id)) => Some(format!("person:{id}")).filter(may),
                    _ => None,
                };
                tier.extend(Some(stand_in.unwrap_or(reviewer)).filter(|key| !tier.contains(key)));
            }
        }
        match tiers.values().find(|tier| !tier.is_empty()) {
            Some(tier) => format!("Found {}", tier.join(" ")),
            None => (if tiers.is_empty() { "NoRule " } else { "NobodyEligible " }).to_owned(),
        }
    }

    pub(crate) fn answers(&self) -> Answers {
        let mut answers = Answers::new();
        for Node { key, parent, fields } in &self.nodes {
            let mut put =
                |question: &str, answer: Vec<String>| answers.insert(format!("{key} {question}"), answer.join(" "));
            let text = |field| if let Some(Input::Text(text)) = fields.get(&field) { text.clone() } else { "-".into() };
            put("fields", TEXTS.map(text).to_vec());
            let person = |field| {
                if let Some(Input::Person(id)) = fields.get(&field) { format!("person:{id}") } else { "-".into() }
            };
            put("references", REFERENCES.map(person).to_vec());
            let grants = self.grants.iter().filter(|grant| grant.holder == *key);
            put("grants", sorted(grants.map(|g| spell_grant(&g.resource, g.resource_type, g.inherit, &g.actions))));
            put("parent", parent.iter().cloned().collect());
            let mut lists =
                vec![("groups", self.select("group:", |group| self.directly_in(key).iter().any(|k| k == group)))];
            if key.starts_with("person:") {
                let seat = |s: &Seat| format!("{} {:?} {} {}", s.unit, s.title, s.primary, s.chief);
                put("memberships", self.seats.iter().filter(|seat| seat.person == *key).map(seat).collect());
                put("flat", self.select("", |other| self.flat(key).iter().any(|k| k == other)));
                put("superiors", seconds(&self.superiors, key).collect());
                put("line", self.line(key));
                put("manager", self.manager(key).into_iter().collect());
                put("reports", self.reports(key));
                let primary = self.seats.iter().find(|seat| seat.person == *key && seat.primary);
                put("job title", vec![format!("{:?}", primary.and_then(|seat| seat.title.as_ref()))]);
                put("colleagues", self.select("person:", |other| seconds(&self.colleagues, key).any(|k| k == other)));
                lists.push((
                    "subordinates",
                    self.select("person:", |other| seconds(&self.superiors, other).any(|k| k == *key)),
                ));
                lists.push(("deep subordinates", self.select("person:", |other| self.above(other).contains(key))));
                for ((id, rules), step) in self.tables.iter().flat_map(|table| STEPS.map(|step| (table, step))) {
                    put(&format!("review {id} {step:?}"), vec![self.review(key, rules, step)]);
                }
            } else {
                lists.push(("members", self.select("person:", |person| self.directly_in(person).contains(key))));
                lists.push(("deep members", self.select("person:", |person| self.flat(person).contains(key))));
            }
            if key.starts_with("unit:") {
                put("ancestors", self.ancestors(key).into_iter().rev().collect());
                put("chiefs", self.chiefs(key));
                lists.extend([("children", self.children(key)), ("descendants", self.descendants(key))]);
            } else if key.starts_with("group:") {
                lists.push(("entries", self.select("", |entry| seconds(&self.entries, key).any(|k| k == entry))));
            }
            for (question, all) in lists {
                put(&format!("{question} false"), all.iter().filter(|key| self.enabled(key)).cloned().collect());
                put(&format!("{question} true"), all);
            }
        }
        for (resource, action) in RESOURCES.into_iter().flat_map(|resource| ACTIONS.map(|action| (resource, action))) {
            let allowed = self.select("person:", |person| self.can(person, resource, action));
            answers.insert(format!("who can {action:?} {resource}"), allowed.join(" "));
        }
        answers.extend(LOGINS.map(|login| (format!("login {login}"), self.by_login(login))));
        answers.extend(ADDRESSES.map(|address| (format!("address {address}"), self.by_email(address))));
        let tops: Vec<String> =
            self.in_reporting_lines().into_iter().filter(|key| self.manager(key).is_none()).collect();
        answers.insert("top managers".into(), tops.join(" "));
        answers.insert("merges".into(), self.merges.to_string());
        let ends = self.ends.iter().map(|((owner, to), until)| format!("{until} {owner} {to}"));
        answers.insert("ends".into(), sorted(ends).join(", "));
        answers
    }
}

/// A list by small pages, which must agree with its total, with reading it whole and with paging backward.
fn paged(listing: &Listing) -> Vec<NodeNo> {
    let (mut nodes, mut after) = (Vec::new(), None::<Cursor>);
    loop {
        let page = listing.page(&Paging::of(2).after(after)).unwrap();
        nodes.extend(page.items.iter().map(|(node, _)| *node));
        after = page.items.last().map(|(_, cursor)| cursor.clone());
        if !page.has_next {
            assert_eq!(listing.to_vec(), nodes);
            assert_eq!(listing.total(), nodes.len());
            let mut before = None;
            for expected in nodes.rchunks(2) {
                let page = listing.page(&Paging::last(2).before(before)).unwrap();
                assert!(page.items.iter().map(|(node, _)| node).eq(expected));
                assert_eq!(page.has_previous, expected[0] != nodes[0]);
                before = Some(page.items[0].1.clone());
            }
            return nodes;
        }
    }
}

fn ends_of(view: &View) -> Vec<String> {
    let expiries: Vec<_> = view.expiries(Time::MIN).collect();
    assert!(expiries.is_sorted_by_key(|expiry| expiry.until) && expiries.len() == view.expiry_count());
    sorted(expiries.iter().map(|expiry| {
        assert_eq!(view.until(&expiry.link), Some(expiry.until));
        let to = match &expiry.link {
            LinkRef::Grant { resource, .. } => resource.to_string(),
            link => link.container().map_or("standIn".into(), |container| view.key(container)),
        };
        format!("{} {} {to}", expiry.until, view.key(expiry.link.node()))
    }))
}

pub(crate) fn answers_of(view: &View) -> Answers {
    let mut answers = Answers::new();
    let keys = |nodes: Vec<NodeNo>| nodes.into_iter().map(|node| view.key(node)).collect::<Vec<_>>().join(" ");
    let every = |node_type| view.list(node_type, &Filter::everything(), None).to_vec();
    answers.insert("ends".into(), ends_of(view).join(", "));
    for node in NodeType::ALL.into_iter().flat_map(every) {
        let mut put = |question: &str, answer: String| answers.insert(format!("{} {question}", view.key(node)), answer);
        let profile = view.profile(node).unwrap();
        assert_eq!(view.find(node.node_type(), profile.id()), Some(node));
        put("fields", TEXTS.map(|field| profile.text(&field).unwrap_or("-")).join(" "));
        put(
            "references",
            REFERENCES.map(|field| profile.node(&field).map_or("-".into(), |node| view.key(node))).join(" "),
        );
        let grants = view.grants(node, None).into_iter();
        put(
            "grants",
            sorted(grants.map(|g| spell_grant(&g.resource, g.resource_type, g.inherit, &g.actions))).join(" "),
        );
        put("parent", keys(view.parent(node).into_iter().collect()));
        let mut lists = |question: &str, listing: &dyn Fn(bool) -> Listing| {
            for include_disabled in [false, true] {
                put(&format!("{question} {include_disabled}"), keys(paged(&listing(include_disabled))));
            }
        };
        lists("groups", &|_| Listing::of(view.clone(), view.groups_of(node)));
        for (deep, prefix) in [(false, ""), (true, "deep ")] {
            if node.node_type() == NodeType::Person {
                lists(&format!("{prefix}subordinates"), &|all| view.subordinates(node, deep, all));
            } else {
                lists(&format!("{prefix}members"), &|all| view.members(node, deep, all));
                assert_eq!(view.member_count(node, deep), view.members(node, deep, false).total());
            }
        }
        match node.node_type() {
            NodeType::Group => lists("entries", &|all| view.entries(node, all)),
            NodeType::Unit => {
                lists("children", &|all| view.children(node, all));
                lists("descendants", &|all| view.descendants(node, all));
                put("ancestors", keys(view.ancestors(node)));
                put("chiefs", keys(view.chiefs(node)));
                assert!(view.children_named(view.parent(node), profile.name()).contains(&node));
            }
            NodeType::Person => {
                let seats = view.memberships(node).into_iter();
                let seats = seats.map(|s| format!("{} {:?} {} {}", view.key(s.unit), s.job_title, s.primary, s.chief));
                put("memberships", seats.collect::<Vec<_>>().join(" "));
                put("flat", keys(view.flat_groups(node)));
                put("superiors", keys(view.superiors(node)));
                put("line", keys(view.reporting_line(node)));
                put("manager", keys(view.manager(node).into_iter().collect()));
                put("reports", keys(paged(&view.reports(node, None))));
                put("job title", format!("{:?}", view.job_title(node)));
                put("colleagues", keys(view.colleagues(node)));
                for (table, step) in view.reviewer_tables().iter().flat_map(|table| STEPS.map(|step| (table, step))) {
                    let review = view.review(node, Rules::Table(&table.id), step, false).unwrap();
                    let reviewers = keys(review.reviewers.iter().map(|reviewer| reviewer.person).collect());
                    put(&format!("review {} {step:?}", table.id), format!("{:?} {reviewers}", review.outcome));
                }
            }
        }
    }
    for (resource, action) in RESOURCES.into_iter().flat_map(|resource| ACTIONS.map(|action| (resource, action))) {
        let mut allowed = every(NodeType::Person);
        allowed.retain(|&person| view.can(person, "app", resource, action));
        assert_eq!(view.people_who_can("app", resource, action).to_vec(), allowed);
        answers.insert(format!("who can {action:?} {resource}"), keys(allowed));
    }
    let found = |found: Result<Option<NodeNo>, Refusal>| {
        found.map_or_else(|refusal| format!("{:?}", refusal.code), |person| keys(person.into_iter().collect()))
    };
    answers.extend(LOGINS.map(|login| (format!("login {login}"), found(view.find_by_login(login)))));
    answers.extend(ADDRESSES.map(|address| (format!("address {address}"), found(view.find_by_email(address)))));
    answers.insert("top managers".into(), keys(paged(&view.top_managers())));
    assert!(view.merges().iter().all(|(merged, _)| !view.exists(*merged)), "a merged node is back");
    answers.insert("merges".into(), view.merges().len().to_string());
    answers
}
