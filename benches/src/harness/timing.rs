//! Times and their summaries.

use std::{hint::black_box, time::Instant};

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    Samples(values.into_iter().collect()).percentile(50)
}

#[derive(Default)]
pub(crate) struct Samples(pub Vec<f64>);

impl Samples {
    pub(crate) fn percentile(&mut self, percent: usize) -> f64 {
        self.0.sort_by(f64::total_cmp);
        self.0.get(self.0.len().saturating_sub(1) * percent / 100).copied().unwrap_or(f64::NAN)
    }
}

/// The mean time of `work` on each input, in microseconds: the median of five passes, each over a fifth of them.
pub(crate) fn micros_each<I, O>(inputs: &[I], mut work: impl FnMut(&I) -> O) -> f64 {
    median(inputs.chunks(inputs.len().div_ceil(5)).map(|pass| {
        let start = Instant::now();
        pass.iter().for_each(|input| drop(black_box(work(black_box(input)))));
        start.elapsed().as_secs_f64() * 1e6 / pass.len() as f64
    }))
}
