//! The generator of random problems.
//!
//! Independent random atoms hardly ever contradict each other. So a problem has few symbols, its
//! terms are built from earlier terms, its atoms from those, and its clauses from the same few
//! atoms. The number of clauses varies around the point where half of the problems have a model.

use std::rc::Rc;

use crate::problem::{Sort, Symbol, Term};
use crate::{Mixture, Problem, Random};

/// No term of more nodes is used inside another.
const MAX_REUSED_SIZE: usize = 16;

/// The problem that `seed` stands for.
pub fn generate(mixture: Mixture, seed: u64) -> Problem {
    generate_scaled(mixture, seed, 1)
}

/// The same with `factor` times the symbols, and about its square times the atoms and clauses.
pub fn generate_scaled(mixture: Mixture, seed: u64, factor: usize) -> Problem {
    let mut random = Random::new(seed);
    let scale = factor * *random.pick(&[1, 2, 2, 3, 3, 4]);
    let sorts = choose_sorts(mixture, &mut random);
    let divides = random.chance(50);
    let (symbols, terms) = Default::default();
    let mut generator = Generator { random, sorts, symbols, terms, divides };

    generator.declare_constants(scale);
    if mixture.has(Mixture::FUNCTIONS) {
        generator.declare_functions();
    }
    for _ in 0..scale * (2 + generator.sorts.len()) {
        let term = generator.compound();
        if term.size() <= MAX_REUSED_SIZE {
            generator.terms.push(term);
        }
    }
    let count = 4 + 2 * scale * scale + generator.random.below(6 * scale);
    let atoms: Vec<Term> = (0..count).map(|_| generator.atom()).collect();
    let clauses = count * generator.random.between(120, 340) as usize / 100;
    let assertions = (0..clauses).map(|_| generator.assertion(&atoms)).collect();
    Problem { symbols: generator.symbols.into(), assertions }
}

/// The sorts other than Bool that a problem speaks of. An array sort comes after its parts.
fn choose_sorts(mixture: Mixture, random: &mut Random) -> Vec<Sort> {
    let mut sorts = Vec::new();
    if mixture.has(Mixture::REALS) {
        sorts.push(Sort::Real);
    }
    if mixture.has(Mixture::INTEGERS) {
        sorts.push(Sort::Int);
    }
    if mixture.has(Mixture::ENUMERATIONS) {
        sorts.push(Sort::Enumeration(*random.pick(&[1, 2, 2, 3, 3, 4])));
    }
    let wants_uninterpreted = match sorts.len() {
        0 => mixture != Mixture::BOOL && random.chance(90),
        _ => mixture.has(Mixture::FUNCTIONS) && random.chance(40),
    };
    if wants_uninterpreted {
        sorts.push(Sort::Uninterpreted('U'));
        if random.chance(30) {
            sorts.push(Sort::Uninterpreted('V'));
        }
    }
    if mixture.has(Mixture::ARRAYS) {
        for _ in 0..*random.pick(&[1, 1, 1, 2, 2, 3]) {
            let mut part = || match sorts.is_empty() || random.chance(15) {
                true => Sort::Bool,
                false => random.pick(&sorts).clone(),
            };
            let array = Sort::Array(Rc::new((part(), part())));
            if !sorts.contains(&array) {
                sorts.push(array);
            }
        }
    }
    sorts
}

struct Generator {
    random: Random,
    sorts: Vec<Sort>,
    symbols: Vec<Symbol>,
    /// The terms that later ones are built from.
    terms: Vec<Term>,
    /// Whether arithmetic goes beyond sums and multiples.
    divides: bool,
}

impl Generator {
    fn declare(&mut self, parameters: Vec<Sort>, result: Sort) -> String {
        let letter = match result {
            _ if !parameters.is_empty() => 'f',
            Sort::Bool => 'p',
            Sort::Int => 'n',
            Sort::Real => 'x',
            Sort::Array(_) => 'a',
            Sort::Uninterpreted(_) | Sort::Enumeration(_) => 'u',
        };
        let name = format!("{letter}{}", self.symbols.len());
        self.symbols.push(Symbol { name: name.clone(), parameters, result });
        name
    }

