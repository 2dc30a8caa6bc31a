//! DingTalk's people, from what the lists of their departments and the call for each of them say.
//!
//! A person's positions give the primary department and the title in each. Without them the first department is
//! primary, and the one title holds in all. DingTalk omits an empty field just as it omits one that the app may not
//! read, so a field that anyone shows is cleared in those who lack it. Someone whose own call is refused keeps their
//! manager, roles and positions.

use super::is_department;
use crate::sources::{
    contacts::{self, Member, Post, Role},
    json,
};
use orgline_core::{Field, Input};
use serde_json::Value;

/// A member while the replies about them come in.
pub(super) struct Person {
    member: Member,
    /// Whether a reply gave their main department and titles.
    has_positions: bool,
    hides_mobile: bool,
}

/// The text fields, each with its key in a reply.
fn text_fields(email: &'static str) -> [(&'static str, Field); 6] {
    [
        (email, Field::Email),
        ("mobile", Field::Mobile),
        ("telephone", Field::Phone),
        ("work_place", Field::Location),
        ("avatar", Field::Avatar),
        ("job_number", Field::Attribute("jobNumber".into())),
    ]
}

impl Person {
    /// From the first reply about them.
    pub(super) fn new(id: &str, user: &Value) -> Person {
        let mut record = contacts::record("user", id, id);
        if let Some(name) = json::id(&user["name"]) {
            record.set_text(Field::Name, &name);
        }
        let departments = json::ids(&user["dept_id_list"]).unwrap_or_default();
        let posts: Vec<Post> = departments.into_iter().filter(|id| is_department(id)).map(Post::at).collect();
        let has_main_post = !posts.is_empty();
        let member =
            Member { record, posts, has_main_post, title: None, managers: None, roles: None, lacks_details: true };
        let mut person = Person { member, has_positions: false, hides_mobile: false };
        person.add_texts(user);
        person
    }

    /// In a list, `leader` and `dept_order` are about the department that was asked for.
    pub(super) fn add_post(&mut self, department: &str, user: &Value) {
        let post = Post {
            chief: json::flag(&user["leader"]),
            order: json::integer(&user["dept_order"]).map(i64::saturating_neg),
            ..Post::at(department.to_owned())
        };
        match self.member.posts.iter_mut().find(|held| held.department == department) {
            Some(held) => *held = post,
            None => self.member.posts.push(post),
        }
    }

    /// Only a call for the one person gives their manager, and whether they are disabled. `active` does not say that.
    pub(super) fn add_details(&mut self, user: &Value) {
        self.member.lacks_details = false;
        self.add_texts(user);
        let member = &mut self.member;
        member.managers = Some(json::id(&user["manager_userid"]).into_iter().collect());
        let role = |role: &Value| Some(Role { id: json::id(&role["id"])?, name: json::id(&role["name"]) });
        member.roles = user["role_list"].as_array().map(|roles| roles.iter().filter_map(role).collect());
        if let Some(disabled) = json::flag(&user["disable_status"]) {
            member.record.set(Field::Disabled, Input::Flag(disabled));
        }
        for post in &mut member.posts {
            // These arrays are in no fixed order, so each item is found by its department.
            let item = |key: &str| {
                user[key].as_array()?.iter().find(|item| json::id(&item["dept_id"]).as_ref() == Some(&post.department))
            };
            let order = || json::integer(&item("dept_order_list")?["order"]).map(i64::saturating_neg);
            post.chief = post.chief.or_else(|| json::flag(&item("leader_in_dept")?["leader"]));
            post.order = post.order.or_else(order);
            post.title = item("dept_position_list").and_then(|position| json::id(&position["title"]));
        }
        if let Some(positions) = user["dept_position_list"].as_array().filter(|positions| !positions.is_empty()) {
            self.has_positions = true;
            self.put_main_post_first(positions);
        }
    }

    /// Takes the texts that no earlier reply gave.
    fn add_texts(&mut self, user: &Value) {
        let has_only_org_email = json::id(&user["org_email"]).is_some() && json::id(&user["email"]).is_none();
        let record = &mut self.member.record;
        for (key, field) in text_fields(if has_only_org_email { "org_email" } else { "email" }) {
            if record.get(&field).is_none() {
                contacts::copy_texts(record, user, [(key, field)]);
            }
        }
        self.member.title = self.member.title.take().or_else(|| json::text(&user["title"]));
        self.hides_mobile |= json::flag(&user["hide_mobile"]) == Some(true);
    }

    fn put_main_post_first(&mut self, positions: &[Value]) {
        let marked = positions.iter().filter(|position| json::flag(&position["is_main"]) == Some(true));
        let Some(main) = marked.filter_map(|position| json::id(&position["dept_id"])).find(|id| is_department(id))
        else {
            return;
        };
        let place = self.member.posts.iter().position(|post| post.department == main);
        self.member.has_main_post = place.is_some();
        if let Some(place) = place {
            self.member.posts[..=place].rotate_right(1);
        }
    }

    /// Leaves the main department, the order in it and the titles as an earlier sync stored them.
    fn forget_positions(&mut self) {
        self.member.has_main_post = false;
        self.member.title = None;
        self.member.posts.iter_mut().for_each(|post| post.order = None);
    }
}

/// The members, with what only the whole pull can tell.
pub(super) fn members(mut people: Vec<Person>) -> Vec<Member> {
    clear_omitted_texts(&mut people);
    // A list's first department and single title would undo the positions of someone whose details were refused.
    let has_any_details = people.iter().any(|person| !person.member.lacks_details);
    if !has_any_details || people.iter().any(|person| person.has_positions) {
        people.iter_mut().filter(|person| person.member.lacks_details).for_each(Person::forget_positions);
    }
    people.into_iter().map(|person| person.member).collect()
}

/// DingTalk omits an empty field just as it omits one that the app may not read. A permission holds for everybody, so
/// a field that anyone shows is empty in the others.
fn clear_omitted_texts(people: &mut [Person]) {
    for (_, field) in text_fields("email") {
        if people.iter().all(|person| person.member.record.get(&field).is_none()) {
            continue;
        }
        for person in people.iter_mut() {
            let may_be_withheld = person.member.lacks_details || (field == Field::Mobile && person.hides_mobile);
            if !may_be_withheld && person.member.record.get(&field).is_none() {
                contacts::give_text(&mut person.member.record, field.clone(), "");
            }
        }
    }
    if people.iter().any(|person| person.member.title.is_some() || person.member.posts.iter().any(Post::has_title)) {
        for person in people.iter_mut().filter(|person| !person.member.lacks_details) {
            person.member.title.get_or_insert_default();
        }
    }
}
