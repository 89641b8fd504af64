use crate::{Answer, Builtin, Error, Settings, Solver, SortId, SymbolId, Term, Value};

fn checked() -> Solver {
    Settings::default().check().start().unwrap()
}

#[test]
fn a_wrong_call_is_an_error_and_changes_nothing() {
    let mut solver = checked();
    let x = solver.constant("x", SortId::INT).unwrap();
    let script = solver.script();
    let array = Value::Array(
        crate::value::Array { default: Value::Bool(true), exceptions: Default::default() }.into(),
    );
    for result in [
        solver.assert(x),
        solver.assert(Term::at(1000)),
        solver.minimize(!x),
        solver.pop(),
        solver.apply(Builtin::Times, &[x, x]).map(drop),
        solver.apply(Builtin::Select, &[x]).map(drop),
        solver.apply(Builtin::Constant(SortId(99)), &[x]).map(drop),
        solver.call(SymbolId(0), &[x]).map(drop),
        solver.call(SymbolId(9), &[]).map(drop),
        solver.constant("x", SortId::REAL).map(drop),
        solver.constant("+", SortId::REAL).map(drop),
        solver.constant("a| Int) (assert false", SortId::REAL).map(drop),
        solver.enumeration("E", &["a", "a"]).map(drop),
        solver.parse("(= x 1)) (assert false").map(drop),
        solver.check_with(&[(x, Value::Bool(true))]).map(drop),
        solver.check_with(&[(x, array)]).map(drop),
    ] {
        assert!(matches!(result, Err(Error::Invalid(_))), "{result:?}");
    }
    assert_eq!(solver.script().trim_end(), script.trim_end());
    assert_eq!(solver.check().unwrap(), Answer::Sat);
}

#[test]
fn sorts_and_terms_outlive_their_scope() -> Result<(), Error> {
    let mut solver = checked();
    solver.push()?;
    let key = solver.sort("a key")?;
    let (light, colours) = solver.enumeration("Light", &["red", "green"])?;
    let table = solver.array_sort(key, light)?;
    let next = solver.function("next", &[key], key)?;
    let (lights, k) = (solver.constant("lights", table)?, solver.constant("k", key)?);
    let after = solver.call(next, &[k])?;
    let (here, there) =
        (solver.parse("(select lights k)")?, solver.apply(Builtin::Select, &[lights, after])?);
    let differ = solver.apply(Builtin::Distinct, &[here, there])?;
    solver.pop()?;
    solver.assert_named("differ", differ)?;
    let is_red = solver.apply(Builtin::Equal, &[here, colours[0]])?;
    assert_eq!(solver.check_assuming(&[is_red])?, Answer::Sat);
    assert_eq!(solver.value(there), Some(Value::Element(1)));
    let is_fixed = solver.apply(Builtin::Equal, &[k, after])?;
    assert_eq!(solver.check_assuming(&[is_fixed])?, Answer::Unsat);
    assert_eq!(
        (solver.core(), solver.unsat_assumptions()),
        (Some(vec!["differ"]), Some(vec![is_fixed]))
    );
    assert_eq!(solver.value(there), None);
    Ok(())
}

#[test]
fn the_script_stays_linear_however_much_its_commands_share() -> Result<(), Error> {
    let mut solver = checked();
    let (p, q) = (solver.constant("p", SortId::BOOL)?, solver.constant("q", SortId::BOOL)?);
    let mut state = p;
    for _ in 0..1000 {
        let either = solver.apply(Builtin::Or, &[state, q])?;
        state = solver.apply(Builtin::And, &[either, state])?;
        solver.assert(state)?;
    }
    assert!(solver.script().len() < 1000 * 1000);
    assert_eq!(solver.check_assuming(&[!state])?, Answer::Unsat);
    Ok(())
}
