use pretty_assertions::assert_eq;
use sha2::{Digest, Sha256};

use super::*;

const DECLARATIONS: &str = "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
    (declare-const i Int) (declare-const j Int) (declare-const x Real) (declare-fun f (Real) Real)
    (declare-const a (Array Real Real)) (declare-datatype Colour ((red) (green)))
    (declare-const c Colour) (define-fun times ((k Int) (t Real)) Real (* k t))
    (define-fun twice ((t Int)) Real (let ((k 2)) (times k t)))";

fn load(script: &str) -> Result<Problem, ScriptError> {
    Problem::load("test", format!("{script}\n(check-sat)").as_bytes())
}

fn cause(script: &str) -> String {
    load(&format!("{DECLARATIONS} {script}")).err().expect(script).cause
}

#[test]
fn each_operator_builds_the_documented_term() {
    let mut problem = load(DECLARATIONS).unwrap();
    for (text, expected) in [
        ("(and)", "true"),
        ("(or)", "false"),
        ("(not (not (and p)))", "p"),
        ("(=> p q r)", "(or (not p) (not q) r)"),
        ("(xor p q r)", "(not (= r (not (= p q))))"),
        ("(< i j x)", "(and (< (to_real i) (to_real j)) (< (to_real j) x))"),
        ("(distinct j i)", "(not (= i j))"),
        ("(ite p 1 x)", "(ite p 1.0 x)"),
        ("(- i j 2)", "(+ i (* (- 1) j) (- 2))"),
        ("(+ -1 -0.5)", "(- (/ 3.0 2.0))"),
        ("(* 2 i 3)", "(* 3 (* 2 i))"),
        ("(/ i 2 0)", "(/ (* (/ 1.0 2.0) (to_real i)) 0.0)"),
        ("(div i (- 2))", "(* (- 1) (to_int (* (/ 1.0 2.0) (to_real i))))"),
        ("(mod 7 2)", "(+ 7 (* (- 2) (to_int (/ 7.0 2.0))))"),
        ("((_ divisible 2) 7)", "(= 0 (+ 7 (* (- 2) (to_int (/ 7.0 2.0)))))"),
        ("(abs x)", "(ite (< x 0.0) (* (- 1.0) x) x)"),
        ("(is_int x)", "(= x (to_real (to_int x)))"),
        ("(select (store a 1 i) 2)", "(select (store a 1.0 (to_real i)) 2.0)"),
        ("((as const (Array Int Real)) 1)", "((as const (Array Int Real)) 1.0)"),
        ("((_ is red) c)", "(= red c)"),
        ("(let ((p q) (q p)) (and p q (let ((f 1)) (= x (f f)))))", "(and q p (= x (f 1.0)))"),
        ("(twice i)", "(* 2.0 (to_real i))"),
        ("(! |p| :weight (1 2) :flag)", "p"),
    ] {
        let term = problem.term("term", text).unwrap();
        assert_eq!(problem.terms.display(term).to_string(), expected, "{text}");
        assert_eq!(problem.term("term", expected).unwrap(), term, "{expected}");
    }
}

#[test]
fn each_mistake_is_refused_with_its_cause() {
    for (script, expected) in [
        ("(assert i)", "expected a formula"),
        ("(assert (= p i))", "terms of one sort, but is given (Bool Int)"),
        ("(assert (= (f p) x))", "`f` takes (Real), but is given (Bool)"),
        ("(assert (= (div x 2) 1))", "of sort Int"),
        ("(assert (= (* i j) 1))", "nonlinear"),
        ("(assert (= (times i x) 1))", "nonlinear"),
        ("(assert (= i -1/2))", "unknown symbol"),
        ("(assert (p))", "expected a term"),
        ("(assert (forall ((k Int)) p))", "quantifiers"),
        ("(assert (let ((k p) (k q)) k))", "bound twice"),
        ("(define-fun g ((k Bool)) Bool (! k :named n))", "cannot hold a parameter"),
        ("(define-fun g () Int x)", "the body has sort Real, not Int"),
        ("(declare-const p Bool)", "declared already"),
        ("(declare-const p Int) (assert p)", "ambiguous"),
        ("(declare-const and Bool)", "built in"),
        ("(declare-const @0 Bool)", "abstract values"),
        ("(declare-const b (_ BitVec 8))", "not supported"),
        ("(declare-datatype L ((nil) (cons (head Int))))", "enumerations"),
        ("(push) (declare-const k Bool) (pop) (assert k)", "unknown symbol `k`"),
        ("(get-value ((! p :named n))) (assert n)", "unknown symbol `n`"),
        ("(push 2) (pop 3)", "than the 2 open"),
        ("(push 9999999999)", "scopes may be open"),
        ("(check-sat-assuming-model (i) (0.5))", "cannot be assigned"),
        ("(check-sat-assuming-model (i j) (1))", "fewer values"),
        ("(benchmark b :logic QF_UF)", "SMT-LIB 1"),
        ("(echo \"open)", "no closing quote"),
    ] {
        assert!(cause(script).contains(expected), "{script}: {}", cause(script));
    }
}

