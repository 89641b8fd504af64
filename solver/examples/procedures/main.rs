//! Two decision procedures of one's own, each at work beside the built-in theories.
//!
//! - [`remainders`] knows a shortcut in integer arithmetic. It gives evidence in the checker's
//!   rules, so its answers are certified.
//! - [`order`] gives a predicate a meaning that the checker does not know. It can answer, but
//!   asking for a certificate is an error.
//!
//! Run it with `cargo run --example procedures`.

mod order;
mod remainders;

use cdsat::{Answer, BlackBox, Error, Settings, Solver, SortId};

use crate::order::StrictOrder;
use crate::remainders::Remainders;

fn assert_all(solver: &mut Solver, formulas: &[&str]) -> Result<(), Error> {
    for formula in formulas {
        let formula = solver.parse(formula)?;
        solver.assert(formula)?;
    }
    Ok(())
}

/// How many conflicts came from a procedure.
fn cores(solver: &Solver) -> u64 {
    let mut counters = solver.statistics().into_iter();
    counters.find(|&(name, _)| name == "procedure-cores").map_or(0, |(_, count)| count)
}

/// A departure that is read from a timetable cannot be on two lines that never meet.
fn certified() -> Result<(), Error> {
    let mut solver = Settings::default().check().start()?;
    solver.add_module(|| BlackBox::new(Remainders))?;
    let timetable = solver.array_sort(SortId::INT, SortId::INT)?;
    solver.constant("departure", timetable)?;
    solver.constant("n", SortId::INT)?;
    assert_all(
        &mut solver,
        &[
            "(= (mod (select departure n) 20) 5)",
            "(or (= (mod (select departure n) 30) 12) (= (mod (select departure n) 12) 2))",
        ],
    )?;
    assert_eq!(solver.check()?, Answer::Unsat);
    assert!(cores(&solver) > 0);
    solver.verdict().inspect(|verdict| println!("remainders: {verdict}"));
    Ok(())
}

/// Tasks stand in a queue, in an order that only the procedure knows to be transitive.
fn uncertified(mut solver: Solver) -> Result<(), Error> {
    let task = solver.sort("Task")?;
    let before = solver.function("before", &[task, task], SortId::BOOL)?;
    solver.add_module(move || BlackBox::new(StrictOrder(before)))?;
    let queue = solver.array_sort(SortId::INT, task)?;
    solver.constant("queue", queue)?;
    solver.constant("i", SortId::INT)?;
    assert_all(
        &mut solver,
        &[
            "(before (select queue 0) (select queue 1))",
            "(before (select queue 1) (select queue 2))",
            "(before (select queue 2) (select queue i))",
        ],
    )?;
    assert_eq!(solver.check()?, Answer::Sat);

    // Arithmetic leaves three cases, the arrays say which task each is, and each makes a cycle.
    assert_all(&mut solver, &["(<= 0 i 2)"])?;
    assert_eq!(solver.check()?, Answer::Unsat);
    println!("strict order: sat, then unsat after {} cores", cores(&solver));
    Ok(())
}

fn main() -> Result<(), Error> {
    certified()?;
    uncertified(Solver::new())?;
    match uncertified(Settings::default().check().start()?) {
        Err(error @ Error::Uncertified(_)) => println!("with a certificate: {error}"),
        other => panic!("a procedure without evidence was not refused: {other:?}"),
    }
    Ok(())
}

#[test]
fn the_example_answers_as_it_says() -> Result<(), Error> {
    main()
}
