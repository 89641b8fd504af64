//! The meaning of SMT-LIB in small random worlds, by the plainest means, and random terms.
//!
//! Nothing here resembles the checker: an array is the whole table of its finite index sort.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::draft::SIGNATURE;
use crate::sexp::Sexp;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    /// Rewrites each `{name}` by one of its alternatives, and from `depth` on by an early one.
    pub fn expand(&mut self, grammar: &[(&str, usize, &str)], text: &str, depth: usize) -> String {
        let Some((before, rest)) = text.split_once('{') else { return text.into() };
        let (name, after) = rest.split_once('}').unwrap();
        let &(_, leaves, alternatives) = grammar.iter().find(|rule| rule.0 == name).expect(name);
        let alternatives: Vec<_> = alternatives.split('|').map(str::trim).collect();
        let choice = alternatives[self.below(if depth == 0 { leaves } else { alternatives.len() })];
        let inner = self.expand(grammar, choice, depth.saturating_sub(1));
        format!("{before}{inner}{}", self.expand(grammar, after, depth))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    /// In lowest terms.
    Number(i128, i128),
    Element(usize),
    Array(BTreeMap<Value, Value>),
}
use Value::{Array, Bool, Element, Number};

fn fraction(numerator: i128, denominator: i128) -> Value {
    let (mut a, mut b) = (numerator.abs(), denominator.abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    Number(numerator * denominator.signum() / a, denominator.abs() / a)
}

const COLORS: [&str; 3] = ["red", "green", "blue"];

thread_local! {
    static SORTS: BTreeMap<String, (Vec<Sexp>, Sexp)> = {
        let text = format!("{SIGNATURE} (declare-fun /0 (Real) Real) (declare-fun div0 (Int) Int) (declare-fun mod0 (Int) Int)");
        let signature = |command: &Sexp| match command.split() {
            ("declare-const", [name, sort]) => Some((name.to_string(), (Vec::new(), sort.clone()))),
            ("declare-fun", [name, parameters, sort]) => Some((name.to_string(), (parameters.items().to_vec(), sort.clone()))),
            _ => None,
        };
        Sexp::parse_all(&text).iter().filter_map(signature).collect()
    };
}

/// An interpretation of [`SIGNATURE`].
pub struct World {
    seed: u64,
    /// The results that were asked for so far.
    calls: BTreeMap<String, BTreeMap<Vec<Value>, Value>>,
    locals: Vec<(String, Value)>,
}

impl World {
    pub fn new(seed: u64) -> Self {
        Self { seed, calls: BTreeMap::new(), locals: Vec::new() }
    }

    pub fn holds(&mut self, formula: &Sexp) -> bool {
        self.evaluate(formula) == Bool(true)
    }

    /// Every element of a finite sort, and a few of the others.
    fn elements(&self, sort: &Sexp) -> Vec<Value> {
        match sort.split() {
            ("Bool", _) => vec![Bool(false), Bool(true)],
            ("Int", _) => (-1..=2).map(|n| Number(n, 1)).collect(),
            ("Real", _) => (-2..=3).map(|n| fraction(n, 2)).collect(),
            ("U", _) => (0..=self.seed as usize % 3).map(Element).collect(),
            ("Color", _) => (0..3).map(Element).collect(),
            (_, sorts) => {
                let mut arrays = vec![BTreeMap::new()];
                for index in self.elements(&sorts[0]) {
                    let with = |array: &BTreeMap<_, _>, element| {
                        array.clone().into_iter().chain([(index.clone(), element)]).collect()
                    };
                    let elements = self.elements(&sorts[1]);
                    arrays = arrays
                        .iter()
                        .flat_map(|array| elements.iter().map(|e| with(array, e.clone())))
                        .collect();
                }
                arrays.into_iter().map(Array).collect()
            }
        }
    }

    fn pick(&self, sort: &Sexp, random: &mut Random) -> Value {
        if let ("Array", [index, element]) = sort.split() {
            return Array(
                self.elements(index).into_iter().map(|i| (i, self.pick(element, random))).collect(),
            );
        }
        let mut elements = self.elements(sort);
        elements.swap_remove(random.below(elements.len()))
    }

    fn call(&mut self, name: &str, arguments: &[Value]) -> Value {
        let mut hasher = DefaultHasher::new();
        (self.seed, name, arguments).hash(&mut hasher);
        let result = SORTS
            .with(|sorts| self.pick(&sorts.get(name).expect(name).1, &mut Random(hasher.finish())));
        self.calls.entry(name.into()).or_default().insert(arguments.to_vec(), result.clone());
        result
    }

    fn evaluate(&mut self, term: &Sexp) -> Value {
        let (name, arguments) = term.split();
        if let Some((_, value)) = self.locals.iter().rfind(|(local, _)| local == name) {
            return value.clone();
        }
        if name == "let" {
            let bind =
                |binding: &Sexp| (binding.split().0.to_owned(), self.evaluate(&binding.items()[1]));
            let bindings: Vec<_> = arguments[0].items().iter().map(bind).collect();
            let outer = self.locals.len();
            self.locals.extend(bindings);
            let value = self.evaluate(&arguments[1]);
            self.locals.truncate(outer);
            return value;
        }
        let values: Vec<_> = arguments.iter().map(|argument| self.evaluate(argument)).collect();
        match (&term.items()[0].items()[1..], &values[..]) {
            ([kind, sort], [element]) if kind.atom() == "const" => Array(
                self.elements(&sort.items()[1])
                    .into_iter()
                    .map(|index| (index, element.clone()))
                    .collect(),
            ),
            ([_, divisor], [Number(n, _)]) => Bool(n % divisor.read::<i128>() == 0),
            ([_, color], [Element(position)]) => Bool(COLORS[*position] == color.atom()),
            _ => self.apply(name, &values),
        }
    }

    fn apply(&mut self, name: &str, values: &[Value]) -> Value {
        match (name, values) {
            ("true" | "false", []) => Bool(name == "true"),
            ("not", [Bool(a)]) => Bool(!a),
            ("and", _) => Bool(!values.contains(&Bool(false))),
            ("or", _) => Bool(values.contains(&Bool(true))),
            ("=>", [premises @ .., Bool(last)]) => Bool(*last || premises.contains(&Bool(false))),
            ("xor", _) => {
                Bool(values.iter().filter(|&value| *value == Bool(true)).count() % 2 == 1)
            }
            ("ite", [Bool(condition), a, b]) => if *condition { a } else { b }.clone(),
            ("distinct", _) => Bool((0..values.len()).all(|n| !values[..n].contains(&values[n]))),
            ("=" | "<" | "<=" | ">" | ">=", [_, _, _, ..]) => {
                let links: Vec<_> = values.windows(2).map(|pair| self.apply(name, pair)).collect();
                self.apply("and", &links)
            }
            ("=" | "@value", [a, b]) => Bool(a == b),
            ("+" | "-" | "*" | "/" | "div", [front @ .., last]) if front.len() > 1 => {
                let front = self.apply(name, front);
                self.apply(name, &[front, last.clone()])
            }
            ("/" | "div" | "mod", [a, Number(0, _)]) => {
                self.call(&format!("{name}0"), std::slice::from_ref(a))
            }
            (_, &[Number(a, b), Number(c, d)]) if name != "@label" => match name {
                "<" => Bool(a * d < c * b),
                "<=" => Bool(a * d <= c * b),
                ">" => Bool(a * d > c * b),
                ">=" => Bool(a * d >= c * b),
                "+" => fraction(a * d + c * b, b * d),
                "-" => fraction(a * d - c * b, b * d),
                "*" => fraction(a * c, b * d),
                "/" => fraction(a * d, b * c),
                "div" => Number(a.div_euclid(c), 1),
                _ => Number(a.rem_euclid(c), 1),
            },
            ("-", &[Number(a, b)]) => Number(-a, b),
            ("abs", &[Number(a, b)]) => Number(a.abs(), b),
            ("to_real", [a]) => a.clone(),
            ("to_int", &[Number(a, b)]) => Number(a.div_euclid(b), 1),
            ("is_int", &[Number(_, b)]) => Bool(b == 1),
            ("select", [Array(array), index]) => array[index].clone(),
            ("store", [Array(array), index, element]) => {
                Array(array.clone().into_iter().chain([(index.clone(), element.clone())]).collect())
            }
            ("@diff", [Array(a), Array(b)]) => {
                a.keys().find(|&index| a[index] != b[index]).or(a.keys().next()).unwrap().clone()
            }
            // Labels are shifted, so that one is not the position of its constructor.
            ("@label", &[Number(label, _), Element(position)]) => {
                Bool(label == (position as i128 + self.seed as i128 / 3) % 3)
            }
            _ if COLORS.contains(&name) => {
                Element(COLORS.iter().position(|&color| color == name).unwrap())
            }
            _ => match name.parse::<f64>() {
                Ok(number) => fraction((number * 4.0) as i128, 4),
                Err(_) => self.call(name, values),
            },
        }
    }

    /// The part of the world that was looked at, as a model in the notation of the drafts.
    pub fn model(&self, random: &mut Random) -> String {
        let universe = self.elements(&Sexp::parse("U"));
        let mut text = format!(
            "(model (list {})",
            (0..universe.len()).map(|n| format!("(element U {n})")).collect::<String>()
        );
        for (name, calls) in &self.calls {
            let (parameters, result) = SORTS.with(|sorts| sorts[name].clone());
            text += &format!("({name}");
            for (arguments, value) in calls {
                let items = arguments.iter().chain([value]).zip(parameters.iter().chain([&result]));
                text += &format!(
                    "({})",
                    items
                        .map(|(item, sort)| self.spell(item, sort, random) + " ")
                        .collect::<String>()
                );
            }
            text += &format!(" {})", self.spell(&self.pick(&result, random), &result, random));
        }
        text + ")"
    }

    /// Any one of the spellings of a value.
    fn spell(&self, value: &Value, sort: &Sexp, random: &mut Random) -> String {
        match value {
            Bool(truth) => truth.to_string(),
            Number(n, _) if sort.atom() == "Int" => n.to_string(),
            Number(n, d) => format!("{n}/{d}"),
            Element(label) => format!("(element {sort} {label})"),
            Array(cells) => {
                let (index_sort, element_sort) = (&sort.items()[1], &sort.items()[2]);
                let default = self.pick(element_sort, random);
                let mut text =
                    format!("(array {sort} {}", self.spell(&default, element_sort, random));
                for (index, element) in cells {
                    if *element != default || random.below(3) == 0 {
                        text += &format!(
                            " ({} {})",
                            self.spell(index, index_sort, random),
                            self.spell(element, element_sort, random)
                        );
                    }
                }
                text + ")"
            }
        }
    }
}
