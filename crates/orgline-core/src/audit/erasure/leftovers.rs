//! Others' texts that mention the erased. Those are not theirs, so they stay, and whoever erases should know.

use super::mentions::{Mentions, Setting};
use crate::{NodeNo, NodeType, Value, View, Warnings, fields::Privacy, projection::RECORDS};

fn texts(value: &Value) -> Vec<&str> {
    match value {
        Value::Json(json) => vec![json],
        Value::Translations(all) => {
            all.iter().flat_map(|it| [&it.name, &it.description]).flatten().map(String::as_str).collect()
        }
        other => other.texts().into_vec(),
    }
}

/// `records` is in order.
pub(super) fn warn(view: &View, records: &[NodeNo], mentions: &Mentions, warnings: &mut Warnings) {
    if records.is_empty() {
        return;
    }
    let is_mention = |text: &str| mentions.are_in(text, Setting::Anywhere);
    let mut warn = |what: String, is_present: bool| {
        let fate =
            if is_present { "mentions them, and stays" } else { "once mentioned them, which stays in the history" };
        warnings.add("STILL_MENTIONED", format!("{what} {fate}"));
    };
    let nodes = NodeType::ALL.into_iter().flat_map(|node_type| view.nodes_ever(node_type));
    for node in nodes.filter(|node| records.binary_search(node).is_err()) {
        let present = view.profile(node);
        for profile in
            view.timeline(&RECORDS, &node, &(0..view.stamp + 1)).into_iter().filter_map(|(_, held)| held.profile)
        {
            // A namesake's own name is no mention.
            let others = profile
                .fields()
                .iter()
                .filter(|(field, _)| !node.is_person() || field.spec().privacy != Privacy::Identifying);
            for (field, value) in others.filter(|(_, value)| texts(value).into_iter().any(is_mention)) {
                let is_present = present.as_ref().is_some_and(|present| present.get(field) == Some(value));
                warn(format!("the {} of {}", field.name(), view.label(node)), is_present);
            }
        }
    }
    for table in view.reviewer_tables().into_iter().filter(|table| is_mention(&table.name)) {
        warn(format!("the name of reviewer table {}", table.id), true);
    }
    for site in view.sites().into_iter().filter(|site| is_mention(&site.title) || is_mention(&site.url)) {
        warn(format!("site {}", site.id), true);
    }
}
