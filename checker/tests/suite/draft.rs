//! Certificates written by the tests, in a notation that reads like the records.
//!
//! Each S-expression is one record, such as `(input 0 p)` or `(farkas (1 (< x x)))`. The sorts,
//! symbols and terms that it mentions are defined before it, afresh each time. Terms use the
//! operators of the format under their SMT-LIB names; `#6` is the raw term 6, and `x#0` is the
//! script's declaration 0. `(json |…|)` is any record at all.

use cdsat_check::{Checker, Error, Verdict};
use cdsat_proof::{
    Bound, Division, Encoding, Ending, FarkasKind, Hop, Input, Model, Module, Number, Op, Record,
    Rule, Sort, SortId, StepId, SymbolId, Table, Term, Value, ValueId, Writer,
};
use sha2::{Digest, Sha256};

use crate::sexp::Sexp;

/// Names for every test to use.
pub const SIGNATURE: &str = "\
    (declare-sort U 0) (declare-datatype Color ((red) (green) (blue))) \
    (declare-const p Bool) (declare-const q Bool) (declare-const r Bool) \
    (declare-const i Int) (declare-const j Int) (declare-const k Int) \
    (declare-const x Real) (declare-const y Real) (declare-const z Real) \
    (declare-const u U) (declare-const v U) (declare-const w U) \
    (declare-const c Color) (declare-const d Color) \
    (declare-const a (Array U Int)) (declare-const b (Array U Int)) \
    (declare-const m (Array Bool Bool)) (declare-const n (Array Bool Bool)) \
    (declare-const s (Array Color Bool)) (declare-const t (Array (Array Bool Bool) Color)) \
    (declare-fun f (U) U) (declare-fun g (U U) U) (declare-fun h (Bool) U) (declare-fun P (U) Bool) \
    (declare-fun F (Real) Real) (declare-fun G ((Array Bool Bool)) Int) ";

/// What the checker prints for a script over [`SIGNATURE`], or its error.
pub fn outcome(script: &str, certificate: &str) -> String {
    let script = format!("{SIGNATURE}{script}");
    match cdsat_check::verify(
        script.as_bytes(),
        &encode(&script, certificate, Encoding::Binary)[..],
    ) {
        Ok(verdicts) => verdicts.iter().map(Verdict::to_string).collect::<Vec<_>>().join("\n"),
        Err(error) => format!("error: {error}"),
    }
}

#[track_caller]
pub fn assert_rejected(script: &str, certificate: &str, reason: &str) {
    let outcome = outcome(script, certificate);
    assert!(
        outcome.starts_with("error") && outcome.contains(reason),
        "{script}\n{certificate}\n{outcome}"
    );
}

/// A whole certificate: it opens the first query, and ends.
pub fn encode(script: &str, certificate: &str, encoding: Encoding) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), encoding).unwrap();
    for record in Draft::new(script).records(&format!("query {certificate} end")) {
        writer.write(&record).unwrap();
    }
    writer.into_inner().unwrap()
}

/// The conflict of one inference over [`SIGNATURE`], as sorted text.
pub fn conflict(rule: &str) -> Result<Vec<String>, Error> {
    thread_local!(static DRAFT: Draft = Draft::new(&format!("{SIGNATURE} (check-sat)")));
    let mut checker = Checker::new();
    checker.script(format!("{SIGNATURE} (check-sat)").as_bytes())?;
    for record in DRAFT.with(Draft::clone).records(&format!("query {rule}")) {
        checker.record(&record)?;
    }
    let mut texts: Vec<_> =
        checker.conflict(StepId(0)).unwrap().iter().map(|a| a.to_string()).collect();
    texts.sort();
    Ok(texts)
}

#[derive(Clone, Default)]
pub struct Draft {
    /// The digest of each query, and how many functions are declared before it.
    queries: std::rc::Rc<[(String, usize)]>,
    functions: std::rc::Rc<[(String, Vec<Sexp>, Sexp)]>,
    sorts: std::rc::Rc<[(String, Vec<String>)]>,
    opened: usize,
    records: Vec<Record>,
    counts: (u32, u32, usize),
    values: Vec<Value>,
}

