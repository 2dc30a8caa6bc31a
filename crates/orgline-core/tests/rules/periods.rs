//! Who held some access or membership at any revision of a period.

use crate::{model::*, properties::random_draft, support::*};
use fastrand::Rng;
use orgline_core::*;
use std::collections::BTreeMap;

type Periods = BTreeMap<NodeNo, Vec<(Option<Revision>, Option<Revision>)>>;

fn tenures(world: &World, holding: &Holding, from: Revision, to: Revision) -> Result<Tenures, Refusal> {
    let view = world.view();
    let past = view.past()?;
    past.tenures(holding.clone(), past.interval(Moment::Revision(from), Some(Moment::Revision(to)))?)
}

fn periods(tenures: &Tenures) -> Periods {
    let ends = |tenure: &Tenure| tenure.periods.iter().map(|period| (period.started_by, period.ended_by)).collect();
    tenures.all().iter().map(|tenure| (tenure.person, ends(tenure))).collect()
}

fn access(resource: &str, action: Option<&str>) -> Holding {
    Holding::Access(AccessCheck::new("app", resource, action))
}

#[test]
fn access_counts_however_it_came_and_went() {
    let mut world = given([unit("co", ""), unit("fin", "co"), unit("team", "co"), role("approvers"), group("cover")]);
    for command in [
        person("ann", "team"),
        person("bob", "co"),
        grant("group:approvers", "payments:*", "approve", true),
        list("approvers", "unit:fin group:cover"),
        move_unit("team", "fin"),
        list("cover", "person:bob"),
        disable("person:ann"),
        enable("person:ann"),
        unlist("approvers", "group:cover"),
        grant("person:bob", "*", "*", true),
        remove_person("ann"),
    ] {
        world.run(command);
    }
    let found = tenures(&world, &access("payments:7", Some("approve")), 11, 16).unwrap();
    let lines = found.all().iter().flat_map(|tenure| {
        tenure.periods.iter().map(|period| {
            let (person, via) = (world.ids([tenure.person]), world.ids(found.via(tenure.person, period)));
            let times = (found.starts_at(period), found.ends_at(period));
            format!("{person} {:?} {:?} {times:?} {via}", period.started_by, period.ended_by)
        })
    });
    let expected = [
        "ann None Some(12) (110, Some(120)) team fin approvers",
        "ann Some(13) Some(16) (130, Some(160)) team fin approvers",
        "bob None Some(14) (110, Some(140)) cover approvers",
        "bob Some(15) None (150, None) bob",
    ];
    assert_eq!(Vec::from_iter(lines), expected);
    assert_eq!(Vec::from_iter(found.all().iter().map(|tenure| found.last_view(tenure).revision())), [15, 16]);
}

#[test]
fn a_period_that_makes_no_sense_is_refused() {
    let world = given([unit("co", ""), person("ann", "co")]);
    let refusal = |holding, from, to| tenures(&world, &holding, from, to).unwrap_err().code;
    assert_eq!(refusal(access("a", None), 2, 1), Code::Invalid);
    assert_eq!(refusal(access("a", None), 1, 3), Code::NotFound);
    assert_eq!(refusal(Holding::Membership(node("person:ann")), 1, 2), Code::Invalid);
    assert_eq!(refusal(Holding::Membership(node("unit:none")), 1, 2), Code::NotFound);

    let view = world.view();
    let interval = |from, to| view.past().unwrap().interval(Moment::Time(from), Some(Moment::Time(to)));
    assert!(interval(1, 9).unwrap_err().message.contains("is before the first commit"));
    assert_eq!(interval(15, 12).unwrap_err().code, Code::Invalid);
    assert_eq!(interval(1, 15).unwrap().warnings[0].code, "BEFORE_HISTORY");
    assert_eq!(interval(10, 15).unwrap().warnings, []);
}

