//! An allowance of requests for each token.

use crate::{Failure, SettingsError};
use axum::http::StatusCode;
use orgline_core::Code;
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    hash::{BuildHasher, Hash, RandomState},
    time::{Duration, Instant},
};

const SECOND: Duration = Duration::from_secs(1);

pub(crate) struct RateLimit {
    per_second: u32,
    hasher: RandomState,
    /// When each caller's allowance is whole again. A request moves that on, and may not move it past a second ahead.
    whole_at: Mutex<HashMap<u64, Instant>>,
}

impl RateLimit {
    pub(crate) fn new(per_second: u32) -> Result<RateLimit, SettingsError> {
        if per_second == 0 {
            return Err(SettingsError("the rate limit must be at least 1 request a second".into()));
        }
        Ok(RateLimit { per_second, hasher: RandomState::new(), whole_at: Mutex::default() })
    }

    pub(crate) fn spend(&self, caller: impl Hash, now: Instant) -> Result<(), Failure> {
        let key = self.hasher.hash_one(caller);
        let mut callers = self.whole_at.lock();
        if callers.len() == callers.capacity() {
            callers.retain(|_, whole_at| *whole_at > now);
            // Room for as many again keeps the sweeps rare.
            let busy = callers.len();
            callers.reserve(busy);
        }
        let whole_at = callers.entry(key).or_insert(now);
        let next = now.max(*whole_at) + SECOND / self.per_second;
        if next > now + SECOND {
            let message = format!("this token is over the rate limit of {} requests a second", self.per_second);
            return Err(Failure::new(StatusCode::TOO_MANY_REQUESTS, Code::Limit, message));
        }
        *whole_at = next;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn passed(limit: &RateLimit, key: u64, now: Instant) -> usize {
        (0..100).filter(|_| limit.spend(key, now).is_ok()).count()
    }

    #[test]
    fn a_burst_is_one_second_of_requests_and_refills_evenly() {
        let (limit, start) = (RateLimit::new(10).unwrap(), Instant::now());
        assert_eq!(passed(&limit, 1, start), 10);
        assert_eq!(passed(&limit, 2, start), 10);
        assert_eq!(passed(&limit, 1, start + Duration::from_millis(300)), 3);
        assert_eq!(passed(&limit, 1, start + Duration::from_secs(60)), 10);
    }

    #[test]
    fn callers_who_left_are_forgotten() {
        let (limit, start) = (RateLimit::new(10).unwrap(), Instant::now());
        for key in 0..10_000 {
            limit.spend(key, start + Duration::from_secs(key)).unwrap();
        }
        assert!(limit.whole_at.lock().capacity() < 100);
    }
}