    fn declare_constants(&mut self, scale: usize) {
        for sort in self.sorts.clone().into_iter().chain([Sort::Bool]) {
            let count = match sort {
                Sort::Bool if self.sorts.is_empty() => 4 + 10 * scale,
                Sort::Bool => 2,
                _ => 1 + scale + self.random.below(scale + 1),
            };
            for _ in 0..count {
                let name = self.declare(Vec::new(), sort.clone());
                self.terms.push(Term::new(&sort, &name, []));
            }
        }
    }

    fn declare_functions(&mut self) {
        for _ in 0..self.random.between(1, 3) {
            let arity = *self.random.pick(&[1, 1, 1, 2, 2, 3]);
            let parameters = (0..arity).map(|_| self.sort()).collect();
            let result = self.sort();
            self.declare(parameters, result);
        }
    }

    fn sort(&mut self) -> Sort {
        if self.sorts.is_empty() || self.random.chance(10) {
            Sort::Bool
        } else {
            self.random.pick(&self.sorts).clone()
        }
    }

    /// An earlier term, or now and then a value.
    fn term(&mut self, sort: &Sort) -> Term {
        let text = match *sort {
            Sort::Int | Sort::Real if self.random.chance(15) => self.number(sort, 4),
            Sort::Bool if self.random.chance(5) => self.random.pick(&["true", "false"]).to_string(),
            Sort::Enumeration(size) if self.random.chance(20) => {
                Sort::constructor(size, self.random.below(size))
            }
            _ => {
                let fitting: Vec<_> = self.terms.iter().filter(|term| term.sort == *sort).collect();
                return (*self.random.pick(&fitting)).clone();
            }
        };
        Term::new(sort, &text, [])
    }

    /// Terms of one sort, which differ where a few tries can make them.
    fn operands(&mut self, sort: &Sort, count: usize) -> Vec<Term> {
        let mut operands: Vec<Term> = Vec::new();
        while operands.len() < count {
            let term = self.term(sort);
            let is_new = operands.iter().all(|other| other.to_string() != term.to_string());
            if is_new || self.random.chance(10) {
                operands.push(term);
            }
        }
        operands
    }

    /// A number that is mostly within `reach` of zero, and sometimes overflows 64 bits in use.
    fn number(&mut self, sort: &Sort, reach: i64) -> String {
        let reach = if self.random.below(200) == 0 { 1 << 61 } else { reach };
        let value = self.random.between(-reach, reach);
        let magnitude = match sort {
            Sort::Int => value.abs().to_string(),
            _ if self.random.chance(25) => {
                format!("(/ {}.0 {}.0)", value.abs(), self.random.between(2, 4))
            }
            _ => format!("{}.0", value.abs()),
        };
        if value < 0 { format!("(- {magnitude})") } else { magnitude }
    }

    fn compound(&mut self) -> Term {
        let functions = self.symbols.iter().filter(|symbol| !symbol.parameters.is_empty());
        let functions: Vec<Symbol> = functions.cloned().collect();
        if !functions.is_empty() && self.random.chance(35) {
            let Symbol { name, parameters, result } = self.random.pick(&functions);
            let arguments: Vec<Term> = parameters.iter().map(|sort| self.term(sort)).collect();
            return Term::new(result, name, arguments);
        }
        let sort = self.sort();
        let branches = self.random.chance(12);
        match &sort {
            Sort::Bool if !branches => self.atom(),
            Sort::Int | Sort::Real if !branches => self.arithmetic(&sort),
            Sort::Array(parts) if !branches => self.access(&sort, &parts.0, &parts.1),
            _ if branches || self.random.chance(30) => {
                let condition = self.literal();
                Term::new(&sort, "ite", [vec![condition], self.operands(&sort, 2)].concat())
            }
            _ => self.compound(),
        }
    }

