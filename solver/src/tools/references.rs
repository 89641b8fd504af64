//! Where a record names steps, terms, sorts and symbols. Whoever renumbers a certificate
//! visits those places through these functions.

use cdsat_proof::{Ending, Op, Record, Sort, SortId, StepId, SymbolId, Term, Value};

use crate::proof;

/// Whether a record is part of a trace, on which no verdict depends.
pub(crate) fn is_trace(record: &Record) -> bool {
    matches!(
        record,
        Record::Trace | Record::Decide { .. } | Record::Deduce { .. } | Record::Restart { .. }
    )
}

/// The steps that a record uses or forgets.
pub(crate) fn steps(record: &mut Record) -> &mut [StepId] {
    match record {
        Record::Resolution { steps, .. } | Record::Fail { steps } | Record::Forget(steps) => steps,
        Record::Explanation { steps, .. } => steps,
        Record::Optimum { step, .. }
        | Record::Exhausted { step }
        | Record::Deduce { step, .. }
        | Record::Swap { step, .. } => std::slice::from_mut(step),
        _ => &mut [],
    }
}

pub(crate) fn for_each_term(record: &mut Record, mut visit: impl FnMut(&mut Term)) {
    match record {
        Record::Term(_, terms) | Record::Symmetry { constants: terms } => {
            terms.iter_mut().for_each(visit);
        }
        Record::Input { term, .. }
        | Record::Explanation { formula: term, .. }
        | Record::Decide { assignment: term, .. }
        | Record::Deduce { assignment: term, .. } => visit(term),
        Record::Swap { left, right, .. } => [left, right].into_iter().for_each(visit),
        Record::Inference { rule, .. } => proof::for_each_term(rule, visit),
        Record::Resolution { ending, .. } => match ending {
            Ending::Lemma => {}
            Ending::Backjump { flipped: term, .. } | Ending::UndoClear { undone: term } => {
                visit(term);
            }
            Ending::LearnBackjump { conflict, .. } => conflict.iter_mut().for_each(visit),
            Ending::UndoDecide { undone, flipped } => [undone, flipped].into_iter().for_each(visit),
        },
        _ => {}
    }
}

pub(crate) fn for_each_sort(record: &mut Record, mut visit: impl FnMut(&mut SortId)) {
    match record {
        Record::Sort(Sort::Array(index, element)) => [index, element].into_iter().for_each(visit),
        Record::Sort(Sort::Declared { arguments, .. }) => arguments.iter_mut().for_each(visit),
        Record::Symbol { parameters, result, .. } => {
            parameters.iter_mut().chain([result]).for_each(visit);
        }
        Record::Term(
            Op::Number(_, sort) | Op::Constructor(sort, _) | Op::ConstantArray(sort),
            _,
        ) => {
            visit(sort);
        }
        Record::Model(model) => {
            for value in &mut model.values {
                match value {
                    Value::Bool(_) => {}
                    Value::Number(_, sort)
                    | Value::Element(sort, _)
                    | Value::Array { sort, .. } => {
                        visit(sort);
                    }
                }
            }
        }
        _ => {}
    }
}

pub(crate) fn for_each_symbol(record: &mut Record, mut visit: impl FnMut(&mut SymbolId)) {
    match record {
        Record::Term(Op::Apply(symbol), _) => visit(symbol),
        Record::Model(model) => {
            for table in &mut model.tables {
                if let Op::Apply(symbol) = &mut table.function {
                    visit(symbol);
                }
            }
        }
        _ => {}
    }
}
