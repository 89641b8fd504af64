//! The value of any term in a model. Shared subterms are evaluated once, without recursion.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Model;
use super::universe::constant;
use crate::number::Rational;
use crate::term::{Op, Term, Terms};
use crate::value::Value;

pub(crate) struct Evaluator<'a> {
    model: &'a Model,
    terms: &'a Terms,
    /// The values of the terms so far, none of them negated.
    known: FxHashMap<Term, Value>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(model: &'a Model, terms: &'a Terms) -> Self {
        Self { model, terms, known: FxHashMap::default() }
    }

    pub fn holds(&mut self, formula: Term) -> bool {
        self.value(formula) == Value::Bool(true)
    }

    pub fn number(&mut self, term: Term) -> Rational {
        number(&self.value(term)).clone()
    }

    pub fn value(&mut self, root: Term) -> Value {
        let mut pending = vec![root.atom()];
        while let Some(&term) = pending.last() {
            let waiting = pending.len();
            if !self.known.contains_key(&term) {
                let operands = self.operands(term);
                let args = operands.iter().map(|arg| arg.atom());
                pending.extend(args.filter(|arg| !self.known.contains_key(arg)));
                if pending.len() > waiting {
                    continue;
                }
                self.known.insert(term, self.compute(term, &operands));
            }
            pending.pop();
        }
        self.known(root)
    }

    /// The arguments of a term. For a chain of stores whose links have no other use, they are the
    /// array beneath it and then each index and element, so that the array is copied only once.
    fn operands(&self, mut term: Term) -> Cow<'a, [Term]> {
        let terms = self.terms;
        if terms.op(term) != Op::Store {
            return Cow::Borrowed(terms.args(term));
        }
        let mut reversed = Vec::new();
        while terms.op(term) == Op::Store && (reversed.is_empty() || terms.uses(term) == 1) {
            reversed.extend(terms.args(term)[1..].iter().rev());
            term = terms.args(term)[0];
        }
        reversed.push(term);
        reversed.into_iter().rev().collect()
    }

    fn known(&self, term: Term) -> Value {
        match &self.known[&term.atom()] {
            Value::Bool(holds) => Value::Bool(*holds != term.is_negated()),
            value => value.clone(),
        }
    }

    fn compute(&self, term: Term, operands: &[Term]) -> Value {
        let Self { model, terms, .. } = *self;
        let (op, sort) = (terms.op(term), terms.sort(term));
        let args: Vec<Value> = operands.iter().map(|&arg| self.known(arg)).collect();
        let n = |position: usize| number(&args[position]);
        match op {
            Op::True => Value::Bool(true),
            Op::Apply(_) | Op::ByZero(_) => {
                let entry = model.tables.get(&op).and_then(|table| table.get(&args));
                entry.cloned().unwrap_or_else(|| model.otherwise(op, sort, terms))
            }
            Op::Number(id) => Value::Number(terms.rational(id).clone()),
            Op::Constructor(position) => Value::Element(position),
            Op::And => Value::Bool(!args.contains(&Value::Bool(false))),
            Op::Or => Value::Bool(args.contains(&Value::Bool(true))),
            Op::Equal => Value::Bool(args[0] == args[1]),
            Op::Distinct => Value::Bool(args.iter().collect::<FxHashSet<_>>().len() == args.len()),
            Op::Ite => args[if args[0] == Value::Bool(true) { 1 } else { 2 }].clone(),
            Op::Less => Value::Bool(n(0) < n(1)),
            Op::LessEqual => Value::Bool(n(0) <= n(1)),
            Op::Greater => Value::Bool(n(0) > n(1)),
            Op::GreaterEqual => Value::Bool(n(0) >= n(1)),
            Op::Add => Value::Number(args.iter().fold(Rational::ZERO, |sum, a| &sum + number(a))),
            Op::Scale | Op::Product => Value::Number(n(0) * n(1)),
            Op::ToReal => args[0].clone(),
            Op::Floor => Value::Number(n(0).floor()),
            Op::Select => match &args[0] {
                Value::Array(array) => {
                    array.exceptions.get(&args[1]).unwrap_or(&array.default).clone()
                }
                _ => unreachable!("the term is well sorted"),
            },
            Op::Store => {
                let index = terms.sort(terms.args(term)[1]);
                let writes = args[1..].chunks(2).map(|pair| (pair[0].clone(), pair[1].clone()));
                model.universe.store(&args[0], writes, index, terms)
            }
            Op::ConstantArray => constant(args[0].clone()),
            Op::HasValue(id) => Value::Bool(n(0) == terms.rational(id)),
            Op::HasLabel(label) => Value::Bool(args[0] == Value::Element(label)),
            Op::Diff => unreachable!("no problem can write `diff`"),
        }
    }
}

fn number(value: &Value) -> &Rational {
    match value {
        Value::Number(number) => number,
        _ => unreachable!("the term is well sorted"),
    }
}
