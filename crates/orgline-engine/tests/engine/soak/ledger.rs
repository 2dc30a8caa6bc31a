//! What the model makes of the log, and whether each caller was told the truth about it.

use super::{
    Counts,
    model::{Answers, Model, answers_of},
};
use orgline_core::{Code, Command};
use orgline_engine::{Head, Result, Session, Written};

pub(super) struct Write {
    /// Its reason, by which its commit is known, and its key if it has one.
    pub name: String,
    pub commands: Vec<Command>,
    pub has_key: bool,
    /// One for each time that it was sent.
    pub answers: Vec<Result<Written>>,
}

pub(super) fn is_failure(answer: &Result<Written>) -> bool {
    answer.as_ref().is_err_and(|refusal| matches!(refusal.code, Code::Unavailable | Code::OutcomeUnknown))
}

/// One revision.
struct State {
    head: Head,
    /// The name of the write that made it.
    made_by: Option<String>,
    model: Model,
    answers: Answers,
}

impl State {
    /// `None` if the write must be refused here.
    fn after(&self, write: &Write) -> Option<Model> {
        write.commands.iter().try_fold(self.model.clone(), |model, command| model.after(command))
    }
}

pub(super) struct Ledger {
    case: String,
    /// By revision.
    states: Vec<State>,
}

impl Ledger {
    pub(super) fn new(case: String) -> Ledger {
        let (model, answers) = (Model::default(), Model::default().answers());
        Ledger { case, states: vec![State { head: Head::default(), made_by: None, model, answers }] }
    }

    /// `shown` are heads that readers saw before the recovery, which must have outlasted it.
    pub(super) async fn check_burst(
        &mut self,
        gateways: &[Session],
        end: u64,
        writes: &[Write],
        shown: &[Head],
        counts: &mut Counts,
    ) {
        let start = self.states.len() - 1;
        for gateway in gateways {
            gateway.wait_for(end).await.unwrap();
        }
        for revision in start as u64 + 1..=end {
            self.follow(&gateways[revision as usize % gateways.len()], revision, writes, counts).await;
        }
        for head in shown {
            let kept = self.states.get(head.revision as usize).map(|state| state.head);
            assert_eq!(kept, Some(*head), "{}: readers saw a commit that was not durable", self.case);
        }
        for write in writes {
            self.check_write(write, start, counts);
        }
    }

    async fn follow(&mut self, gateway: &Session, revision: u64, writes: &[Write], counts: &mut Counts) {
        let (case, before) = (format!("{}, revision {revision}", self.case), &self.states[revision as usize - 1]);
        let mut commit = None;
        let is_read = async || gateway.commit(revision).await.map(|read| commit = read).is_ok();
        crate::support::eventually("the commit is read", is_read).await;
        let commit = commit.expect(&case);
        let made_by = commit.reason.as_deref().map(str::to_owned);
        let model = match writes.iter().find(|write| Some(&write.name) == made_by.as_ref()) {
            Some(write) => {
                counts.add("commits");
                assert_eq!(before.model.at(commit.time).answers(), before.answers, "{case}: an expiry came late");
                before.after(write).unwrap_or_else(|| panic!("{case}: the model refuses {:?}", write.commands))
            }
            None => {
                counts.add("commits of expiries");
                assert_eq!(&*commit.command, "expire", "{case}: no write of this burst made it");
                before.model.at(commit.effective_at)
            }
        };
        let answers = model.answers();
        assert_same(&answers_of(&commit.view), &answers, &case);
        self.states.push(State { head: Head { revision, hash: commit.hash }, made_by, model, answers });
    }

    /// `start` is the revision before its burst.
    fn check_write(&self, write: &Write, start: usize, counts: &mut Counts) {
        let case = format!("{}, write {}, {:?}, {:?}", self.case, write.name, write.commands, write.answers);
        let states = &self.states[start..];
        let made = states.iter().filter(|state| state.made_by.as_ref() == Some(&write.name));
        let made: Vec<Head> = made.map(|state| state.head).collect();
        assert!(made.len() <= 1, "it was applied twice: {case}");
        let mut may_be_stored = false;
        for answer in &write.answers {
            match answer {
                Ok(Written { commit: Some(commit), .. }) => {
                    assert_eq!(made, [Head { revision: commit.revision, hash: commit.hash }], "it was lost: {case}");
                    may_be_stored = true;
                }
                Ok(Written { revision, .. }) => {
                    counts.add("no-ops");
                    let state = self.states.get(*revision as usize).expect(&case);
                    assert_same(&state.after(write).expect(&case).answers(), &state.answers, &case);
                }
                Err(refusal) if refusal.code == Code::Unavailable => counts.add("answers UNAVAILABLE"),
                Err(refusal) if refusal.code == Code::OutcomeUnknown => {
                    counts.add("answers OUTCOME_UNKNOWN");
                    may_be_stored = true;
                }
                Err(_) => {
                    counts.add("refusals");
                    assert!(states.iter().any(|state| state.after(write).is_none()), "no durable state refuses {case}");
                }
            }
        }
        assert!(may_be_stored || made.is_empty(), "it was stored, and its caller was told otherwise: {case}");
        let mut revisions = write.answers.iter().flatten().map(|written| written.revision);
        assert!(revisions.next().is_none_or(|first| revisions.all(|other| other == first)), "a retry differs: {case}");
        counts.add("writes");
    }

    /// After all the retractions, replays and catching up, each gateway must still have every revision.
    pub(super) async fn check_all_history(&self, gateways: &[Session]) {
        for gateway in gateways {
            assert_eq!(gateway.verify(None).await.unwrap().fault, None, "{}", self.case);
            for State { head, answers, .. } in &self.states {
                let case = format!("{}, revision {} at the end", self.case, head.revision);
                assert_eq!(gateway.hash_at(head.revision).await.unwrap(), Some(head.hash), "{case}");
                assert_same(&answers_of(&gateway.view_at(head.revision).unwrap().unwrap()), answers, &case);
            }
        }
    }
}

#[track_caller]
fn assert_same(found: &Answers, expected: &Answers, case: &str) {
    let differing = found.keys().chain(expected.keys()).find(|asked| found.get(*asked) != expected.get(*asked));
    let difference = differing.map(|asked| (asked, found.get(asked), expected.get(asked)));
    assert_eq!(difference, None, "{case}");
}