/// `past` has every answer at each revision.
fn assert_equals_asking(world: &World, past: &[Answers], rng: &mut Rng) -> usize {
    let checks = RESOURCES.into_iter().flat_map(|code| [None, Some("read")].map(|action| (code, action)));
    let checks = checks.map(|(code, action)| (access(code, action), format!("who can {action:?} {code}")));
    let nodes = ["unit", "group"].into_iter().flat_map(|kind| ["0", "1", "2", "ab"].map(|id| format!("{kind}:{id}")));
    let nodes = nodes.filter(|key| world.view().past().unwrap().resolve(&node(key)).is_ok());
    let mut ended = 0;
    for (holding, question) in
        checks.chain(nodes.map(|key| (Holding::Membership(node(&key)), format!("{key} deep members false"))))
    {
        let (one, other) = (rng.usize(..past.len()), rng.usize(..past.len()));
        for (from, to) in [(0, past.len() - 1), (one.min(other), one.max(other)), (one, one)] {
            let mut expected = Periods::new();
            for revision in from as Revision..=to as Revision {
                let view = world.store.view(revision).unwrap();
                let keys = past[revision as usize].get(&question).map_or("", String::as_str).split_whitespace();
                let holders: Vec<NodeNo> = keys.map(|key| view.resolve(&node(key)).unwrap()).collect();
                for person in &holders {
                    expected.entry(*person).or_default();
                }
                for (person, periods) in &mut expected {
                    match (periods.last_mut().filter(|(_, end)| end.is_none()), holders.contains(person)) {
                        (None, true) => periods.push(((revision > from as Revision).then_some(revision), None)),
                        (Some((_, end)), false) => *end = Some(revision),
                        _ => {}
                    }
                }
            }
            let found = tenures(world, &holding, from as Revision, to as Revision).unwrap();
            assert_eq!(periods(&found), expected, "{question} from {from} to {to}");
            for (person, period) in
                found.all().iter().flat_map(|it| it.periods.iter().map(|period| (it.person, period)))
            {
                let (view, via) = (found.first_view(period), found.via(person, period));
                let is_link = |step: &NodeNo| *step == person || view.is_in(person, *step);
                assert!(!via.is_empty() && via.iter().all(is_link), "{question}: {via:?}");
                ended += usize::from(period.started_by.is_some() && period.ended_by.is_some());
            }
        }
    }
    ended
}

#[test]
fn periods_equal_asking_the_model_at_every_revision() {
    let mut ended = 0;
    for (_, mut rng) in seeds(4) {
        let (mut world, mut model) = (given([]), Model::default());
        let mut past = vec![model.answers()];
        for _ in 0..800 {
            let command = random_command(&mut rng);
            let Some(next) = model.after(&command) else { continue };
            model = next;
            if !world.run(command).is_empty() {
                past.push(model.answers());
            }
        }
        ended += assert_equals_asking(&world, &past, &mut rng);
    }
    assert!(ended > 250, "only {ended} periods began and ended");
}

#[test]
fn periods_equal_asking_at_every_revision_of_batches_and_reverts() {
    for (_, mut rng) in seeds(3) {
        let mut world = given([]);
        for _ in 0..300 {
            world.commit(random_draft(&world, &mut rng));
            drop(world.revert(world.store.head().saturating_sub(rng.u64(..20)).max(1)));
        }
        let past: Vec<_> = (0..=world.store.head()).map(|at| answers_of(&world.store.view(at).unwrap())).collect();
        assert!(assert_equals_asking(&world, &past, &mut rng) > 0);
    }
}

#[test]
fn a_set_with_more_stays_than_are_read_at_once_loses_none() {
    let mut world = given([unit("co", ""), group("all")]);
    let ids: Vec<String> = (0..200).map(|n| format!("p{n}")).collect();
    world.apply(&Vec::from_iter(ids.iter().map(|id| person(id, "co")))).unwrap();
    let keys = ids.iter().map(|id| format!("person:{id} ")).collect::<String>();
    for _ in 0..3 {
        world.run(list("all", &keys));
        world.run(unlist("all", &keys));
    }
    let found = periods(&tenures(&world, &Holding::Membership(node("group:all")), 0, 9).unwrap());
    assert_eq!(Vec::from_iter(found.into_values()), vec![[4, 6, 8].map(|at| (Some(at), Some(at + 1))); 200]);
}
