//! Finding the pairs in a folder, and checking them in parallel.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{fs, thread};

use crate::Options;
use crate::pair::{Outcome, Pair};

/// Every problem and certificate in and beneath a folder, in the order of their paths.
pub(crate) fn find_pairs(folder: &Path) -> io::Result<Vec<Pair>> {
    // By path without the extension: the problem and its certificates.
    let mut found: BTreeMap<PathBuf, (Option<PathBuf>, BTreeSet<PathBuf>)> = BTreeMap::new();
    let (mut folders, mut visited) = (BTreeSet::from([folder.to_owned()]), BTreeSet::new());
    let has = |path: &Path, extension: &str| path.extension().is_some_and(|own| own == extension);
    while let Some(folder) = folders.pop_first() {
        let blame = |error| io::Error::other(format!("{}: {error}", folder.display()));
        if !visited.insert(folder.canonicalize().map_err(blame)?) {
            continue;
        }
        for entry in fs::read_dir(&folder).map_err(blame)? {
            let path = entry.map_err(blame)?.path();
            let stem = path.with_extension("");
            if path.is_dir() {
                folders.insert(path);
            } else if has(&path, "smt2") {
                found.entry(stem).or_default().0 = Some(path);
            } else if has(&path, "proof") {
                found.entry(stem).or_default().1.insert(path);
            } else if has(&path, "json") && has(&stem, "proof") {
                found.entry(stem.with_extension("")).or_default().1.insert(path);
            }
        }
    }
    let mut pairs = Vec::new();
    for (problem, certificates) in found.into_values() {
        let missing = certificates.is_empty().then_some(None);
        for certificate in certificates.into_iter().map(Some).chain(missing) {
            pairs.push(Pair { problem: problem.clone(), certificate });
        }
    }
    Ok(pairs)
}

/// The outcome of each pair, in order. A terminal is shown the progress.
pub(crate) fn check_all(pairs: &[Pair], options: &Options) -> Vec<Outcome> {
    let (next, bytes, shows_progress) =
        (AtomicUsize::new(0), AtomicU64::new(0), io::stderr().is_terminal());
    if let ([pair], false) = (pairs, shows_progress) {
        return vec![Outcome::of(pair, options, &bytes)];
    }
    let jobs = options.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
    let sizes = pairs.iter().filter_map(|pair| fs::metadata(pair.certificate.as_ref()?).ok());
    let total = sizes.map(|metadata| metadata.len()).sum::<u64>().max(1);
    let show = |text: &str| shows_progress.then(|| write!(io::stderr(), "\r\x1b[K{text}"));
    let (sender, receiver) = mpsc::channel();
    let mut outcomes = BTreeMap::new();
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, jobs.min(pairs.len())) {
            let (next, bytes) = (&next, &bytes);
            scope.spawn(move || {
                while let position = next.fetch_add(1, Relaxed)
                    && let Some(pair) = pairs.get(position)
                {
                    let _ = sender.send((position, Outcome::of(pair, options, bytes)));
                }
            });
        }
        loop {
            match receiver.recv_timeout(Duration::from_millis(200)) {
                Ok((position, outcome)) => drop(outcomes.insert(position, outcome)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            let percent = (100 * bytes.load(Relaxed) / total).min(100);
            show(&format!("checked {} of {}, {percent}% read", outcomes.len(), pairs.len()));
        }
    });
    show("");
    outcomes.into_values().collect()
}
