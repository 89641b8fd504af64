//! Ctrl-C. The first ends the running query with `unknown`. A second one, or one at the prompt,
//! ends the process in the usual way.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::engine::Stop;

pub(crate) struct Interrupt {
    /// Ctrl-C sets it, and so may a timeout.
    pub stop: Stop,
    has_come: Arc<AtomicBool>,
    is_idle: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn install() -> io::Result<Self> {
        let [stop, has_come, is_idle]: [Arc<AtomicBool>; 3] = Default::default();
        flag::register_conditional_default(SIGINT, Arc::clone(&is_idle))?;
        flag::register_conditional_default(SIGINT, Arc::clone(&has_come))?;
        flag::register(SIGINT, Arc::clone(&has_come))?;
        flag::register(SIGINT, Arc::clone(&stop))?;
        Ok(Self { stop: Stop::from(stop), has_come, is_idle })
    }

    pub fn has_come(&self) -> bool {
        self.has_come.load(SeqCst)
    }

    /// Waits for the user, for whom any earlier Ctrl-C is past.
    pub fn idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.is_idle.store(true, SeqCst);
        self.has_come.store(false, SeqCst);
        self.stop.clear();
        let result = wait();
        self.is_idle.store(false, SeqCst);
        result
    }
}
