//! Declared and defined functions, and how a definition is expanded.
//!
//! The part of a body that depends on parameters is kept as a straight-line program, since a
//! parameter may turn out to be the number that makes a product linear. A call runs that program.
//! Calls are remembered, so a chain of definitions that shares exponentially costs only its length.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::build::{Builder, Built};
use super::builtin::Builtin;
use crate::term::{Op, SortId, SymbolId, Term};

/// What a remembered call costs, in the units of the size limit.
const CALL_SIZE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct FunctionId(u32);

/// A term, or inside a definition something that will be one.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Term(Term),
    /// The parameters come first, and then the result of each instruction.
    Slot(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Callee {
    Builtin(Builtin),
    Function(FunctionId),
}

#[derive(Debug)]
pub(super) struct Instruction {
    pub callee: Callee,
    pub operands: Box<[Operand]>,
}

#[derive(Debug)]
pub(super) enum Meaning {
    /// A constant of any kind, or a definition that ignores its parameters.
    Term(Term),
    Symbol(SymbolId),
    Program {
        instructions: Box<[Instruction]>,
        output: u32,
    },
}

#[derive(Debug)]
pub(super) struct Function {
    pub parameters: SmallVec<[SortId; 4]>,
    pub result: SortId,
    pub meaning: Meaning,
}

type Arguments = SmallVec<[Term; 4]>;

/// A call that is being expanded. Its slots are on a shared stack, from `base`.
struct Call {
    function: FunctionId,
    base: usize,
}

/// Every function that the script ever introduced.
#[derive(Debug, Default)]
pub(super) struct Functions {
    functions: Vec<Function>,
    expansions: FxHashMap<(FunctionId, Arguments), Term>,
}

impl std::ops::Index<FunctionId> for Functions {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }
}

impl Functions {
    pub fn add(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// Applies `callee` to arguments whose sorts fit it.
    #[inline]
    pub fn apply(&mut self, callee: Callee, args: &mut [Term], builder: &mut Builder) -> Built {
        match self.step(callee, args, builder)? {
            Ok(term) => Ok(term),
            Err(function) => self.expand(function, args, builder),
        }
    }

    /// The application, or the function whose program must run to give it.
    #[inline]
    fn step(
        &self,
        callee: Callee,
        args: &mut [Term],
        builder: &mut Builder,
    ) -> Result<Result<Term, FunctionId>, String> {
        let id = match callee {
            Callee::Builtin(builtin) => return builder.builtin(builtin, args).map(Ok),
            Callee::Function(id) => id,
        };
        for (arg, &sort) in args.iter_mut().zip(&self[id].parameters) {
            *arg = builder.coerce(*arg, sort);
        }
        match self[id].meaning {
            Meaning::Term(term) => Ok(Ok(term)),
            Meaning::Symbol(symbol) => builder.apply(Op::Apply(symbol), args).map(Ok),
            Meaning::Program { .. } => {
                Ok(self.expansions.get(&(id, Arguments::from_slice(args))).copied().ok_or(id))
            }
        }
    }

    fn expand(&mut self, function: FunctionId, args: &[Term], builder: &mut Builder) -> Built {
        let mut slots = args.to_vec();
        let mut calls = vec![Call { function, base: 0 }];
        let mut args = Vec::new();
        while let Some(&Call { function, base }) = calls.last() {
            let Function { parameters, result, meaning } = &self[function];
            let Meaning::Program { instructions, output } = meaning else {
                unreachable!("only programs are expanded")
            };
            let arity = parameters.len();
            if let Some(instruction) = instructions.get(slots.len() - base - arity) {
                args.clear();
                args.extend(instruction.operands.iter().map(|&operand| match operand {
                    Operand::Term(term) => term,
                    Operand::Slot(slot) => slots[base + slot as usize],
                }));
                match self.step(instruction.callee, &mut args, builder)? {
                    Ok(term) => slots.push(term),
                    Err(function) => {
                        calls.push(Call { function, base: slots.len() });
                        slots.extend_from_slice(&args);
                    }
                }
            } else {
                let term = builder.coerce(slots[base + *output as usize], *result);
                builder.charge(CALL_SIZE + arity)?;
                self.expansions.insert((function, slots[base..base + arity].into()), term);
                slots.truncate(base);
                slots.push(term);
                calls.pop();
            }
        }
        Ok(slots[0])
    }
}
