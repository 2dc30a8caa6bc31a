//! Each warning, and the nearest write that has none.

use crate::support::*;
use orgline_core::*;

/// The warnings of a write, after `setup`, as lines of code and message.
fn warnings(setup: &[Command], write: &[Command]) -> Vec<String> {
    let units = [unit("co", ""), unit("a", "co"), unit("b", "co"), unit("empty", "co")];
    let mut world = given(units.into_iter().chain([person("ann", "a"), person("bob", "b"), person("cy", "b")]));
    world.apply(setup).unwrap();
    let before = world.view();
    world.apply(write).unwrap();
    // The engine keeps only these commands.
    let commands = write.iter().filter(|command| Warnings::depend_on(command));
    let mut warnings = Warnings::default();
    warnings.add_for_write(&before, &world.view(), commands);
    warnings.finish().iter().map(|warning| format!("{} {}", warning.code, warning.message)).collect()
}

#[track_caller]
fn warns(setup: &[Command], write: Command, code: &str, words: &str) {
    let found = warnings(setup, &[write]);
    assert!(matches!(&found[..], [only] if only.starts_with(code) && only.contains(words)), "{found:?}");
}

#[track_caller]
fn is_quiet(setup: &[Command], write: Command) {
    assert_eq!(warnings(setup, &[write]), [""; 0]);
}

#[test]
fn an_id_that_differs_only_in_case() {
    warns(&[], person("Ann", ""), "SIMILAR_ID", "ann (ann) and Ann (Ann)");
    warns(&[unit("HR", "co")], unit("hr", "co"), "SIMILAR_ID", "unit HR (HR) and unit hr (hr)");
    is_quiet(&[], unit("Ann", "co"));
    is_quiet(&[remove_person("ann")], person("Ann", ""));
    is_quiet(&[person("Ann", "")], join("b", "Ann"));
}

#[test]
fn a_second_holder_of_an_address() {
    let first = || email("ann", "Desk@example.com");
    let second = || email("bob", "desk@EXAMPLE.com");
    warns(&[first()], second(), "SHARED_EMAIL", "ann (ann) and bob (bob) both have the address desk@example.com");
    warns(&[first(), disable("person:ann")], second(), "SHARED_EMAIL", "ann (ann) and bob (bob)");
    warns(&[first(), second(), disable("person:bob")], enable("person:bob"), "SHARED_EMAIL", "bob (bob)");
    assert_eq!(warnings(&[], &[first(), second()]).len(), 1);
    is_quiet(&[first()], email("bob", "desk@example.org"));
    is_quiet(&[first(), second()], join("a", "bob"));
    is_quiet(&[email("ann", "")], email("bob", ""));
    is_quiet(&[first()], merge_people("ann", "bob"));
}

#[test]
fn an_id_that_is_anothers_login() {
    warns(&[login("ann", "kim")], person("Kim", ""), "LOGIN_TAKEN", "the login of ann (ann)");
    warns(&[login("bob", "rob"), login("ann", "bob")], login("bob", ""), "LOGIN_TAKEN", "bob (bob) cannot sign in");
    is_quiet(&[login("ann", "kim"), disable("person:ann")], person("kim", ""));
    is_quiet(&[login("ann", "kim")], person_with("kim", "", Fields::named("Kim").with(Field::Login, text("kim2"))));
}

#[test]
fn a_merge_into_someone_disabled() {
    warns(&[disable("person:bob")], merge_people("ann", "bob"), "MERGED_INTO_DISABLED", "part of bob (bob)");
    warns(&[disable("unit:b")], merge_units("a", "b"), "MERGED_INTO_DISABLED", "part of unit b (b)");
    is_quiet(&[disable("person:ann")], merge_people("ann", "bob"));
    is_quiet(&[disable("person:ann"), disable("person:bob")], merge_people("ann", "bob"));
}

