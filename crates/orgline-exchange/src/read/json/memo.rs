//! What a key means is worked out once, since every object of a document has much the same keys.

use foldhash::HashMap;

pub(super) struct Memo {
    test: fn(&str) -> bool,
    answers: HashMap<String, bool>,
}

impl Memo {
    pub(super) fn of(test: fn(&str) -> bool) -> Memo {
        Memo { test, answers: HashMap::default() }
    }

    pub(super) fn holds_for(&mut self, key: &str) -> bool {
        match self.answers.get(key) {
            Some(answer) => *answer,
            None => *self.answers.entry(key.into()).or_insert((self.test)(key)),
        }
    }
}
