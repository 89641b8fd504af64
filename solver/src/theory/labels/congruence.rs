//! Congruence: applications of one function to equal values have equal results.
//!
//! Once its arguments have values, an application is filed under them. One that finds another
//! there becomes its *twin*. Twins share a truth value or a place as soon as either has one.
//! Numbers are compared when both are chosen, and an equality is only made if they differ.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::justify::Cause;
use super::{Change, Labels, Place, has_labels};
use crate::kernel::{Conflict, Context};
use crate::number::Rational;
use crate::term::linear::Linear;
use crate::term::{Op, SortId, Term, Terms};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ApplicationId(u32);

enum Argument {
    Formula(Term),
    Element(Term),
    Number(Box<Linear>),
}

/// The value of an argument: a truth value or a label, or else a number.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Name(u32),
    Number(Rational),
}

impl Argument {
    #[inline(always)]
    fn value(&self, places: &[Option<Place>], cx: &Context) -> Option<Key> {
        Some(match self {
            Self::Formula(formula) => Key::Name(cx.trail().truth(*formula)?.into()),
            Self::Element(term) => Key::Name(places.get(term.index())?.as_ref()?.label),
            Self::Number(form) => Key::Number(form.evaluate(|x| number(x, cx))?),
        })
    }
}

struct Application {
    term: Term,
    function: Op,
    arguments: SmallVec<[Argument; 2]>,
    /// The hash of the function and the arguments' values, while it is filed.
    hash: Option<u64>,
}

#[derive(Default)]
pub(super) struct Applications {
    all: Vec<Application>,
    /// The first to be filed under each function and values.
    table: HashTable<(u64, ApplicationId)>,
    /// Those that joined the search after their arguments had values, or may have. No assignment
    /// will have them filed, so they are looked at after each backjump, from `next_latecomer` on.
    latecomers: Vec<ApplicationId>,
    next_latecomer: usize,
}

impl Applications {
    pub(super) fn withdraw(&mut self, id: ApplicationId) {
        if let Some(hash) = self.all[id.0 as usize].hash.take()
            && let Ok(entry) = self.table.find_entry(hash, |&(_, filed)| filed == id)
        {
            entry.remove();
        }
    }

    pub(super) fn recall_latecomers(&mut self) {
        self.next_latecomer = 0;
    }
}

/// Whether terms of this sort get their values on the trail, as arrays and enumerations do not.
fn is_decided(terms: &Terms, term: Term) -> bool {
    let sort = terms.sort(term);
    sort == SortId::BOOL || terms.is_numeric(sort) || terms.is_uninterpreted(sort)
}

fn number(term: Term, cx: &Context) -> Option<&Rational> {
    match cx.trail().value(term)? {
        Value::Number(number) => Some(number),
        _ => None,
    }
}

impl Labels {
    pub(super) fn add_application(&mut self, term: Term, cx: &mut Context) {
        let args = cx.terms.args(term).to_vec();
        args.iter().for_each(|&arg| cx.require(arg));
        if !args.iter().chain([&term]).all(|&part| is_decided(&cx.terms, part)) {
            return;
        }
        let id = ApplicationId(self.applications.all.len() as u32);
        let mut await_value = |part: Term| {
            let parents = &mut self.nodes.intern(part).parents;
            if parents.last() != Some(&id) {
                parents.push(id);
            }
        };
        let arguments = args.iter().map(|&arg| {
            if cx.terms.is_numeric(cx.terms.sort(arg)) {
                let form = Linear::of(&cx.terms, arg);
                form.monomials.iter().for_each(|&(x, _)| await_value(x));
                return Argument::Number(Box::new(form));
            }
            await_value(arg);
            if has_labels(&cx.terms, arg) { Argument::Element(arg) } else { Argument::Formula(arg) }
        });
        let (function, arguments) = (cx.terms.op(term), arguments.collect());
        self.nodes.intern(term);
        let application = Application { term, function, arguments, hash: None };
        self.applications.all.push(application);
        self.applications.latecomers.push(id);
    }

