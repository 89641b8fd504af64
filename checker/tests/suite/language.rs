//! The checker's parser: what it accepts, what that means, and how it refuses the rest.

use cdsat_check::{Checker, Error};
use cdsat_proof::{Encoding, Record};

use crate::draft::{SIGNATURE, assert_rejected, encode, outcome};

/// Reads a script that has no query.
fn read(script: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut checker = Checker::new();
    checker.script(script.as_ref())?;
    checker.record(&Record::End)?;
    checker.finish()
}

#[track_caller]
fn assert_refused(script: impl AsRef<[u8]>, cause: &str) {
    let error = read(&script).expect_err(cause).to_string();
    assert!(error.contains(cause), "{:.200}: {error}", String::from_utf8_lossy(script.as_ref()));
}

#[test]
fn shorthand_stands_for_the_terms_of_the_contract() {
    let rows = "
        (assert (and (or) (and) (or p))) => (and false true p)
        (assert (=> p (not q) r)) => (or (not p) q r)
        (assert (xor p q r)) => (not (= (not (= p q)) r))
        (assert (< i j x)) => (and (< (to_real i) (to_real j)) (< (to_real j) x))
        (assert (distinct v u)) => (not (= u v))
        (assert (= (- i j 2) (* i 2 3))) => (= (+ i (* -1 j) -2) (* 3 (* 2 i)))
        (assert (= x (+ 1 (/ 1 4) (* 2 0.125) -0.5))) => (= x 1.0)
        (assert (= j (div i (- 2)))) => (= j (* -1 (to_int (* 1/2 (to_real i)))))
        (assert ((_ divisible 3) i)) => (= (+ i (* -3 (to_int (* 1/3 (to_real i))))) 0)
        (assert (= (abs x) (/ i 0))) => (= (ite (< x 0.0) (* -1.0 x) x) (/0 (to_real i)))
        (assert (= z (* 2 y i 3))) => (= z (* 3.0 (product (* 2.0 y) (to_real i))))
        (define-fun e ((n Int)) Int (* n j)) (assert (= (e 2) (e i))) => (= (* 2 j) (product i j))
        (assert (= (+ i) (to_int x) (div j 2))) => (and (= i (to_int x)) (= (to_int x) (to_int (* 1/2 (to_real j)))))
        (assert (= x (select (store ((as const (Array U Real)) 0) u 1) v))) => (= x (select (store ((as const (Array U Real)) 0.0) u 1.0) v))
        (assert (= (store a u 1) (store b (h (< x 1)) 2))) => (= (store a u 1) (store b (h (< x 1.0)) 2))
        (define-fun const ((n Int)) Int j) (assert (= i ((as const Int) 1))) => (= i j)
        (assert ((_ is green) c)) => (= c green)
        (assert (is_int x)) => (= (to_real (to_int x)) x)
        (assert (let ((p q) (q p)) (and p (let ((q r)) q) q))) => (and q r p)
        (assert (let ((f u)) (P (f f)))) => (P (f u))
        (assert (or (! (not p) :weight 1 :flag :named e :pattern ((f u) 2)) (as e Bool))) => (or (not p) (not p))
        (define-fun e ((y Real)) Bool (> y x)) (assert (let ((x 5)) (e x))) => (> 5.0 x)
        (define-fun e ((n Int) (x Real)) Real (/ (* x n) (+ n 1))) (assert (= y (e 2 z))) => (= y (* 1/3 (* 2.0 z)))
        (define-fun e ((p Bool) (q Bool)) Bool (=> p q)) (define-fun o ((q Bool) (p Bool)) Bool (e p (not q))) (assert (o p r)) => (or (not r) (not p))
        (define-fun e ((y Real)) Bool p) (define-fun e ((y Int)) Bool q) (assert (and (e 1) (e 1.0))) => (and q p)
        (define-const e Int 1) (define-const e Real 2) (assert (= i (as e Int))) => (= i 1)
        (define-fun e ((n Int)) Int (mod n 1)) (define-fun abs ((n Int)) Int j) (assert (= i (abs 1))) => (= i j)
        (define-const -1 Int 7) (assert (= i -1)) => (= i 7)
        (define-sort Map (K V) (Array V K)) (assert (= a ((as const (Map Int U)) 0))) => (= a ((as const (Array U Int)) 0))
        (push) (define-const e Bool p) (pop) (define-const e Bool q) (assert e) => q
        (set-option :global-declarations true) (push) (define-const e Bool p) (pop) (assert e) => p";
    for row in rows.trim().lines() {
        let (script, term) = row.rsplit_once(" => ").unwrap();
        let outcome =
            outcome(&format!("{script} (check-sat)"), &format!("(input 0 {term}) unknown"));
        assert_eq!(outcome, "not verified: unknown", "{row}");
    }
}

