//! Terms as the text of a command.
//!
//! A large term first has its shared parts defined by name, each once for the whole script. So the
//! script stays linear in the size of the terms, however much its commands share.

use rustc_hash::FxHashSet;

use super::{Error, Solver};
use crate::term::{ABBREVIATION, Term};

impl Solver {
    pub(super) fn text(&mut self, term: Term) -> Result<String, Error> {
        self.sort_of(term)?;
        if !self.terms().is_small_tree(term, &self.defined) {
            for part in self.shared_parts(term) {
                let (terms, name) = (self.terms(), part.index());
                let sort = terms.display_sort(terms.sort(part)).to_string();
                let body = terms.display_abbreviated(part, &self.defined).to_string();
                self.command(&format!("(define-fun {ABBREVIATION}{name} () {sort} {body})"))?;
                self.defined.insert(part);
            }
        }
        Ok(self.terms().display_abbreviated(term, &self.defined).to_string())
    }

    pub(super) fn list(&mut self, terms: impl Iterator<Item = Term>) -> Result<String, Error> {
        let texts = terms.map(|term| self.text(term)).collect::<Result<Vec<_>, _>>()?;
        Ok(format!("({})", texts.join(" ")))
    }

    /// `root` and its compound subterms of several uses that have no name yet, arguments first.
    fn shared_parts(&self, root: Term) -> Vec<Term> {
        let (terms, root) = (self.terms(), root.atom());
        let (mut seen, mut pending, mut parts) = (FxHashSet::default(), vec![root], Vec::new());
        while let Some(term) = pending.pop() {
            if !terms.args(term).is_empty() && !self.defined.contains(&term) && seen.insert(term) {
                pending.extend(terms.args(term).iter().map(|arg| arg.atom()));
                parts.extend((term == root || terms.uses(term) > 1).then_some(term));
            }
        }
        parts.sort_unstable();
        parts
    }
}
