//! The time limit of a query. A thread waits it out, so the search itself never reads a clock.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::engine::Stop;

pub(super) struct Timer {
    /// Dropping it wakes the thread.
    cancel: Sender<()>,
    thread: JoinHandle<bool>,
}

impl Timer {
    /// Sets `stop` after `limit`.
    pub fn start(limit: Duration, stop: Stop) -> Self {
        let (cancel, cancelled) = mpsc::channel();
        let thread = thread::spawn(move || {
            let has_expired = cancelled.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
            if has_expired {
                stop.set();
            }
            has_expired
        });
        Self { cancel, thread }
    }

    /// Stops the timer, and tells whether it had expired.
    pub fn cancel(self) -> bool {
        drop(self.cancel);
        self.thread.join().unwrap_or(false)
    }
}
