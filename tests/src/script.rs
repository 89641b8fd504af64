//! Random incremental scripts over the formulas of a generated problem.

use crate::problem::{Sort, Symbol};
use crate::{Problem, Random};

/// The constants that a problem declares.
fn constants(problem: &Problem) -> Vec<&Symbol> {
    let declarations = problem.declarations();
    let is_declared = |name| declarations.contains(&format!("(declare-fun {name} () "));
    problem.symbols.iter().filter(|symbol| is_declared(symbol.name.as_str())).collect()
}

fn number(sort: &Sort, random: &mut Random) -> String {
    let (whole, is_negative) = (random.below(6), random.chance(40));
    let is_fraction = *sort == Sort::Real && random.chance(30);
    let size = if is_fraction { format!("(/ {whole} 2.0)") } else { whole.to_string() };
    if is_negative { format!("(- {size})") } else { size }
}

/// A random linear term over the problem's constants of one numeric sort, if it has any.
pub fn objective(problem: &Problem, random: &mut Random) -> Option<String> {
    let mut numbers = constants(problem);
    numbers.retain(|symbol| matches!(symbol.result, Sort::Int | Sort::Real));
    let first = *numbers.get(random.below(numbers.len().max(1)))?;
    numbers.retain(|symbol| symbol.result == first.result);
    let (second, factor) = (&random.pick(&numbers).name, number(&first.result, random));
    let sum = format!("(+ {} (* {factor} {second}))", first.name);
    Some(if random.chance(50) { sum } else { first.name.clone() })
}

/// Input assignments to some terms of a problem.
#[derive(Clone, Debug, Default)]
pub struct Assignments {
    /// The `check-sat-assuming-model` command.
    pub query: String,
    /// Assertions that say the same.
    pub assertions: String,
}

impl Assignments {
    /// Assigns random values to a few constants, and perhaps to a sum.
    pub fn choose(problem: &Problem, random: &mut Random) -> Self {
        let mut pairs: Vec<(String, String)> = Vec::new();
        let mut labelled: Vec<(&Symbol, usize)> = Vec::new();
        let mut assertions = String::new();
        for symbol in constants(problem) {
            let value = match &symbol.result {
                _ if random.chance(60) => continue,
                Sort::Array(_) => continue,
                Sort::Bool => random.chance(50).to_string(),
                Sort::Int | Sort::Real => number(&symbol.result, random),
                &Sort::Enumeration(size) => Sort::constructor(size, random.below(size)),
                Sort::Uninterpreted(_) => {
                    let label = random.below(3);
                    for (other, its) in labelled.iter().filter(|o| o.0.result == symbol.result) {
                        let relation = if *its == label { "=" } else { "distinct" };
                        assertions +=
                            &format!("(assert ({relation} {} {}))\n", symbol.name, other.name);
                    }
                    labelled.push((symbol, label));
                    format!("@{label}")
                }
            };
            pairs.push((symbol.name.clone(), value));
        }
        if let Some(sum) = objective(problem, random).filter(|_| random.chance(25)) {
            pairs.push((sum, number(&Sort::Int, random)));
        }
        for (term, value) in pairs.iter().filter(|(_, value)| !value.starts_with('@')) {
            assertions += &format!("(assert (= {term} {value}))\n");
        }
        let (terms, values): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        let query =
            format!("(check-sat-assuming-model ({}) ({}))\n", terms.join(" "), values.join(" "));
        Self { query, assertions }
    }
}

/// Two scripts that must get the same answers.
#[derive(Clone, Debug)]
pub struct Scripts {
    /// It has scopes, named assertions, assumptions, assignments, enumerations and objectives.
    pub incremental: String,
    /// It states each query from nothing, as assertions and `check-sat`, after a `reset`.
    pub afresh: String,
}

/// A random walk through the scopes of `problem`.
pub fn scripts(problem: &Problem, random: &mut Random) -> Scripts {
    let (declarations, formulas) = (problem.declarations(), problem.formulas().collect::<Vec<_>>());
    let cores = format!("(set-option :produce-unsat-cores {})\n", random.chance(50));
    let interpolants = "(set-option :produce-unsat-model-interpolants true)\n";
    let mut script = cores + interpolants + &declarations;
    let (mut afresh, mut scopes) = (String::new(), vec![String::new()]);
    for step in 0..30 {
        let some = |random: &mut Random, most| -> Vec<&str> {
            (0..=random.below(most)).map(|_| random.pick(&formulas).as_str()).collect()
        };
        let mut extra = String::new();
        match random.below(12) {
            0 | 1 => {
                scopes.push(String::new());
                script += "(push)\n";
                continue;
            }
            2 | 3 => {
                let levels = random.below(scopes.len());
                scopes.truncate(scopes.len() - levels);
                script += &format!("(pop {levels})\n");
                continue;
            }
            4..=6 => {
                let most = 1 + formulas.len() * scopes.len() / 8;
                for (k, formula) in some(random, most).into_iter().enumerate() {
                    let plain = format!("(assert {formula})\n");
                    let named = format!("(assert (! {formula} :named name{step}.{k}))\n");
                    script += if random.chance(30) { &named } else { &plain };
                    scopes.last_mut().expect("the outermost scope stays").push_str(&plain);
                }
                continue;
            }
            7 => script += "(check-sat)\n",
            8 => {
                let sign = |formula| if formula % 2 == 0 { "and" } else { "not" };
                let assumed = some(random, 3).into_iter();
                let assumed: Vec<_> =
                    assumed.map(|f| format!("({} {f})", sign(random.below(2)))).collect();
                script += &format!("(check-sat-assuming ({}))\n", assumed.join(" "));
                extra = format!("(assert (and {}))\n", assumed.join(" "));
            }
            9 | 10 => {
                let assignments = Assignments::choose(problem, random);
                script += &assignments.query;
                extra = assignments.assertions;
            }
            _ => match objective(problem, random) {
                Some(term) if random.chance(60) => {
                    let goal = random.pick(&["minimize", "maximize"]);
                    script += &format!("(push)\n({goal} {term})\n(check-sat)\n(pop)\n");
                }
                term => {
                    let terms = some(random, 3).join(" ");
                    script += &format!("(check-allsat ({terms} {}) 6)\n", term.unwrap_or_default());
                }
            },
        }
        afresh += &format!("(reset)\n{declarations}{}{extra}(check-sat)\n", scopes.concat());
    }
    Scripts { incremental: script, afresh }
}
