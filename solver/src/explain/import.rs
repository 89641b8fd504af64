//! Copying terms between stores: from the checker's to the lesson's, and from that to the search's.

use cdsat_check::TermView;
use cdsat_proof::Op as Checked;
use rustc_hash::FxHashMap;

use crate::number::Rational;
use crate::term::{Op, Sort, SortId, SymbolId, Term, Terms};

/// The lesson's copy of each term of the checker that it has met.
#[derive(Default)]
pub(super) struct Copies(FxHashMap<Term, Term>);

impl Copies {
    pub fn of(&mut self, root: TermView, terms: &mut Terms) -> Term {
        let mut pending = vec![root];
        while let Some(&view) = pending.last() {
            if self.find(view).is_some() {
                pending.pop();
                continue;
            }
            let arguments = view.arguments();
            match arguments.iter().map(|&part| self.find(part)).collect::<Option<Vec<_>>>() {
                Some(args) => _ = self.0.insert(view.id().atom(), copy(view, &args, terms)),
                None => pending.extend(arguments),
            }
        }
        self.find(root).expect("the root is copied last")
    }

    fn find(&self, view: TermView) -> Option<Term> {
        Some(self.0.get(&view.id().atom())?.signed(!view.id().is_negated()))
    }
}

fn copy(view: TermView, args: &[Term], terms: &mut Terms) -> Term {
    let rational = |number| Rational::from_number(&number).expect("the checker has read it");
    let Some(op) = view.op() else { return Term::TRUE };
    let op = match op {
        Checked::Apply(SymbolId(declaration)) => {
            let position = terms.symbols().binary_search_by_key(&declaration, |s| s.declaration);
            Op::Apply(SymbolId(position.expect("both have read the same script") as u32))
        }
        Checked::Number(number, sort) => return terms.numeral(rational(number), sort),
        Checked::Constructor(sort, position) => {
            let sort = copy_sort(view, sort, terms);
            return terms.constructor(sort, position);
        }
        Checked::ConstantArray(sort) => {
            let sort = copy_sort(view, sort, terms);
            return terms.constant_array(sort, args[0]);
        }
        Checked::HasValue(number) => return terms.has_value(args[0], rational(number)),
        Checked::HasLabel(label) => Op::HasLabel(label),
        Checked::And => Op::And,
        Checked::Or => Op::Or,
        Checked::Equal => Op::Equal,
        Checked::Distinct => Op::Distinct,
        Checked::Ite => Op::Ite,
        Checked::Less => Op::Less,
        Checked::LessEqual => Op::LessEqual,
        Checked::Greater => Op::Greater,
        Checked::GreaterEqual => Op::GreaterEqual,
        Checked::Add => Op::Add,
        Checked::Scale => Op::Scale,
        Checked::Product => Op::Product,
        Checked::ToReal => Op::ToReal,
        Checked::Floor => Op::Floor,
        Checked::ByZero(division) => Op::ByZero(division),
        Checked::Select => Op::Select,
        Checked::Store => Op::Store,
        Checked::Diff => Op::Diff,
    };
    terms.make(op, args)
}

/// Recurses on the nesting of the sort, which the input language limits.
fn copy_sort(view: TermView, sort: SortId, terms: &mut Terms) -> SortId {
    let Some(mut description) = view.describe(sort) else { return sort };
    for part in parts(&mut description) {
        *part = copy_sort(view, *part, terms);
    }
    terms.intern_sort(description)
}

/// Copies a term between two stores that agree on their first `shared` terms.
pub(super) fn transfer(root: Term, from: &Terms, to: &mut Terms, shared: usize) -> Term {
    let mut copies = FxHashMap::<Term, Term>::default();
    let find = |copies: &FxHashMap<Term, Term>, term: Term| {
        copies.get(&term.atom()).map_or(term, |copy| copy.signed(!term.is_negated()))
    };
    for term in from.subterms([root]).into_iter().filter(|term| term.index() >= shared) {
        let args: Vec<Term> = from.args(term).iter().map(|&part| find(&copies, part)).collect();
        let sort = transfer_sort(from.sort(term), from, to);
        let copy = match from.op(term) {
            Op::Number(id) => to.numeral(from.rational(id).clone(), sort),
            Op::Constructor(position) => to.constructor(sort, position),
            Op::ConstantArray => to.constant_array(sort, args[0]),
            op => to.make(op, &args),
        };
        copies.insert(term, copy);
    }
    find(&copies, root)
}

/// Recurses like [`copy_sort`].
fn transfer_sort(sort: SortId, from: &Terms, to: &mut Terms) -> SortId {
    let Some(mut description) = from.sort_info(sort).cloned() else { return sort };
    for part in parts(&mut description) {
        *part = transfer_sort(*part, from, to);
    }
    to.intern_sort(description)
}

fn parts(sort: &mut Sort) -> Vec<&mut SortId> {
    match sort {
        Sort::Array(index, element) => vec![index, element],
        Sort::Declared { arguments, .. } => arguments.iter_mut().collect(),
    }
}