#[test]
fn a_truth_value_for_a_formula_assumes_it_or_its_negation() {
    let script = "(check-sat-assuming-model (p q) (true false))";
    let inputs = "(assumption 0 p) (assumption 1 (not q)) unknown";
    assert_eq!(outcome(script, inputs), "not verified: unknown");
}

#[test]
fn a_numeral_is_real_only_in_the_logics_of_the_reals() {
    for (logic, is_real) in
        [("QF_LRA", true), ("QF_UFNRA", true), ("QF_RDL", true), ("QF_LIRA", false), ("ALL", false)]
    {
        assert_eq!(read(format!("(set-logic {logic}) (define-const e Int 1)")).is_err(), is_real);
    }
    read("(set-logic QF_LRA) (reset) (define-const e Int 1) (set-logic ALL)").unwrap();
}

#[test]
fn what_is_not_in_the_language_is_refused_with_its_cause() {
    let rows = "
        (assert e) !! e is not declared
        (assert i) !! not a formula
        (assert (not i)) !! where Bool is expected
        (assert (=> i p)) !! where Bool is expected
        (assert (xor i j)) !! where Bool is expected
        (assert (and i)) !! not a formula
        (assert (+ p)) !! where Int is expected
        (assert (= i (div x 2))) !! where Int is expected
        (assert (= i (select a i))) !! where U is expected
        (assert (P x)) !! P cannot take (Real)
        (assert (as p Int)) !! p cannot take
        (assert (let ((e p)) (as e Int))) !! sort after 'as'
        (assert (p)) !! needs arguments
        (assert (= p)) !! cannot take 1 arguments
        (assert (=> p)) !! cannot take 1 arguments
        (assert (xor p)) !! cannot take 1 arguments
        (assert (= x (/ x))) !! cannot take 1 arguments
        (assert (= i (mod i 2 2))) !! cannot take 3 arguments
        (assert (= x (/ 1 y))) !! nonlinear
        (define-fun e ((n Int)) Int (div 1 n)) (assert (= i (e j))) !! nonlinear
        (assert ((_ divisible 0) i)) !! positive numeral
        (assert ((_ is red) u)) !! no constructor of U
        (assert ((_ extract 1) i)) !! not supported
        (assert (forall ((e Int)) p)) !! 'forall' is not supported
        (assert (let ((e p) (e q)) e)) !! bound twice
        (assert (let () p)) !! expected '('
        (assert (and (let ((e p)) e) e)) !! e is not declared
        (assert (! p)) !! expected an attribute
        (assert p q) !! expected ')'
        (assert (and p !! the text ends
        (assert |p) !! never closed
        (assert (= i 1x)) !! malformed
        (assert (= x 1.)) !! malformed
        (assert (= i #x1)) !! expected a term
        (echo #x) !! unexpected character
        (echo #xg) !! unexpected character
        (echo #b) !! unexpected character
        (echo #b2) !! unexpected character
        (get-value (p) !! the text ends
        (define-sort S (X) (X Int)) !! not declared
        (assert {p}) !! unexpected character
        (define-fun e ((n Int)) Int (! n :named o)) !! cannot hold a parameter
        (define-fun e ((n Int)) Int (e n)) !! e is not declared
        (define-fun e ((o Bool)) Bool o) (assert o) !! o is not declared
        (define-const e Int 1) (define-const e Real 2) (assert (= e e)) !! ambiguous
        (define-sort S (X X) X) !! bound twice
        (define-sort S (X) X) (declare-const e S) !! takes 1 arguments
        (declare-sort S 1) (declare-const e S) !! takes 1 arguments
        (declare-const p Bool) !! declared already
        (declare-const and Bool) !! cannot be declared
        (declare-sort Bool 0) !! cannot be declared
        (declare-sort U 1) !! declared already
        (declare-const e (_ BitVec 8)) !! a supported sort
        (declare-const e (Array Int)) !! takes 2 arguments
        (declare-datatype L ((nil) (cons (head Int)))) !! only enumerations
        (declare-datatypes ((L 1)) ((par (X) ((nil))))) !! only enumerations
        (declare-datatype L (nil)) !! only enumerations
        (declare-const e (Int)) !! needs arguments
        (push p) !! expected a numeral
        (set-option p) !! expected an option
        (declare-datatype L ()) !! needs a constructor
        (push) (declare-sort S 0) (pop) (declare-const e S) !! not declared
        (reset-assertions) (assert p) !! p is not declared
        (set-option :global-declarations true) (declare-const e Bool) (reset) (assert e) !! e is not declared
        (push 2) (pop 3) !! not so many scopes
        (set-logic ALL) (set-logic ALL) !! set already
        (minimize p) !! Int or Real
        (check-allsat (u)) !! cannot be enumerated
        (check-allsat ()) !! no term
        (check-sat-assuming-model (i) (0.5)) !! ill-sorted
        (check-sat-assuming-model (i) (true)) !! ill-sorted
        (check-sat-assuming-model (u) (@+1)) !! such as @0
        (check-sat-assuming-model (u) ((_ @0 U))) !! such as @0
        (check-sat-assuming-model (c) (d)) !! not a value
        (check-sat-assuming-model (u) (v)) !! such as @0
        (check-sat-assuming-model (u) ((as @0 Int))) !! ill-sorted
        (check-sat-assuming-model (p q) (true)) !! expected a term
        (check-sat-assuming-model (p) (true true)) !! expected ')'
        (define-fun-rec e () Int 0) !! not supported
        p !! expected a command
        (benchmark old :logic QF_UF) !! SMT-LIB 1";
    for row in rows.trim().lines() {
        let (script, cause) = row.split_once(" !! ").unwrap();
        assert_refused(format!("{SIGNATURE}{script}"), cause);
    }
    assert_refused("; é\r\n(assert\r  (and |é|))", "3:8: |é| is not declared");
    assert_refused("(declare-const é Int) (assert (< é true))", "1:31: ill-sorted");
    assert_refused(b"(declare-const \xe9 Int)", "not valid UTF-8");
    assert_refused(b"(echo \"\xe9\")", "not valid UTF-8");
    assert_refused(b"\xff\xfe(\0)", "not valid UTF-16");
}

#[test]
fn comments_strings_and_skipped_commands_hide_no_assertion() {
    let hidden =
        "(set-info :source |) (assert false|) (echo \"\"\") (assert 0) \"\"\") ; (assert 0)
        (set-info :notes \") (\"\"|\" ; )
        ) (set-option :x (#b01 #xF 1.5)) (get-value ((no such (term)))) (exit) (assert 0";
    read(hidden).unwrap();
    read("(set-info :a ((b) (assert 0)) (c))").unwrap();
    assert_refused("(set-info :a ((b) c)) (assert 0)", "not a formula");
    assert_refused("(set-info :a |\\|) ; \r(assert 0)", "not a formula");
    assert_refused("(echo \"\\\") (assert 0)", "not a formula");
}

#[test]
fn a_certificate_survives_saving_the_problem_again() {
    let clean = "(declare-const |é\nü| Bool)\n(assert |é\nü|)\n(check-sat)\n";
    let certificate = encode(clean, "(model (|é\nü| true)) sat", Encoding::Binary);
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(unit).collect()
    };
    let variants: [Vec<u8>; 9] = [
        clean.into(),
        clean.trim_end().into(),
        format!("\u{feff}{clean}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace("Bool", "\t|Bool| ").into(),
        [b"(set-info :source |caf\xe9|) (set-info :x \xe9)", clean.as_bytes(), b"; caf\xe9"]
            .concat(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for text in variants {
        let verdicts = cdsat_check::verify(&text, &certificate[..]).unwrap();
        assert_eq!((verdicts[0].to_string().as_str(), verdicts[0].line), ("verified: sat", 5));
    }
}

/// Checks that a closed formula is true, after some definitions.
fn assert_true(definitions: &str, formula: &str) {
    use sha2::{Digest, Sha256};
    let script = format!("{definitions} (assert {formula}) (check-sat)");
    let mut digest = Sha256::new();
    for token in script.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let is_symbol = !token.starts_with(|c: char| c.is_ascii_digit())
            && !["(", ")", "let", "as"].contains(&token);
        digest.update(if is_symbol { format!("|{token}|\n") } else { format!("{token}\n") });
    }
    let mut checker = Checker::new();
    checker.script(script.as_bytes()).unwrap();
    checker.record(&Record::Query { digest: format!("{:x}", digest.finalize()) }).unwrap();
    checker.record(&Record::Model(Default::default())).unwrap();
}

#[test]
fn terms_may_be_nested_200_000_deep() {
    let nest =
        |open: &str, core: &str, close: &str| open.repeat(200_000) + core + &close.repeat(200_000);
    assert_true("", &nest("(and true ", "true", ")"));
    assert_true("", &format!("(let ((e true)) {})", nest("(let ((e (or e e))) ", "e", ")")));
    assert_true(
        &format!("(define-fun e ((n Int)) Int {})", nest("(+ 1 ", "n", ")")),
        "(= (e 1) 200001)",
    );
    let zeros = "((as const (Array Int Int)) 0)";
    let cells: String = (0..200_000).map(|index| format!(" {index} 1)")).collect();
    assert_true("", &format!("(distinct {zeros} {}{zeros}{cells})", "(store ".repeat(200_000)));
    assert_refused(
        format!("(assert {})", nest("(+ 0 ", "(ite true 1 1)", ")")),
        "… is not a formula",
    );
}

#[test]
fn exponentially_shared_terms_stay_shared() {
    let chain = |body: &dyn Fn(usize) -> String, length| {
        let links =
            (0..length).map(|n| format!("(define-fun e{} ((n Int)) Int {})", n + 1, body(n)));
        "(define-fun e0 ((n Int)) Int n)".to_owned() + &links.collect::<String>()
    };
    assert_true(
        &chain(&|n| format!("(ite (< (e{n} n) 0) 0 (e{n} n))"), 20_000),
        "(= (e20000 5) 5)",
    );
    assert_true(&chain(&|n| format!("(+ (e{n} (abs n)) (e{n} (abs n)))"), 100), "(> (e100 1) 0)");
    let doubled =
        format!("(let ((e x)) {}(< e e){})", "(let ((e (+ e e))) ".repeat(100), ")".repeat(100));
    let terms: String =
        (0..100).map(|n| format!(r#"(json |{{"Term":["Add",[{0},{0}]]}}|)"#, 2 * n + 4)).collect();
    let certificate = format!(
        r#"(equality () () x x) {terms} (json |{{"Term":["Less",[204,204]]}}|) (input 0 #206) (farkas (1 #206)) (explanation #206 1 2)"#
    );
    let outcome =
        outcome(&format!("(assert {doubled}) (check-sat)"), &format!("{certificate} (fail 2 1)"));
    assert!(outcome.starts_with("verified: unsat") && outcome.len() < 10_000, "{outcome}");
}

#[test]
fn what_is_past_a_limit_is_refused() {
    read(format!("(define-const e Int {})", "9".repeat(100_000))).unwrap();
    read(format!("(define-const e Real 9.{})", "0".repeat(99_999))).unwrap();
    assert_refused(
        format!("(define-const e Int {})", "9".repeat(100_001)),
        "limit of 100000 digits",
    );
    assert_refused(
        format!("(assert (let ((e 3)) {}", "(let ((e (* e e))) ".repeat(40)),
        "limit of 1000000 bits",
    );
    let sort = |depth: usize| {
        format!("(declare-const e {}Int{})", "(Array Int ".repeat(depth), ")".repeat(depth))
    };
    read(sort(64)).unwrap();
    assert_refused(sort(65), "limit of 64");
    assert_refused(sort(200_000), "limit of 64");
    let doubling = (0..7).map(|n| format!("(define-sort S{} (X) (S{n} (S{n} X)))", n + 1));
    assert_refused(
        "(define-sort S0 (X) (Array X X))".to_owned() + &doubling.collect::<String>(),
        "limit of 64",
    );
    read("(push 1000000)").unwrap();
    assert_refused("(push 1000000) (push)", "limit of 1000000");
    assert_refused("(push 99999999999999999999999)", "too large");
    let counting = "(let ((e (+ e 1))) ".repeat(4000);
    assert_refused(
        format!("(assert (let ((e {})) {counting}", "9".repeat(100_000)),
        "limit of 256 MiB",
    );
    let huge = "9".repeat(100_000);
    let script =
        format!("(assert (< 0 (* {huge} (* {huge} (* {huge} (* {huge} i)))))) (check-sat)");
    assert_rejected(&script, "(model (i 1))", "limit of 1000000 bits");
}