#[test]
fn a_merge_that_ends_a_login() {
    warns(
        &[login("ann", "kim"), login("bob", "rob")],
        merge_people("ann", "bob"),
        "LOGIN_LOST",
        "kim now finds nobody",
    );
    is_quiet(&[login("ann", "kim")], merge_people("ann", "bob"));
    is_quiet(&[login("ann", "kim"), login("bob", "rob"), disable("person:ann")], merge_people("ann", "bob"));
}

#[test]
fn a_merge_that_narrows_a_grant() {
    let grants = |of_a, of_b| [grant("unit:a", "wiki", "read", of_a), grant("unit:b", "wiki", "read", of_b)];
    warns(&grants(true, false), merge_units("a", "b"), "GRANT_NARROWED", "on wiki");
    warns(&grants(false, true), merge_units("a", "b"), "GRANT_NARROWED", "unit b (b)");
    is_quiet(&grants(false, false), merge_units("a", "b"));
    is_quiet(&grants(true, true), merge_units("a", "b"));
}

#[test]
fn reports_left_with_no_manager() {
    let line = [report_to("cy", "bob"), report_to("bob", "ann")];
    for leaving in [disable("person:ann"), remove_person("ann"), offboard("ann", "")] {
        warns(&line, leaving, "NO_MANAGER", "ann (ann) leaves bob (bob) with no manager");
    }
    warns(&line, remove_person("bob"), "NO_MANAGER", "leaves cy (cy)");
    let with_bob_disabled = [&line[..], &[disable("person:bob")]].concat();
    warns(&with_bob_disabled, disable("person:ann"), "NO_MANAGER", "leaves cy (cy)");
    warns(&with_bob_disabled, remove_person("bob"), "NO_MANAGER", "leaves cy (cy)");
    for passed_over in [disable("person:bob"), offboard("bob", ""), merge_people("bob", "ann")] {
        is_quiet(&line, passed_over);
    }
}

#[test]
fn a_successor_at_the_top_needs_no_manager() {
    is_quiet(&[report_to("cy", "ann"), report_to("bob", "ann")], offboard("ann", "bob"));
}

#[test]
fn a_dotted_line_that_becomes_the_line_manager() {
    let lines = [report_to("cy", "ann bob")];
    warns(&lines, remove_person("ann"), "DOTTED_LINE", "the line manager of cy (cy)");
    is_quiet(&lines, remove_person("bob"));
    is_quiet(&lines, offboard("ann", "bob"));
}

#[test]
fn a_unit_left_with_no_chief() {
    warns(&[head("b", "bob")], offboard("bob", ""), "NO_CHIEF", "leaves unit b (b)");
    warns(&[head("b", "bob cy"), disable("person:cy")], offboard("bob", ""), "NO_CHIEF", "leaves unit b (b)");
    is_quiet(&[head("b", "bob cy")], offboard("bob", ""));
    is_quiet(&[head("b", "bob")], offboard("bob", "ann"));
    let closing = [offboard("ann", ""), Command::RemoveUnit { id: "a".into(), recursive: false }];
    assert_eq!(warnings(&[head("a", "ann")], &closing), [""; 0]);
}

#[test]
fn a_rule_left_with_no_reviewer() {
    let by_bob = rule("", "unit:co", ReviewerSource::Person("bob".into()));
    let alone = [table(vec![rule("", "unit:a", ReviewerSource::Chief(1)), by_bob.clone()])];
    warns(&alone, offboard("bob", ""), "NO_REVIEWER", "rule 1 of the table t");
    is_quiet(&alone, offboard("bob", "cy"));
    is_quiet(&[table(vec![with(by_bob, |rule| rule.reviewers.push(ReviewerSource::Manager(1)))])], offboard("bob", ""));
}

#[test]
fn a_leaver_whom_a_source_still_lists() {
    let synced = [set("person:bob", Field::Source, text("hr"))];
    warns(&synced, offboard("bob", ""), "SYNCED", "the source hr");
    is_quiet(&synced, offboard("ann", ""));
}

