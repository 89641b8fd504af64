//! The live steps, and resolution between them.
//!
//! A step is a conflict that holds in every model of the inputs it rests on. It remembers only the
//! newest of them: inputs leave scope newest first, so the others are in scope while that one is.

use cdsat_proof::StepId;
use rustc_hash::FxHashMap;

use crate::error::{Check, ensure};
use crate::problem::{InputId, Inputs};
use crate::term::{Term, Terms};
use crate::trail::Trail;

const MAX_SIZE: usize = 400_000_000;

pub(crate) struct Step {
    /// Each assignment once.
    pub(crate) conflict: Box<[Term]>,
    pub(crate) newest_input: Option<InputId>,
}

#[derive(Default)]
pub(crate) struct Steps {
    pub(crate) live: FxHashMap<StepId, Step>,
    /// How many steps there have been.
    pub(crate) count: u64,
    /// How many assignments the live steps hold.
    size: usize,
    /// By slot: whether an assignment is in the conflict being resolved. All false in between.
    is_member: Vec<bool>,
    /// Those that have been members of that conflict.
    candidates: Vec<Term>,
}

impl Steps {
    /// Defines the next step.
    pub(crate) fn add(&mut self, step: Step) -> Check {
        self.size += step.conflict.len();
        ensure!(self.size <= MAX_SIZE, "the live steps are over the limit of size {MAX_SIZE}");
        self.live.insert(StepId(self.count), step);
        self.count += 1;
        Ok(())
    }

    pub(crate) fn forget(&mut self, id: StepId) -> Check {
        let step = self.live.remove(&id).ok_or_else(|| format!("step {} is not live", id.0))?;
        self.size -= step.conflict.len();
        Ok(())
    }

    /// A step that is live and rests on inputs in scope.
    pub(crate) fn get(&self, id: StepId, inputs: &Inputs) -> Check<&Step> {
        usable(&self.live, id, inputs)
    }

    /// The conflict of a step that may be used, and rests on assertions alone.
    pub(crate) fn get_unassumed(&self, id: StepId, inputs: &Inputs) -> Check<&[Term]> {
        let step = self.get(id, inputs)?;
        let assumes = step.newest_input.is_some_and(|input| inputs[input].is_assumption);
        ensure!(!assumes, "step {} rests on an assumption", id.0);
        Ok(&step.conflict)
    }

    /// Resolves the first step with each further one. With a trail, each must be a transition on it.
    pub(crate) fn resolve(
        &mut self,
        ids: &[StepId],
        terms: &Terms,
        inputs: &Inputs,
        trail: Option<&Trail>,
    ) -> Check<Step> {
        let (&first, rest) = ids.split_first().ok_or("there is no step to start from")?;
        let Self { live, is_member, candidates, .. } = self;
        is_member.resize(2 * terms.len(), false);

        let first = usable(live, first, inputs)?;
        let mut newest_input = first.newest_input;
        if let Some(trail) = trail {
            trail.level_of(terms, first.conflict.iter().copied())?;
        }
        candidates.extend_from_slice(&first.conflict);
        candidates.iter().for_each(|member| is_member[member.slot()] = true);

        for &id in rest {
            let step = usable(live, id, inputs)?;
            newest_input = newest_input.max(step.newest_input);
            let mut flips = step.conflict.iter().filter(|&&a| is_member[(!a).slot()]);
            let (Some(&flip), None) = (flips.next(), flips.next()) else {
                return Err(format!(
                    "step {} does not justify exactly one assignment of the conflict",
                    id.0
                ));
            };
            let justification = step.conflict.iter().copied().filter(|&a| a != flip);
            if let Some(trail) = trail {
                trail.resolve(terms, !flip, justification.clone())?;
            }
            is_member[(!flip).slot()] = false;
            for assignment in justification {
                if !std::mem::replace(&mut is_member[assignment.slot()], true) {
                    candidates.push(assignment);
                }
            }
        }
        candidates.retain(|candidate| std::mem::take(&mut is_member[candidate.slot()]));
        Ok(Step { conflict: candidates.drain(..).collect(), newest_input })
    }

    /// An assignment that is in only one of a resolved conflict and its stated version.
    pub(crate) fn difference(
        &mut self,
        conflict: &[Term],
        stated: impl Iterator<Item = Check<Term>>,
    ) -> Check<Option<Term>> {
        let Self { is_member, candidates, .. } = self;
        for assignment in stated {
            candidates.push(assignment?);
        }
        candidates.iter().for_each(|member| is_member[member.slot()] = true);
        let unstated = conflict.iter().find(|a| !std::mem::take(&mut is_member[a.slot()]));
        candidates.retain(|candidate| std::mem::take(&mut is_member[candidate.slot()]));
        Ok(unstated.copied().or(candidates.drain(..).next()))
    }
}

#[inline(always)]
fn usable<'a>(live: &'a FxHashMap<StepId, Step>, id: StepId, inputs: &Inputs) -> Check<&'a Step> {
    let step =
        live.get(&id).ok_or_else(|| format!("step {} is forgotten or not yet defined", id.0))?;
    if let Some(input) = step.newest_input.map(|input| &inputs[input]) {
        let (StepId(id), line) = (id, input.line);
        ensure!(input.is_in_scope, "step {id} rests on line {line}, which is out of scope");
    }
    Ok(step)
}

/// Some assignments as a set.
pub(crate) fn as_set(mut assignments: Vec<Term>) -> Box<[Term]> {
    assignments.sort_unstable();
    assignments.dedup();
    assignments.into()
}
