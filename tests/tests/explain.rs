//! `cdsat explain`: the papers' figures, steering, the files that it writes, and random problems.

use std::fs;

use cdsat_tests::{Mixture, Output, Random, Scratch, cdsat, generate};
use serde_json::Value;

const LESSONS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/lessons");

/// A run of `cdsat explain`, with the lesson that its page holds.
struct Run {
    output: Output,
    lesson: Value,
}

fn explain_file(file: &str, options: &[&str], commands: &str) -> Run {
    let scratch = Scratch::default();
    let page = scratch.path("page.html");
    let output = cdsat(&[&["explain", file, "--html", &page], options].concat(), commands);
    let page = fs::read_to_string(page).unwrap_or_default();
    let data = page.split_once(r#"type="application/json">"#).map(|(_, rest)| rest);
    let data = data.and_then(|rest| rest.split_once("</script>")).map_or("null", |(data, _)| data);
    Run { output, lesson: serde_json::from_str(data).expect("the page holds JSON") }
}

fn lesson(name: &str, options: &[&str]) -> Run {
    explain_file(&format!("{LESSONS}/{name}.smt2"), options, "")
}

fn explain(script: &str, options: &[&str]) -> Run {
    let scratch = Scratch::default();
    explain_file(&scratch.write("problem.smt2", script), options, "")
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn number(value: &Value) -> usize {
    value.as_u64().expect("it is a number") as usize
}

impl Run {
    fn of_steps(&self, field: &str) -> Vec<&str> {
        items(&self.lesson["steps"]).filter_map(|step| step[field].as_str()).collect()
    }

    fn marked(&self, mark: &str) -> Vec<&str> {
        let entries = items(&self.lesson["entries"]);
        let marked = entries.filter(|entry| items(&entry["marks"]).any(|own| own == mark));
        marked.filter_map(|entry| entry["text"].as_str()).collect()
    }

    /// The output with its spaces and line breaks made single spaces.
    fn prose(&self) -> String {
        self.output.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Justifications and conflicts are on the trail, and no assignment is below its justification.
    fn is_coherent(&self) -> bool {
        let entry = |id: &Value| &self.lesson["entries"][number(id)];
        let holds = |id: &Value, step: usize| {
            let (added, removed) = (&entry(id)["added"], &entry(id)["removed"]);
            number(added) <= step && (removed.is_null() || number(removed) > step)
        };
        let is_justified = |own: &Value| {
            items(&own["justification"]).all(|id| {
                holds(id, number(&own["added"]))
                    && number(&entry(id)["level"]) <= number(&own["level"])
            })
        };
        let mut steps = items(&self.lesson["steps"]).enumerate();
        items(&self.lesson["entries"]).all(is_justified)
            && steps.all(|(at, step)| items(&step["conflict"]["members"]).all(|id| holds(id, at)))
    }
}

#[test]
fn problem_r_gives_the_lemmas_of_figure_2() {
    let run = lesson("problem-r", &["--decide", "y=0,y=4"]);
    let phase = ["Decide", "Deduce", "ConflictSolve", "UndoClear"];
    assert_eq!(run.of_steps("rule"), [&["Input"][..], &phase, &phase, &["Fail"]].concat());
    assert_eq!(run.marked("late propagation"), ["y > 2", "y < 0"]);
    assert_eq!(run.marked("new atom"), ["y > 2", "y < 0"]);
    assert_eq!(run.lesson["verdict"], "verified: unsat");
}

#[test]
fn figure_5_is_resolved_twice_and_solved_by_undo_decide() {
    let run = lesson("undo-decide", &["--decide", "x=0"]);
    let solving = ["ConflictSolve", "Resolve", "Resolve", "UndoDecide"];
    assert!(run.of_steps("rule").windows(4).any(|rules| rules == solving), "{}", run.output.stdout);
    assert_eq!(run.lesson["verdict"], "verified: sat");
    let second_phase = lesson("undo-decide", &["--decide", "x>1,x=2,y=1"]);
    assert_eq!(second_phase.lesson["model"], serde_json::json!(["x ← 2", "y ← 1"]));
}

#[test]
fn problem_p_takes_three_theories_under_either_plan() {
    for plan in ["model", "sharing"] {
        let run = lesson("problem-p", &["--plan", plan]);
        let modules = run.of_steps("module");
        assert!(["Arr", "EUF", "LRA"].iter().all(|name| modules.contains(name)), "{modules:?}");
        assert_eq!(run.lesson["verdict"], "verified: unsat");
    }
}

#[test]
fn the_commands_in_each_lesson_make_all_their_decisions_and_are_verified() {
    let mut commands = 0;
    for file in fs::read_dir(LESSONS).unwrap() {
        let script = fs::read_to_string(file.unwrap().path()).unwrap();
        for command in script.lines().filter_map(|line| line.strip_prefix(";   cdsat explain ")) {
            let words: Vec<&str> = command.split(' ').map(|word| word.trim_matches('\'')).collect();
            let run = explain_file(&format!("{LESSONS}/{}", words[0]), &words[1..], "");
            assert!(run.output.stdout.contains("\nverified: "), "{command}\n{}", run.output.stdout);
            assert_eq!(items(&run.lesson["notices"]).count(), 0, "{command}");
            commands += 1;
        }
    }
    assert!(commands >= 9, "only {commands} commands were found");
}

#[test]
fn an_unacceptable_decision_is_refused_with_what_forbids_it() {
    for (name, decisions, reason) in [
        ("problem-r", "y=0,y=2", "y ← 2 ⊢ ¬(y > 2)"),
        ("problem-r", "x=-1", "x may take any value in (−∞, −1)"),
        ("fm-explanation", "x=0,y=0", "x ← 0, y ← 0 ⊢ ¬(x < y)"),
        ("fm-explanation", "x=0,x=1", "x ← 0 is on the trail as 4, a decision"),
        ("fm-explanation", "x+y=1", "x + y is no variable of this search"),
        ("problem-p", "u=@c,v=@d", "u ← @c, v ← @d ⊢ ¬(u = v)"),
        ("first-uip", "!F,E", "¬E is on the trail as 8, justified by {6, 7}. Unit propagation"),
    ] {
        let run = lesson(name, &["--decide", decisions]);
        assert!(run.prose().contains(reason), "{decisions}\n{}", run.output.stdout);
        assert_eq!(run.output.status, Some(1));
    }
    let apart = "(declare-sort U 0)(declare-const a U)(declare-const b U)(declare-const x Real)
                 (assert (not (= a b)))(assert (not (= x 3)))(check-sat)";
    assert!(explain(apart, &["--decide", "a=@c,b=@c"]).prose().contains("any label except @c"));
    assert!(explain(apart, &["--decide", "x=3"]).prose().contains("(−∞, ∞) except 3"));
    let sharing = explain(apart, &["--decide", "x=1", "--plan", "sharing"]);
    assert!(sharing.prose().contains("the sharing plan decides formulas only"));
}

#[test]
fn a_decision_is_read_in_infix_notation_or_in_smt_lib() {
    let script = "(declare-const |x, y| Real)(declare-const n Int)(declare-const p Bool)
                  (declare-const a (Array Int Real))(declare-fun f (Real Int) Real)
                  (assert (or p (< (f |x, y| n) (select a n))))(check-sat)";
    for (written, decided) in [
        ("|x, y| = -1/2", "|x, y| ← −1/2"),
        ("f(|x, y|, n) ← 1.5", "f(|x, y|, n) ← 3/2"),
        ("a[n]=2", "a[n] ← 2"),
        ("(select a n)=2", "a[n] ← 2"),
        ("p=false", "¬p"),
        ("(not p)", "¬p"),
        ("!f(|x, y|,n)<a[n]", "¬(f(|x, y|, n) < a[n])"),
        ("-2*n + 1 >= n - 7", "−2·n + 1 ≥ n − 7"),
        ("(= n 4)", "n = 4"),
    ] {
        let run = explain(script, &["--decide", written]);
        let first = items(&run.lesson["entries"]).find(|entry| entry["origin"] == "decision");
        assert_eq!(
            first.map(|entry| &entry["text"]),
            Some(&decided.into()),
            "{}",
            run.output.stderr
        );
    }
    for (written, cause) in [
        ("n=1/2", "is no value of sort Int"),
        ("n=@c", "is no value of sort Int"),
        ("q", "`q`"),
        ("n", "it is no formula"),
        ("n<", "expected a name or a number at the end"),
        ("p,,p", "expected a name or a number"),
        (&"!".repeat(10_000), "nested too deeply"),
    ] {
        let Output { status, stderr, .. } = explain(script, &["--decide", written]).output;
        assert!(status == Some(2) && stderr.contains(cause), "{written}: {stderr}");
    }
}

#[test]
fn going_back_and_deciding_again_is_the_same_as_a_script() {
    let commands = "decide y=7\nstep 2\nwhy 4\nwhy 99\nback 9\nd y=0\nd y=1\nd y=4\nrun\nd y=5\n";
    let run = explain_file(&format!("{LESSONS}/problem-r.smt2"), &["--interactive"], commands);
    assert_eq!(run.lesson, lesson("problem-r", &["--decide", "y=0,y=4"]).lesson);
    for reply in ["There is no assignment 99", "`y=1` is not acceptable", "No decision is left"] {
        assert!(run.prose().contains(reply), "{reply}\n{}", run.output.stdout);
    }
    assert_eq!(run.output.status, Some(0));
}

#[test]
fn what_is_cut_or_left_over_is_said() {
    let cut = lesson("problem-r", &["--decide", "y=0,y=4", "--steps", "2"]);
    assert_eq!(cut.of_steps("rule"), ["Input", "Decide", "Deduce", "Unsat"]);
    assert!(cut.prose().ends_with("cut after step 2. --steps tells more of it. verified: unsat"));
    let spare = lesson("problem-r", &["--decide", "y=0,y=4,x=-9"]);
    assert!(spare.prose().contains("The search ended before the turn of `x=-9`."));
}

#[test]
fn assumptions_and_assignments_are_inputs() {
    let head = "(declare-const x Real)(declare-const y Real)(assert (< x y 2))";
    for (query, verdict) in [
        ("(check-sat-assuming ((> x 0)))", "verified: sat"),
        ("(check-sat-assuming ((> x 2)))", "verified: unsat"),
        ("(check-sat-assuming ((not (< y 2))))", "verified: unsat"),
        ("(check-sat-assuming-model (x) (1))", "verified: sat"),
        ("(check-sat-assuming-model (x) (3))", "verified: unsat"),
        ("(push 1)(assert false)(check-sat)", "verified: unsat"),
    ] {
        for plan in ["model", "sharing"] {
            let run = explain(&format!("{head}{query}"), &["--plan", plan]);
            assert_eq!(run.lesson["verdict"], verdict, "{query}\n{}", run.output.stdout);
        }
    }
}

#[test]
fn no_output_replaces_the_problem_or_the_other_output() {
    let scratch = Scratch::default();
    let (problem, out) = (scratch.write("p.smt2", "(check-sat)"), scratch.path("out"));
    for options in
        [&["--html", &problem][..], &["--dot", &problem], &["--html", &out, "--dot", &out]]
    {
        assert_eq!(cdsat(&[&["explain", &problem], options].concat(), "").status, Some(2));
    }
    assert_eq!(fs::read_to_string(problem).unwrap(), "(check-sat)");
}

#[test]
fn a_deep_or_heavily_shared_term_is_cut_short() {
    let deep = format!("{}x{}", "(f ".repeat(5000), ")".repeat(5000));
    let shared = format!("{}x{}", "(let ((x (g x x))) ".repeat(60), ")".repeat(60));
    let script = format!(
        "(declare-sort U 0)(declare-const x U)(declare-fun f (U) U)(declare-fun g (U U) U)
         (assert (= {deep} {shared}))(check-sat)"
    );
    let run = explain(&script, &["--plan", "sharing"]);
    assert_eq!(run.lesson["verdict"], "verified: sat");
    assert!(run.output.stdout.lines().all(|line| line.len() < 2000));
}

#[test]
fn random_problems_give_coherent_lessons_with_the_solvers_answer() {
    let mut conflicts = 0;
    for (seed, mixture) in (0..40).zip(Mixture::all().cycle()) {
        let script = generate(mixture, seed).to_string();
        let answer = cdsat(&["--check"], &script).stdout;
        for plan in ["model", "sharing"] {
            let run = explain(&script, &["--plan", plan]);
            let Output { stdout, stderr, .. } = &run.output;
            assert!(stdout.ends_with(&format!("verified: {answer}")), "{plan}\n{script}\n{stderr}");
            assert!(run.is_coherent(), "{plan}\n{script}");
            conflicts +=
                run.of_steps("rule").iter().filter(|&&rule| rule == "ConflictSolve").count();
        }
    }
    assert!(conflicts > 20, "only {conflicts} conflicts were told");
}

#[test]
fn no_decisions_change_an_answer() {
    let mut wished = 0;
    for (seed, mixture) in (100..140).zip(Mixture::all().cycle()) {
        let (scratch, mut random) = (Scratch::default(), Random::new(seed));
        let script = generate(mixture, seed).to_string();
        let file = scratch.write("problem.smt2", &script);
        let own = explain_file(&file, &[], "");
        // Other values for the terms that the solver has decided, and the flips of its formulas.
        let mut commands = String::new();
        let texts: Vec<_> =
            items(&own.lesson["entries"]).filter_map(|e| e["text"].as_str()).collect();
        for _ in 0..12 {
            let (text, other) = (texts[random.below(texts.len())], random.below(3));
            commands += &match text.split_once(" ← ") {
                Some((term, value)) if value.starts_with('@') => format!("d {term}=@{other}\n"),
                Some((term, _)) => format!("d {term}={other}\n"),
                None => format!("d !({text})\n"),
            };
        }
        let run = explain_file(&file, &["--interactive"], &commands);
        let context = format!("{script}\n{commands}\n{}", run.output.stderr);
        assert_eq!(run.lesson["verdict"], own.lesson["verdict"], "{context}");
        assert!(run.is_coherent(), "{context}");
        wished += run.prose().matches("You choose").count();
    }
    assert!(wished > 40, "only {wished} decisions were accepted");
}