impl Draft {
    pub fn new(script: &str) -> Self {
        let (mut queries, mut functions, mut sorts) = (Vec::new(), Vec::new(), Vec::new());
        let mut digest = Sha256::new();
        for command in Sexp::parse_all(script) {
            absorb(&mut digest, &command);
            match command.split() {
                ("declare-const", [name, sort]) => {
                    functions.push((name.atom().into(), Vec::new(), sort.clone()))
                }
                ("declare-fun", [name, parameters, sort]) => {
                    functions.push((name.atom().into(), parameters.items().to_vec(), sort.clone()));
                }
                ("declare-sort", [name, _]) => sorts.push((name.atom().into(), Vec::new())),
                ("declare-datatype", [name, constructors]) => {
                    let names = constructors.items().iter().map(|item| item.split().0.into());
                    sorts.push((name.atom().into(), names.collect()));
                }
                (name, _) if name.starts_with("check-") => {
                    queries.push((format!("{:x}", digest.clone().finalize()), functions.len()));
                }
                _ => {}
            }
        }
        Self {
            queries: queries.into(),
            functions: functions.into(),
            sorts: sorts.into(),
            ..Self::default()
        }
    }

    pub fn records(mut self, text: &str) -> Vec<Record> {
        for entry in Sexp::parse_all(text) {
            let record = self.record(&entry);
            self.records.push(record);
        }
        self.records
    }

    fn record(&mut self, entry: &Sexp) -> Record {
        let steps = |items: &[Sexp]| items.iter().map(|item| StepId(item.read())).collect();
        match entry.split() {
            ("query", []) => {
                self.opened += 1;
                let digest = self.queries.get(self.opened - 1).map(|query| query.0.clone());
                Record::Query { digest: digest.unwrap_or_default() }
            }
            ("json", [text]) => serde_json::from_str(text.atom()).unwrap(),
            ("input", [n, term]) => {
                Record::Input { source: Input::Assertion(n.read()), term: self.term(term) }
            }
            ("assumption", [n, term]) => {
                Record::Input { source: Input::Assumption(n.read()), term: self.term(term) }
            }
            ("lemma", ids) => Record::Resolution { steps: steps(ids), ending: Ending::Lemma },
            ("resolve", [ids, ending]) => {
                Record::Resolution { steps: steps(ids.items()), ending: self.ending(ending) }
            }
            ("forget", ids) => Record::Forget(steps(ids)),
            ("model", tables) => {
                let tables = tables.iter().filter_map(|table| self.table(table)).collect();
                Record::Model(Model { tables, values: std::mem::take(&mut self.values) })
            }
            ("optimum", [bound, attained, step]) => Record::Optimum {
                bound: number(bound).0,
                attained: attained.read(),
                step: StepId(step.read()),
            },
            ("exhausted", [step]) => Record::Exhausted { step: StepId(step.read()) },
            ("explanation", [formula, proof, denial]) => {
                let steps = [proof, denial].map(|step| StepId(step.read()));
                Record::Explanation { formula: self.term(formula), steps }
            }
            ("sat", []) => Record::Sat,
            ("fail", ids) => Record::Fail { steps: steps(ids) },
            ("unknown", []) => Record::Unknown,
            ("trace", []) => Record::Trace,
            ("decide", [term]) => Record::Decide { assignment: self.term(term), forced: false },
            ("deduce", [term, step, level]) => Record::Deduce {
                assignment: self.term(term),
                step: StepId(step.read()),
                level: level.read(),
            },
            ("restart", [level]) => Record::Restart { level: level.read() },
            ("symmetry", constants) => Record::Symmetry { constants: self.terms(constants) },
            ("swap", [step, left, right]) => Record::Swap {
                step: StepId(step.read()),
                left: self.term(left),
                right: self.term(right),
            },
            ("end", []) => Record::End,
            _ => Record::Inference { module: Module::Bool, rule: self.rule(entry) },
        }
    }

    fn ending(&mut self, ending: &Sexp) -> Ending {
        // `learn:2` goes back to level 2, and `learn` to level 0.
        let (name, level) = ending.split().0.split_once(':').unwrap_or((ending.split().0, "0"));
        let level = level.parse().unwrap();
        match (name, &self.terms(ending.split().1)[..]) {
            ("backjump", &[flipped]) => Ending::Backjump { flipped, level },
            ("learn", conflict) => Ending::LearnBackjump { conflict: conflict.to_vec(), level },
            ("undo-clear", &[undone]) => Ending::UndoClear { undone },
            ("undo-decide", &[undone, flipped]) => Ending::UndoDecide { undone, flipped },
            _ => panic!("no ending: {ending}"),
        }
    }

