//! A day at a test bench: three jobs share a furnace and a shaker, and none may overlap on either.
//!
//! It finds the shortest schedule, asks why a wished-for start is impossible, and finds which rules
//! forbid an earlier finish. The independent checker verifies each answer before it is returned.
//!
//! Run it with `cargo run --example schedule`.

use cdsat::{Answer, Builtin, Error, Settings, Solver, SortId, Term, Value};

/// Each job with its hours in the furnace, and then on the shaker.
const JOBS: [(&str, [i64; 2]); 3] = [("valve", [3, 2]), ("pump", [1, 4]), ("seal", [2, 1])];
const MACHINES: [&str; 2] = ["furnace", "shaker"];

#[derive(Clone)]
struct Task {
    name: String,
    start: Term,
    end: Term,
}

fn task(solver: &mut Solver, name: String, hours: i64) -> Result<Task, Error> {
    let (start, hours) = (solver.constant(&name, SortId::REAL)?, solver.number(hours));
    Ok(Task { name, start, end: solver.apply(Builtin::Plus, &[start, hours])? })
}

/// States the rules, and returns the tasks.
fn plant(solver: &mut Solver, finish: Term) -> Result<Vec<Task>, Error> {
    let mut machines: [Vec<Task>; 2] = Default::default();
    for (job, hours) in JOBS {
        let mut chain = vec![solver.number(0)];
        for ((machine, tasks), hours) in MACHINES.iter().zip(&mut machines).zip(hours) {
            let this = task(solver, format!("{job}.{machine}"), hours)?;
            for other in &*tasks {
                let first = solver.apply(Builtin::LessEqual, &[this.end, other.start])?;
                let second = solver.apply(Builtin::LessEqual, &[other.end, this.start])?;
                let apart = solver.apply(Builtin::Or, &[first, second])?;
                solver.assert_named(&format!("{} apart from {}", this.name, other.name), apart)?;
            }
            chain.extend([this.start, this.end]);
            tasks.push(this);
        }
        chain.push(finish);
        let in_order = solver.apply(Builtin::LessEqual, &chain)?;
        solver.assert_named(&format!("{job} in order"), in_order)?;
    }
    Ok(machines.concat())
}

fn main() -> Result<(), Error> {
    let mut solver = Settings::default().check().start()?;
    let finish = solver.constant("finish", SortId::REAL)?;
    let tasks = plant(&mut solver, finish)?;

    solver.push()?;
    solver.minimize(finish)?;
    assert_eq!(solver.check()?, Answer::Sat);
    solver.verdict().inspect(|verdict| println!("{verdict}"));
    for task in &tasks {
        if let Some(Value::Number(hour)) = solver.value(task.start) {
            println!("{} starts at hour {hour}", task.name);
        }
    }
    solver.pop()?;

    let wish = [(tasks[1].start, Value::Number(4.into())), (finish, Value::Number(8.into()))];
    assert_eq!(solver.check_with(&wish)?, Answer::Unsat);
    if let Some(reason) = solver.explanation() {
        let reason = solver.terms().display(reason);
        println!("\nThe pump cannot wait until hour 4, since every schedule has {reason}");
    }

    let early = solver.parse("(<= finish 6)")?;
    assert_eq!(solver.check_assuming(&[early])?, Answer::Unsat);
    println!("\nThese rules forbid a finish by hour 6:");
    solver.core().iter().flatten().for_each(|rule| println!("  {rule}"));
    Ok(())
}
