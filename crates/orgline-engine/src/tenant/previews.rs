//! The outcomes of jobs that were dry runs.

use crate::context::SECOND;
use orgline_core::{Time, View};
use parking_lot::Mutex;
use std::{collections::VecDeque, sync::Arc};

const KEPT_PREVIEWS: usize = 4;
const PREVIEW_LIFE: Time = 3600 * SECOND;

/// What the latest dry runs would have changed.
#[derive(Default)]
pub(crate) struct Previews(Mutex<VecDeque<Preview>>);

struct Preview {
    job: Arc<str>,
    made_at: Time,
    change: (View, View),
}

impl Previews {
    pub(crate) fn keep(&self, job: Arc<str>, made_at: Time, change: (View, View)) {
        let mut previews = self.0.lock();
        previews.truncate(KEPT_PREVIEWS - 1);
        previews.push_front(Preview { job, made_at, change });
    }

    pub(crate) fn get(&self, job: &str) -> Option<(View, View)> {
        self.0.lock().iter().find(|preview| *preview.job == *job).map(|preview| preview.change.clone())
    }

    pub(crate) fn expire(&self, now: Time) {
        self.0.lock().retain(|preview| now.saturating_sub(preview.made_at) < PREVIEW_LIFE);
    }
}