    fn arithmetic(&mut self, sort: &Sort) -> Term {
        let other = if *sort == Sort::Int { Sort::Real } else { Sort::Int };
        if self.sorts.contains(&other) && self.random.chance(25) {
            let head = if *sort == Sort::Int { "to_int" } else { "to_real" };
            return Term::new(sort, head, [self.term(&other)]);
        }
        match self.random.below(if self.divides { 9 } else { 6 }) {
            0 | 1 => {
                let count = 2 + usize::from(self.random.chance(25));
                let summands: Vec<Term> = (0..count).map(|_| self.multiple(sort)).collect();
                Term::new(sort, "+", summands)
            }
            2 => Term::new(sort, "-", self.operands(sort, 2)),
            3 => Term::new(sort, &format!("+ {}", self.number(sort, 3)), [self.term(sort)]),
            4 => Term::new(sort, "-", [self.term(sort)]),
            5 => self.multiple(sort),
            6 if *sort == Sort::Int => Term::new(sort, "abs", [self.term(sort)]),
            _ => {
                let head =
                    if *sort == Sort::Int { *self.random.pick(&["div", "mod"]) } else { "/" };
                let tail = Some(self.number(sort, 4).into());
                Term { tail, ..Term::new(sort, head, [self.term(sort)]) }
            }
        }
    }

    fn multiple(&mut self, sort: &Sort) -> Term {
        let term = self.term(sort);
        match self.random.chance(50) {
            true => Term::new(sort, &format!("* {}", self.number(sort, 5)), [term]),
            false => term,
        }
    }

    fn access(&mut self, array: &Sort, index: &Sort, element: &Sort) -> Term {
        match self.random.below(12) {
            0 => Term::new(array, &format!("(as const {array})"), [self.term(element)]),
            1..=5 => Term::new(element, "select", [self.term(array), self.term(index)]),
            _ => {
                let mut stored = self.term(array);
                for _ in 0..*self.random.pick(&[1, 1, 2]) {
                    let arguments = [stored, self.term(index), self.term(element)];
                    stored = Term::new(array, "store", arguments);
                }
                stored
            }
        }
    }

    fn atom(&mut self) -> Term {
        let sort = self.sort();
        let formula = |head: &str, arguments: Vec<Term>| Term::new(&Sort::Bool, head, arguments);
        match (&sort, self.random.below(20)) {
            (Sort::Bool, _) => self.term(&sort),
            (_, 0) => {
                let count = self.random.between(2, 4) as usize;
                formula("distinct", self.operands(&sort, count))
            }
            (Sort::Real, 1) if self.sorts.contains(&Sort::Int) => {
                formula("is_int", self.operands(&sort, 1))
            }
            (&Sort::Enumeration(size), 1..=3) => {
                let constructor = Sort::constructor(size, self.random.below(size));
                formula(&format!("(_ is {constructor})"), self.operands(&sort, 1))
            }
            (Sort::Int | Sort::Real, 8..) => {
                let head = *self.random.pick(&["<", "<=", ">", ">="]);
                let count = 2 + usize::from(self.random.chance(5));
                formula(head, self.operands(&sort, count))
            }
            (Sort::Array(parts), 12..) => {
                let read = Term::new(&parts.1, "select", [self.term(&sort), self.term(&parts.0)]);
                formula("=", vec![read, self.term(&parts.1)])
            }
            _ => formula("=", self.operands(&sort, 2)),
        }
    }

    fn literal(&mut self) -> Term {
        let atom = self.atom();
        self.signed(atom)
    }

    fn signed(&mut self, formula: Term) -> Term {
        if self.random.chance(50) { Term::new(&Sort::Bool, "not", [formula]) } else { formula }
    }

    /// Mostly a clause of three literals.
    fn assertion(&mut self, atoms: &[Term]) -> Term {
        let width = match self.random.below(50) {
            0 => 1,
            1..5 => 2,
            _ => 3,
        };
        let mut parts: Vec<Term> = (0..width).map(|_| self.formula(atoms)).collect();
        if width == 1 { parts.remove(0) } else { Term::new(&Sort::Bool, "or", parts) }
    }

    fn formula(&mut self, atoms: &[Term]) -> Term {
        let formula = if self.random.chance(90) {
            self.random.pick(atoms).clone()
        } else {
            let connectives =
                [("and", 2), ("and", 3), ("or", 2), ("=>", 2), ("xor", 2), ("=", 2), ("ite", 3)];
            let (head, count) = *self.random.pick(&connectives);
            let parts: Vec<Term> = (0..count).map(|_| self.formula(atoms)).collect();
            Term::new(&Sort::Bool, head, parts)
        };
        self.signed(formula)
    }
}
