//! How each kind of entry in a difference is printed.

use crate::{
    client::{Fields, joined, words},
    failure::Result,
    terminal::{Out, Tone},
};
use serde_json::Value;

pub(super) fn heading<'a>(out: &'a mut Out, tone: Tone, sign: &str, node: &Value) -> Result<&'a mut Out> {
    out.part(tone, format_args!("  {sign} {}", node.text("name")))?
        .part(Tone::Faint, format_args!(" [{}]", node.text("key")))
}

pub(super) fn print_move(out: &mut Out, moved: &Value) -> Result {
    let [from, to] = ["from", "to"].map(|end| moved[end]["name"].as_str().unwrap_or("the top"));
    heading(out, Tone::Changed, ">", &moved["node"])?.line(format_args!("  from {from} to {to}"))
}

pub(super) fn print_update(out: &mut Out, updated: &Value) -> Result {
    heading(out, Tone::Changed, "~", &updated["node"])?.end()?;
    updated.list("changes").iter().try_for_each(|change| {
        out.line(format_args!("      {}: {} → {}", change.text("field"), change["before"], change["after"]))
    })
}

pub(super) fn print_link(out: &mut Out, link: &Value) -> Result {
    for detail in link.list("details") {
        let (tone, sign, values) = match ["before", "after"].map(|side| detail[side].as_str()) {
            [Some(before), Some(after)] => (Tone::Changed, "~", format!("{before} → {after}")),
            [Some(before), None] => (Tone::Removed, "-", before.into()),
            [None, after] => (Tone::Added, "+", after.unwrap_or_default().into()),
        };
        match &detail["node"] {
            Value::Null => out.part(tone, format_args!("  {sign} "))?,
            node => heading(out, tone, sign, node)?.part(Tone::Plain, "  ")?,
        };
        out.line(format_args!("{}: {values}", detail.text("what")))?;
    }
    Ok(())
}

pub(super) fn print_impact(out: &mut Out, impact: &Value) -> Result {
    let names = |nodes: &[Value]| match nodes {
        [] => "nobody".into(),
        _ => joined(nodes, |node| node.text("name").into()),
    };
    heading(out, Tone::Plain, "*", &impact["person"])?.end()?;
    match impact["disabled"].as_bool() {
        Some(true) => out.part(Tone::Removed, "      disabled")?.end()?,
        Some(false) => out.part(Tone::Added, "      enabled")?.end()?,
        None => {}
    }
    if impact["manager"].is_object() {
        let [before, after] =
            ["before", "after"].map(|side| impact["manager"][side]["name"].as_str().unwrap_or("nobody"));
        out.part(Tone::Changed, "      manager ")?.line(format_args!("{before} → {after}"))?;
    }
    for (field, tone) in [("joined", Tone::Added), ("left", Tone::Removed)] {
        if let nodes @ [_, ..] = impact.list(field) {
            out.part(tone, format_args!("      {field} "))?.line(names(nodes))?;
        }
    }
    for (field, tone) in [("gained", Tone::Added), ("lost", Tone::Removed)] {
        for resource in impact.list(field) {
            out.part(tone, format_args!("      {field} "))?;
            out.part(Tone::Plain, format_args!("{} {}", resource.text("namespace"), resource.text("code")))?;
            match resource.list("actions") {
                [] => out.end()?,
                actions => out.line(format_args!(" ({})", words(actions)))?,
            }
        }
    }
    for change in impact.list("reviewers") {
        let step = change["step"].as_str().map(|step| format!(", step {step}")).unwrap_or_default();
        out.part(Tone::Changed, format_args!("      reviewers of {}{step}: ", change.text("table")))?;
        out.line(format_args!("{} → {}", names(change.list("before")), names(change.list("after"))))?;
    }
    Ok(())
}