    pub(super) fn file_latecomers(&mut self, cx: &mut Context) -> Result<(), Conflict> {
        while let Some(&id) = self.applications.latecomers.get(self.applications.next_latecomer) {
            self.file(id, cx)?;
            let applications = &mut self.applications;
            if applications.all[id.0 as usize].hash.is_none() || self.checkpoints.is_empty() {
                applications.latecomers.swap_remove(applications.next_latecomer);
            } else {
                applications.next_latecomer += 1;
            }
        }
        Ok(())
    }

    /// `term` has a truth value, a number or a place.
    pub(super) fn follow_value(&mut self, term: Term, cx: &mut Context) -> Result<(), Conflict> {
        for position in 0..self.nodes[term].twins.len() {
            self.equate(term, self.nodes[term].twins[position], cx)?;
        }
        for position in 0..self.nodes[term].parents.len() {
            self.file(self.nodes[term].parents[position], cx)?;
        }
        Ok(())
    }

    /// Files an application, if its arguments have values.
    fn file(&mut self, id: ApplicationId, cx: &mut Context) -> Result<(), Conflict> {
        let Applications { all, table, .. } = &mut self.applications;
        let application = &mut all[id.0 as usize];
        if application.hash.is_some() {
            return Ok(());
        }
        let mut hasher = FxHasher::default();
        for argument in &application.arguments {
            let Some(value) = argument.value(&self.places, cx) else { return Ok(()) };
            value.hash(&mut hasher);
        }
        application.function.hash(&mut hasher);
        let hash = hasher.finish();
        application.hash = Some(hash);
        self.changes.push(Change::Filed(id));

        let application = &all[id.0 as usize];
        let is_twin = |&(other_hash, other): &(u64, ApplicationId)| {
            let other = &all[other.0 as usize];
            other_hash == hash
                && other.function == application.function
                && (application.arguments.iter().zip(&other.arguments)).all(|(this, that)| {
                    this.value(&self.places, cx) == that.value(&self.places, cx)
                })
        };
        let Some(&(_, twin)) = table.find(hash, is_twin) else {
            table.insert_unique(hash, (hash, id), |&(hash, _)| hash);
            return Ok(());
        };
        let (term, twin) = (application.term, all[twin.0 as usize].term);
        self.nodes[term].twins.push(twin);
        self.nodes[twin].twins.push(term);
        self.changes.push(Change::Twinned(term, twin));
        self.equate(twin, term, cx)?;
        self.equate(term, twin, cx)
    }

    /// Gives `twin` the value of `source`, if that has one.
    fn equate(&mut self, source: Term, twin: Term, cx: &mut Context) -> Result<(), Conflict> {
        let conclusion = if let Some(place) = self.place(source) {
            if self.place(twin).is_some_and(|other| other.anchor == place.anchor) {
                return Ok(());
            }
            self.link(twin, place, cx)
        } else if cx.terms.sort(source) == SortId::BOOL {
            let Some(holds) = cx.trail().truth(source) else { return Ok(()) };
            twin.signed(holds)
        } else if let (Some(this), Some(that)) = (number(source, cx), number(twin, cx))
            && this != that
        {
            let equality = cx.terms.equal(source, twin);
            cx.evaluate(!equality, &[source, twin])?;
            equality
        } else {
            return Ok(());
        };
        if cx.trail().holds(conclusion) {
            return Ok(());
        }
        evaluate_arguments(source, twin, cx)?;
        self.infer(conclusion, Cause::Congruence { source, twin }, cx)
    }
}

/// Puts the equalities between the numeric arguments of twins on the trail.
fn evaluate_arguments(source: Term, twin: Term, cx: &mut Context) -> Result<(), Conflict> {
    for position in 0..cx.terms.args(source).len() {
        let (this, that) = (cx.terms.args(source)[position], cx.terms.args(twin)[position]);
        if this != that && cx.terms.is_numeric(cx.terms.sort(this)) {
            let equality = cx.terms.equal(this, that);
            if !cx.trail().holds(equality) {
                let form = Linear::difference(&cx.terms, this, that);
                let variables: Vec<Term> = form.monomials.iter().map(|&(x, _)| x).collect();
                cx.evaluate(equality, &variables)?;
            }
        }
    }
    Ok(())
}
