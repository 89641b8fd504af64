//! Plain sentences on the modules' inferences and choices.

use cdsat_proof::{Bound, FarkasKind, Module, Number, Rule};

use super::grounds::{Cause, Ground};
use super::notation::{Notation, number};
use crate::kernel::{Comparison, Restriction};
use crate::number::Rational;
use crate::term::linear::{Inequality, Linear};
use crate::term::{Op, SortId, Term};

/// How many items a sentence lists, and how many lines a sum shows.
const MAX_ITEMS: usize = 12;

/// What a step says.
#[derive(Default)]
pub(super) struct Prose {
    pub module: Option<String>,
    pub sentence: String,
    pub working: Vec<String>,
}

impl From<String> for Prose {
    fn from(sentence: String) -> Self {
        Self { sentence, ..Self::default() }
    }
}

/// `a, b and c`
pub(super) fn enumerate(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MAX_ITEMS {
        let more = items.drain(MAX_ITEMS - 1..).count();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

impl Notation {
    fn all(&self, terms: &[Term]) -> String {
        enumerate(terms.iter().map(|&term| self.text(term)))
    }

    fn module_name(&self, module: &Module) -> String {
        let has = |sort| self.numeric_sorts.contains(&sort);
        match module {
            Module::Bool => "Bool",
            Module::Euf => "EUF",
            Module::Arithmetic if !has(SortId::INT) => "LRA",
            Module::Arithmetic if !has(SortId::REAL) => "LIA",
            Module::Arithmetic => "LIRA",
            Module::Arrays => "Arr",
            Module::Finite => "Finite",
            Module::Other(name) => name,
        }
        .into()
    }

    /// The module that gives terms of this sort their values.
    pub fn leader(&self, sort: SortId) -> String {
        self.module_name(&match sort {
            SortId::BOOL => Module::Bool,
            _ if self.terms.is_numeric(sort) => Module::Arithmetic,
            _ if self.terms.is_uninterpreted(sort) => Module::Euf,
            _ if self.terms.array_sorts(sort).is_some() => Module::Arrays,
            _ => Module::Finite,
        })
    }

    /// Why `conclusion` follows from the rest of a step, or without one, why it is a conflict.
    pub fn argue(&self, ground: &Ground, conclusion: Option<Term>) -> Prose {
        let mut whole = Prose::default();
        let mut modules = Vec::new();
        // The parts of a chain have conclusions of their own, and are told as conflicts.
        let conclusion = conclusion.filter(|_| ground.causes.len() == 1);
        for cause in &ground.causes {
            let part = self.cause(cause, ground, conclusion);
            if !whole.sentence.contains(&part.sentence) {
                whole.sentence += if whole.sentence.is_empty() { "" } else { " " };
                whole.sentence += &part.sentence;
            }
            whole.working.extend(part.working);
            modules.extend(part.module.filter(|module| !modules.contains(module)));
        }
        whole.module = (!modules.is_empty()).then(|| modules.join(", "));
        whole
    }

    fn cause(&self, cause: &Cause, ground: &Ground, conclusion: Option<Term>) -> Prose {
        let (module, prose) = match cause {
            Cause::Input => {
                let flips: Vec<Term> = ground.shown.iter().map(|&member| !member).collect();
                return match ground.causes.len() {
                    1 => format!("The problem states {}.", self.clause(&flips)).into(),
                    _ => "The problem states the opposite.".to_owned().into(),
                };
            }
            Cause::Lemma(name) if conclusion.is_some() => (
                &Module::Bool,
                format!("Unit propagation on the clause learned from {name}.").into(),
            ),
            Cause::Lemma(name) => {
                (&Module::Bool, format!("The clause learned from {name} is false.").into())
            }
            Cause::Inference(module, Rule::Farkas { kind, sum }) => {
                (module, self.farkas(*kind, sum, conclusion, &ground.shown))
            }
            Cause::Inference(module, rule) => (module, self.inference(rule, conclusion).into()),
        };
        Prose { module: Some(self.module_name(module)), ..prose }
    }

    fn inference(&self, rule: &Rule, conclusion: Option<Term>) -> String {
        let text = |term: &Term| self.text(*term);
        match rule {
            Rule::False => "The formula false never holds.".into(),
            Rule::Junction { term, part } => self.junction(*term, part.is_some(), conclusion),
            Rule::Iff { left, right, .. } => format!(
                "{} and {} are equal exactly if they have the same truth value.",
                text(left),
                text(right)
            ),
            Rule::Ite { term, condition } => {
                let branch = if *condition { "first" } else { "second" };
                format!("{} is its {branch} branch if its condition is {condition}.", text(term))
            }
            Rule::Distinct { term, .. } => {
                format!("{} holds exactly if no two of its terms are equal.", text(term))
            }
            Rule::Equality { congruences, left, right, .. } => {
                let pairs = congruences.iter().map(|(a, b)| format!("{} = {}", text(a), text(b)));
                match (&congruences[..], conclusion) {
                    ([_, ..], _) => {
                        format!("Congruence: equal arguments give {}.", enumerate(pairs))
                    }
                    _ if left.atom() == Term::TRUE => "No formula is both true and false.".into(),
                    _ if left == right => format!("Reflexivity: {} equals itself.", text(left)),
                    (_, Some(conclusion)) if conclusion.is_negated() => format!(
                        "Transitivity: otherwise {} would equal {}.",
                        text(left),
                        text(right)
                    ),
                    _ => format!("Transitivity makes {} equal {}.", text(left), text(right)),
                }
            }
            Rule::Evaluation { assignments, literal } => {
                let (formula, holds) = match conclusion {
                    Some(_) if self.is_new(*literal) => (!*literal, true),
                    Some(_) => (literal.atom(), literal.is_negated()),
                    None => (*literal, false),
                };
                let values = match assignments[..] {
                    [] => "whatever the values".into(),
                    _ => {
                        let mut values: Vec<String> = assignments.iter().map(text).collect();
                        values.sort_unstable();
                        format!("with {}", enumerate(values))
                    }
                };
                format!("Evaluation: {values}, {} is {holds}.", text(&formula))
            }
            Rule::Farkas { kind, sum } => self.farkas(*kind, sum, conclusion, &[]).sentence,
            Rule::Trichotomy { left, right } => {
                format!("{} is below, above or equal to {}.", text(left), text(right))
            }
            Rule::Floor { term, .. } => {
                format!("{} is at most its argument, and less than 1 below it.", text(term))
            }
            Rule::Read { read } => format!("Read over write: {} is the value stored.", text(read)),
            Rule::ReadOverWrite { left, right, path } if path.is_empty() => {
                format!("Equal indices give {} = {}.", text(left), text(right))
            }
            Rule::ReadOverWrite { left, right, .. } => format!(
                "Read over write: {} = {} if no store between the arrays is at that index.",
                text(left),
                text(right)
            ),
            Rule::Extensionality { left, right } => format!(
                "Extensionality: if {} and {} differ, they do so at some index.",
                text(left),
                text(right)
            ),
            Rule::Exhaustion { term } => {
                format!("{} is one of the constructors of its sort.", text(term))
            }
        }
    }

    fn junction(&self, term: Term, is_one_part: bool, conclusion: Option<Term>) -> String {
        let is_disjunction = self.terms.op(term) == Op::Or;
        let is_about_part = conclusion.is_some_and(|formula| formula.atom() != term);
        let term = self.text(term);
        match (is_disjunction, is_one_part) {
            (true, false) if is_about_part => {
                format!("Unit propagation: every other part of {term} is false.")
            }
            (false, false) if is_about_part => {
                format!("Unit propagation: {term} is false, and its other parts are true.")
            }
            (true, false) => format!("Every part of {term} is false."),
            (false, false) => format!("Every part of {term} is true."),
            (true, true) => format!("{term} is true if one of its parts is."),
            (false, true) => format!("{term} is true only if each of its parts is."),
        }
    }

    /// Adds up the bounds other than the flip of `conclusion`. A bound that is not in the step's
    /// `conflict` is one case of a split.
    fn farkas(
        &self,
        kind: FarkasKind,
        sum: &[(Number, Bound)],
        conclusion: Option<Term>,
        conflict: &[Term],
    ) -> Prose {
        let is_premise = |bound: Bound| conclusion.is_none_or(|c| bound != Bound::Literal(!c));
        let (mut total, mut is_strict) = (Linear::default(), false);
        let (mut rows, mut variables, mut cases) = (Vec::new(), Vec::new(), Vec::new());
        let compared = |form: &Linear, strict: bool| {
            format!("{} {} 0", self.linear(form), if strict { '<' } else { '≤' })
        };
        for (factor, bound) in sum.iter().filter(|&&(_, bound)| is_premise(bound)) {
            let parts =
                Rational::from_number(factor).zip(Inequality::of_bound(&self.terms, *bound));
            let Some((factor, Inequality { form, strict })) = parts else { continue };
            total.add_scaled(&factor, &form);
            is_strict |= strict;
            variables.extend(form.monomials.iter().map(|&(x, _)| x));
            let sign = if rows.is_empty() { ' ' } else { '+' };
            let mut row = format!("{sign} {} × ({})", number(&factor), compared(&form, strict));
            match *bound {
                Bound::Equal(a, b) => {
                    row += &format!(", since {} = {}", self.text(a), self.text(b))
                }
                Bound::Literal(case) if !conflict.contains(&case) => cases.push(case),
                Bound::Literal(_) => {}
            }
            rows.push(row);
        }
        if rows.len() > MAX_ITEMS {
            let more = rows.drain(MAX_ITEMS - 1..).count();
            rows.push(format!("+ {more} more"));
        }
        rows.push(format!("⊢ {}", compared(&total, is_strict)));
        variables.sort_unstable();
        variables.dedup();
        variables.retain(|&x| total.coefficient(x).is_none());
        let method = match kind {
            FarkasKind::FourierMotzkin => "Fourier-Motzkin resolution",
            FarkasKind::EqualityElimination => "Substituting an equality",
            FarkasKind::DisequalityElimination => "A case of the disequality",
            FarkasKind::Bound => "Comparing bounds",
            FarkasKind::Simplex => "A row of the simplex tableau",
            FarkasKind::Cut => "Rounding to integers",
        };
        let sentence = match (conclusion, &variables[..]) {
            (Some(_), [_, ..]) if !total.monomials.is_empty() => {
                format!("{method} eliminates {}.", self.all(&variables))
            }
            (Some(conclusion), _) => format!("{method} gives {}.", self.text(conclusion)),
            (None, _) if cases.is_empty() => format!("{method} gives a contradiction."),
            (None, _) => format!("{method} rules out {}.", self.all(&cases)),
        };
        Prose { module: None, sentence, working: rows }
    }

    /// What is acceptable for `term`, as in `y may take any value in (2, ∞)`.
    pub fn choices(&self, term: Term, restrictions: &[Restriction]) -> String {
        let sort = self.terms.sort(term);
        let with = |wanted| {
            let matching = restrictions.iter().filter(move |r| r.comparison == wanted);
            matching.map(|restriction| self.value(&restriction.value, sort))
        };
        let (least, most) = (with(Comparison::AtLeast).next(), with(Comparison::AtMost).next());
        let name = self.text(term);
        if let Some(only) =
            with(Comparison::Equal).next().or(least.clone().filter(|_| least == most))
        {
            return format!("{only} is the only acceptable value for {name}");
        }
        let mut excluded: Vec<String> = with(Comparison::Different).collect();
        excluded.sort_unstable();
        excluded.dedup();
        let except = if excluded.is_empty() { "" } else { " except " };
        let excluded = enumerate(excluded);
        if !self.terms.is_numeric(sort) {
            return format!("{name} may take any label{except}{excluded}");
        }
        let above = with(Comparison::Above).next().unwrap_or("−∞".into());
        let below = with(Comparison::Below).next().unwrap_or("∞".into());
        let lower = least.map_or(format!("({above}"), |least| format!("[{least}"));
        let upper = most.map_or(format!("{below})"), |most| format!("{most}]"));
        let kind = if sort == SortId::INT { "integer" } else { "value" };
        format!("{name} may take any {kind} in {lower}, {upper}{except}{excluded}")
    }
}