    fn rule(&mut self, rule: &Sexp) -> Rule {
        match rule.split() {
            ("false", []) => Rule::False,
            ("junction", [term, part @ ..]) => {
                Rule::Junction { term: self.term(term), part: part.first().map(Sexp::read) }
            }
            ("iff", [left, right, this, that]) => Rule::Iff {
                left: self.term(left),
                right: self.term(right),
                values: (this.read(), that.read()),
            },
            ("ite", [term, condition]) => {
                Rule::Ite { term: self.term(term), condition: condition.read() }
            }
            ("distinct", [term]) => Rule::Distinct { term: self.term(term), pair: None },
            ("distinct", [term, i, j]) => {
                Rule::Distinct { term: self.term(term), pair: Some((i.read(), j.read())) }
            }
            ("equality", [premises, congruences, left, right]) => {
                let pair = |pair: &Sexp| (self.term(&pair.items()[0]), self.term(&pair.items()[1]));
                let congruences = congruences.items().iter().map(pair).collect();
                Rule::Equality {
                    congruences,
                    premises: self.terms(premises.items()),
                    left: self.term(left),
                    right: self.term(right),
                }
            }
            ("evaluation", [assignments, literal]) => Rule::Evaluation {
                assignments: self.terms(assignments.items()),
                literal: self.term(literal),
            },
            ("farkas", sum) => {
                let premise = |premise: &Sexp| match self.terms(&premise.items()[1..])[..] {
                    [left, right] => (number(&premise.items()[0]).0, Bound::Equal(left, right)),
                    ref literal => (number(&premise.items()[0]).0, Bound::Literal(literal[0])),
                };
                Rule::Farkas { kind: FarkasKind::Simplex, sum: sum.iter().map(premise).collect() }
            }
            ("trichotomy", [left, right]) => {
                Rule::Trichotomy { left: self.term(left), right: self.term(right) }
            }
            ("floor", [term, upper]) => Rule::Floor { term: self.term(term), upper: upper.read() },
            ("read", [read]) => Rule::Read { read: self.term(read) },
            ("read-over-write", [left, right, path @ ..]) => {
                let hop = |hop: &Sexp| match hop.split() {
                    ("equal", next) => Hop::Equal(self.term(&next[0])),
                    ("apart", next) => Hop::Apart(self.term(&next[0])),
                    (_, next) => Hop::Store(self.term(&next[0])),
                };
                Rule::ReadOverWrite {
                    path: path.iter().map(hop).collect(),
                    left: self.term(left),
                    right: self.term(right),
                }
            }
            ("extensionality", [left, right]) => {
                Rule::Extensionality { left: self.term(left), right: self.term(right) }
            }
            ("exhaustion", [term]) => Rule::Exhaustion { term: self.term(term) },
            _ => panic!("no rule: {rule}"),
        }
    }

    /// `(f (argument … result) … default)`, or `(list value …)` for values in no table.
    fn table(&mut self, table: &Sexp) -> Option<Table> {
        let (name, items) = table.split();
        if name == "list" {
            self.values_of(items);
            return None;
        }
        let (default, entries) = items.split_last()?;
        let entry = |entry: &Sexp| {
            let mut arguments = self.values_of(entry.items());
            let result = arguments.pop().unwrap();
            (arguments, result)
        };
        Some(Table {
            entries: entries.iter().map(entry).collect(),
            default: self.value(default),
            function: self.op(name),
        })
    }

    fn values_of(&mut self, values: &[Sexp]) -> Vec<ValueId> {
        values.iter().map(|value| self.value(value)).collect()
    }

    /// A constant, `(element U 0)` or `(array sort default (index element) …)`.
    fn value(&mut self, value: &Sexp) -> ValueId {
        let value = match value.split() {
            (raw, []) if raw.starts_with('#') => return ValueId(raw[1..].parse().unwrap()),
            ("true" | "false", []) => Value::Bool(value.read()),
            ("element", [sort, label]) => Value::Element(self.sort(sort), label.read()),
            ("array", [sort, default, cells @ ..]) => {
                let cell =
                    |cell: &Sexp| (self.value(&cell.items()[0]), self.value(&cell.items()[1]));
                Value::Array {
                    exceptions: cells.iter().map(cell).collect(),
                    sort: self.sort(sort),
                    default: self.value(default),
                }
            }
            (name, _) => match self.op(name) {
                Op::Number(number, sort) => Value::Number(number, sort),
                Op::Constructor(sort, position) => Value::Element(sort, position),
                _ => panic!("no value: {value}"),
            },
        };
        self.values.push(value);
        ValueId(self.values.len() as u32 - 1)
    }