#[test]
fn an_error_counts_lines_of_any_ending_and_columns_in_characters() {
    let error = load("; é\r\n\r(declare-const é Bool)\n(assert (and é ü))").err().unwrap();
    assert_eq!(error.to_string(), "test:4:16: unknown symbol `ü`");
}

#[test]
fn the_digest_holds_the_tokens_and_nothing_else() {
    let tokens =
        "(\n|echo|\n\"a\"\"\n\"\n)\n(\n|assert|\n(\n!\n|true|\n:n\n1.0\n)\n)\n(\n|check-sat|\n)\n";
    let script = "(set-info :x |(|) (echo \"a\"\"\r\n\") ; note\n(assert (! |true| :n 1.0))";
    assert_eq!(load(script).unwrap().digest, format!("{:x}", Sha256::digest(tokens)));
}

#[test]
fn a_rejected_command_of_a_stream_leaves_no_trace() {
    let good = ["(declare-const p Bool)", "(assert (! p :named n))", "(check-sat)"];
    let bad = "(assert (let ((p 1)) (and (! true :named n) oops))) stray)\n";
    let mut reader = Reader::streaming("test", Box::new(io::Cursor::new(good.join(bad))));
    reader.start_digest();
    let (mut terms, mut errors) = (Terms::default(), 0);
    loop {
        reader.wait().unwrap();
        match reader.next(&mut terms) {
            Ok(Some(_)) => {}
            Ok(None) => break,
            Err(_) => errors += 1,
        }
    }
    assert_eq!(errors, 4);
    assert_eq!(reader.context().assertions[0].number, 0);
    let clean = Problem::load("test", &reader.accepted_text(0)).unwrap();
    assert_eq!(reader.digest().unwrap(), clean.digest);
    assert_eq!(clean.digest, load(&good[..2].concat()).unwrap().digest);
}

#[test]
fn declarations_outlive_their_scope_only_when_global() {
    let script = "(push) (set-option :global-declarations true) (declare-sort U 0)
        (declare-const u U) (set-option :global-declarations false) (declare-const v U) (pop)
        (declare-const w U) (reset-assertions) (assert (= u u))";
    let problem = load(script).unwrap();
    let symbols = problem.reader.context().symbols();
    assert_eq!(symbols.map(|s| &*problem.terms.symbol(s).name).collect::<Vec<_>>(), ["u"]);
    assert!(load(&format!("{script} (reset) (declare-const u U)")).is_err());
}

#[test]
fn exponentially_shared_definitions_cost_their_length() {
    let mut script = "(declare-const i Int) (define-fun f0 ((k Int)) Int (+ k 1))
        (define-sort S0 (X) (Array X X))"
        .to_owned();
    for (n, m) in (1..=1000).zip(0..) {
        script += &format!("(define-fun f{n} ((k Int)) Int (+ (f{m} k) (f{m} k)))");
    }
    for (n, m) in (1..=60).zip(0..) {
        script += &format!("(define-sort S{n} (X) (Array (S{m} X) (S{m} X)))");
    }
    script += "(declare-const a (S60 Int)) (assert (= (f1000 i) 0))";
    assert!(load(&script).unwrap().terms.len() < 1100);
    assert!(load(&format!("{script} (assert a)")).err().unwrap().cause.len() < 200);
    let deeper = format!("{script} (declare-const b (S9 (S60 Int)))");
    assert!(load(&deeper).err().unwrap().cause.contains("nested at most"));
}

#[test]
fn a_number_that_keeps_being_squared_is_refused() {
    let script = format!(
        "(assert (= 0 (let ((k 3)) {}k{})))",
        "(let ((k (* k k))) ".repeat(40),
        ")".repeat(40)
    );
    assert!(cause(&script).contains("bits"));
}