#[test]
fn a_disabled_unit_that_is_still_in_use() {
    warns(&[], disable("unit:b"), "DISABLED_UNIT_IN_USE", "its members (2)");
    warns(&[grant("unit:empty", "wiki", "", true)], disable("unit:empty"), "DISABLED_UNIT_IN_USE", "its grants (1)");
    is_quiet(&[], disable("unit:empty"));
    is_quiet(&[disable("unit:b")], set("unit:b", Field::Name, text("B")));
}

#[test]
fn access_that_comes_back_with_a_person() {
    let after = |leaving| [group("g"), list("g", "person:ann"), grant("person:ann", "wiki", "", true), leaving];
    let back = "group g (g) and the grant on wiki in app";
    warns(&after(disable("person:ann")), enable("person:ann"), "ACCESS_RETURNS", back);
    is_quiet(&after(offboard("ann", "")), enable("person:ann"));
    assert_eq!(warnings(&after(offboard("ann", "")), &[enable("person:ann"), list("g", "person:ann")]), [""; 0]);
}

#[test]
fn a_star_that_is_taken_literally() {
    for resource in ["/api/*", "books*", "books:*:pages", "*:*"] {
        warns(&[], grant("unit:a", resource, "read", true), "LITERAL_STAR", &format!("the resource {resource};"));
    }
    warns(&[], extend_grant("unit:a", "wiki", "read:*"), "LITERAL_STAR", "the action read:*");
    let everywhere = with(extend_grant("unit:a", "wiki", ""), |command| {
        if let Command::ExtendGrant { namespace, .. } = command {
            *namespace = "*".into();
        }
    });
    warns(&[], everywhere, "LITERAL_STAR", "the namespace *");
    for resource in ["*", "books:*", "/api/"] {
        is_quiet(&[], extend_grant("unit:a", resource, "*"));
    }
}

#[test]
fn a_revoke_that_leaves_the_access() {
    let wide = [grant("person:ann", "books:*", "read", true)];
    warns(&wide, revoke("person:ann", "books:1", ""), "ACCESS_REMAINS", "by the grant on books:* to ann (ann)");
    warns(&wide, revoke("person:ann", "books:1", "read"), "ACCESS_REMAINS", "access to books:1");
    is_quiet(&wide, revoke("person:ann", "books:1", "write"));
    is_quiet(&wide, revoke("person:ann", "books:*", ""));
    is_quiet(&wide, revoke("person:ann", "wiki", ""));

    let twice = |inherit| [grant("person:ann", "wiki", "read write", true), grant("unit:co", "wiki", "read", inherit)];
    warns(&twice(true), revoke("person:ann", "wiki", "read"), "ACCESS_REMAINS", "unit co (co)");
    is_quiet(&twice(true), revoke("person:ann", "wiki", "write"));
    is_quiet(&twice(false), revoke("person:ann", "wiki", "read"));
}

#[test]
fn of_one_code_only_the_first_twenty_are_spelt_out() {
    let stars = (0..23).map(|n| extend_grant("unit:a", &format!("/{n}/*"), ""));
    let found = warnings(&[], &stars.chain([person("Ann", "")]).collect::<Vec<_>>());
    assert_eq!((found.len(), &*found[20]), (22, "LITERAL_STAR there are 3 more of this kind"));
    assert!(found[21].starts_with("SIMILAR_ID"), "{found:?}");
}

#[test]
fn a_write_that_is_checked_on_two_threads_warns_of_every_node_in_order() {
    let mut write: Vec<Command> = (0..12_000).map(|number| person(&format!("p{number}"), "")).collect();
    let sharing = [0, 3_000, 5_999, 6_000, 11_999].map(|number| format!("p{number}"));
    write.extend(sharing.iter().map(|id| email(id, "desk@example.com")));

    let found = warnings(&[email("ann", "desk@example.com")], &write);

    let shared = |id| format!("SHARED_EMAIL ann (ann) and {id} ({id}) both have the address desk@example.com");
    assert_eq!(found, sharing.map(shared));
}