    fn terms(&mut self, terms: &[Sexp]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Sexp) -> Term {
        let (op, arguments) = match term.split() {
            (raw, []) if raw.starts_with('#') => return Term(raw[1..].parse().unwrap()),
            ("true" | "false", []) => return Term::TRUE.signed(term.read()),
            ("not", [formula]) => return !self.term(formula),
            ("@value", [value, rest @ ..]) => (Op::HasValue(number(value).0), rest),
            ("@label", [label, rest @ ..]) => (Op::HasLabel(label.read()), rest),
            ("@constructor", [sort, n, rest @ ..]) => {
                (Op::Constructor(self.sort(sort), n.read()), rest)
            }
            ("", rest) => (Op::ConstantArray(self.sort(&term.items()[0].items()[2])), rest),
            (name, rest) => (self.op(name), rest),
        };
        let arguments = self.terms(arguments);
        self.records.push(Record::Term(op, arguments));
        self.counts.2 += 1;
        Term::at(self.counts.2)
    }

    fn op(&mut self, name: &str) -> Op {
        match name {
            "and" => Op::And,
            "or" => Op::Or,
            "=" => Op::Equal,
            "distinct" => Op::Distinct,
            "ite" => Op::Ite,
            "<" => Op::Less,
            "<=" => Op::LessEqual,
            ">" => Op::Greater,
            ">=" => Op::GreaterEqual,
            "+" => Op::Add,
            "*" => Op::Scale,
            "product" => Op::Product,
            "to_real" => Op::ToReal,
            "to_int" => Op::Floor,
            "/0" => Op::ByZero(Division::Real),
            "div0" => Op::ByZero(Division::Div),
            "mod0" => Op::ByZero(Division::Mod),
            "select" => Op::Select,
            "store" => Op::Store,
            "@diff" => Op::Diff,
            _ if name.starts_with(|first: char| first == '-' || first.is_ascii_digit()) => {
                let (number, sort) = number(&Sexp::Atom(name.into()));
                Op::Number(number, sort)
            }
            _ => self.declared(name),
        }
    }

    fn declared(&mut self, name: &str) -> Op {
        for (sort, constructors) in self.sorts.clone().iter() {
            if let Some(position) = constructors.iter().position(|constructor| constructor == name)
            {
                return Op::Constructor(self.sort(&Sexp::Atom(sort.clone())), position as u32);
            }
        }
        let known = &self.functions[..self.queries[self.opened - 1].1];
        let declaration = match name.split_once('#') {
            Some((_, declaration)) => declaration.parse().unwrap(),
            None => known.iter().rposition(|function| function.0 == name).expect(name),
        };
        let (name, parameters, result) = self.functions[declaration].clone();
        let (parameters, result) =
            (parameters.iter().map(|sort| self.sort(sort)).collect(), self.sort(&result));
        self.records.push(Record::Symbol {
            declaration: declaration as u32,
            name,
            parameters,
            result,
        });
        self.counts.1 += 1;
        Op::Apply(SymbolId(self.counts.1 - 1))
    }

    fn sort(&mut self, sort: &Sexp) -> SortId {
        let sort = match sort.split() {
            ("Bool", []) => return SortId::BOOL,
            ("Int", []) => return SortId::INT,
            ("Real", []) => return SortId::REAL,
            ("Array", [index, element]) => Sort::Array(self.sort(index), self.sort(element)),
            (name, arguments) => {
                let declaration = self.sorts.iter().rposition(|sort| sort.0 == name).expect(name);
                let (name, constructors) = self.sorts[declaration].clone();
                let arguments = arguments.iter().map(|argument| self.sort(argument)).collect();
                Sort::Declared { declaration: declaration as u32, name, arguments, constructors }
            }
        };
        self.records.push(Record::Sort(sort));
        self.counts.0 += 1;
        SortId(2 + self.counts.0)
    }
}

/// `3` is an Int, and `3.0` and `3/2` are Reals. `3/2:Int` claims to be an Int.
fn number(text: &Sexp) -> (Number, SortId) {
    let is_real = text.atom().contains(['.', '/']) && !text.atom().ends_with(":Int");
    let text = text.atom().trim_end_matches(":Int").trim_end_matches(".0");
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let number = match (numerator.parse(), denominator.parse()) {
        (Ok(numerator), Ok(denominator)) => Number::Small(numerator, denominator),
        _ => Number::Big(text.into()),
    };
    (number, if is_real { SortId::REAL } else { SortId::INT })
}

/// Adds the tokens to a digest, as `docs/input.md` says.
fn absorb(digest: &mut Sha256, item: &Sexp) {
    match item {
        Sexp::List(items) => {
            digest.update("(\n");
            items.iter().for_each(|item| absorb(digest, item));
            digest.update(")\n");
        }
        Sexp::Atom(text) => {
            let is_symbol = !text
                .starts_with(|first: char| first.is_ascii_digit() || ":\"".contains(first))
                && !["!", "_", "as", "let"].contains(&text.as_str());
            digest.update(if is_symbol { format!("|{text}|\n") } else { format!("{text}\n") });
        }
    }
}
