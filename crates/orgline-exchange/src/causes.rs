//! Problems gathered by their cause, so that a fault in a thousand rows is one line.
//!
//! A link to a row that has a problem is no further problem. Skipping is advised only where no other flag helps, and it
//! loses at most one row in twenty, and one link in ten rows or just one.

use crate::{Problem, advice::Remedy, text::first_few};
use foldhash::{HashMap, HashSet};
use orgline_core::Code;
use serde::{Deserialize, Serialize};

const EXAMPLES: usize = 3;

/// The problems of one kind in one column.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cause {
    #[serde(with = "crate::report::code_name")]
    pub code: Code,
    /// How many problems it stands for.
    pub count: usize,
    /// One line: the first problem, where others are, and the flag that settles them if one does.
    pub summary: String,
}

/// A message without what differs from row to row: its quotes, its numbers, and the details after a colon.
fn pattern(message: &str) -> String {
    let unquoted = message.split('"').step_by(2).collect::<String>();
    unquoted.chars().take_while(|c| !":;".contains(*c)).filter(|c| !c.is_numeric()).collect()
}

/// The core does not quote the nodes that it names, so its loops and its taken values are each one kind.
fn kind_of(problem: &Problem) -> String {
    match problem.code {
        Code::Cycle | Code::AlreadyExists => String::new(),
        _ => pattern(&problem.message),
    }
}

/// The causes in the order of their first problems, and whether a remedy is known for any.
pub(crate) fn of(problems: &[Problem], remedies: &[Remedy]) -> (Vec<Cause>, bool) {
    let (mut groups, mut places) = (Vec::<Vec<&Problem>>::new(), HashMap::default());
    for problem in problems {
        let key = (problem.location.sheet(), problem.location.column(), problem.code.name(), kind_of(problem));
        let place = *places.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(problem);
    }
    let mut has_remedy = false;
    let cause = |group: Vec<&Problem>| {
        let first = group[0];
        let fits = |remedy: &&Remedy| {
            remedy.code == first.code
                && remedy.column.as_ref() == first.location.column()
                && first.message.contains(remedy.about)
        };
        let remedy = remedies.iter().find(fits).map(|remedy| format!("; {}", remedy.text));
        has_remedy |= remedy.is_some() || first.message.contains("pass --");
        let summary = format!("{first}{}{}", others(&group), remedy.unwrap_or_default());
        Cause { code: first.code, count: group.len(), summary }
    };
    (groups.into_iter().map(cause).collect(), has_remedy)
}

/// How many there are in all, with examples of other values before repeats of the first.
fn others(group: &[&Problem]) -> String {
    if group.len() == 1 {
        return String::new();
    }
    let value = |problem: &Problem| problem.message.split('"').nth(1).map(|text| format!(" with \"{text}\""));
    let mut seen: HashSet<_> = [value(group[0])].into_iter().collect();
    let (new, repeated): (Vec<&Problem>, Vec<&Problem>) =
        group[1..].iter().partition(|problem| seen.insert(value(problem)));
    let example = |problem: &Problem| format!("{}{}", problem.location.whole(), value(problem).unwrap_or_default());
    let examples = first_few([new, repeated].concat().into_iter().map(example), EXAMPLES);
    format!(" ({} times: also {examples})", group.len())
}
