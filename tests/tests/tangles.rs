//! Tiny problems in which a few terms stand everywhere: as arguments of each other, on both sides
//! of an equality, and in assignments that contradict each other. There an inference's conclusion
//! can be one of its own premises, which a derivation must allow for.
//!
//! `CDSAT_SEEDS` sets the number of problems, for a longer run.

use std::fmt::Write;

use cdsat_tests::{Answer, Random, Setup, solve_and_verify};

const DECLARATIONS: &str = "(declare-sort S 0) (declare-datatype T ((t0) (t1)))
    (declare-fun f (S) S) (declare-fun h (Bool) S) (declare-fun g (Int) Int)
    (declare-fun k (Bool) Real) (declare-fun on (S) Bool) (declare-fun c (Bool) T)
    (declare-const p Bool) (declare-const q Bool) (declare-const u S) (declare-const v S)
    (declare-const i Int) (declare-const j Int) (declare-const x Real) (declare-const y Real)
    (declare-const e T) (declare-const a (Array Int Int)) (declare-const m (Array Bool T))";

/// Each sort by a capital letter: its leaves, the values that a query may give it, and its shapes.
const SORTS: [(char, &str, &str, &str); 7] = [
    (
        'B',
        "p q true false",
        "true false",
        "not B,and B B,or B B,or (and B B) (and B B),= B B,ite B B B,= U U,= U U,= I I,= R R,= E E,\
         = A A,= M M,distinct U U U,distinct I I I,< I I,<= I I,< R R,>= R R,on U,is_int R",
    ),
    ('U', "u v", "@0 @1", "f U,h B,ite B U U"),
    ('I', "i j 0 1", "0 1 3", "g I,+ I I,- I I,* 2 I,ite B I I,mod I 2,to_int R,select A I"),
    ('R', "x y 0.0 0.5", "0.0 0.5 2.0", "k B,+ R R,- R,ite B R R,to_real I"),
    ('E', "e t0 t1", "t0 t1", "c B,ite B E E,select M B"),
    ('A', "a", "", "store A I I,ite B A A"),
    ('M', "m", "", "store M B E"),
];

/// Terms of each sort, each built from earlier ones by one of a few shapes.
fn pools(random: &mut Random) -> [Vec<String>; SORTS.len()] {
    let mut pools =
        SORTS.map(|(_, leaves, ..)| leaves.split(' ').map(String::from).collect::<Vec<_>>());
    let all =
        SORTS.iter().enumerate().flat_map(|(sort, it)| it.3.split(',').map(move |s| (sort, s)));
    let all: Vec<_> = all.collect();
    let shapes: Vec<_> = (0..12).map(|_| *random.pick(&all)).collect();
    for _ in 0..30 {
        let &(sort, shape) = random.pick(&shapes);
        let fill = |letter: char| match SORTS.iter().position(|sort| sort.0 == letter) {
            Some(sort) => random.pick(&pools[sort]).clone(),
            None => letter.to_string(),
        };
        let term = format!("({})", shape.chars().map(fill).collect::<String>());
        pools[sort].extend((term.len() < 200).then_some(term));
    }
    pools
}

fn script(random: &mut Random) -> String {
    let (pools, mut script) = (pools(random), String::new());
    let literal = |random: &mut Random| match (random.pick(&pools[0]), random.chance(50)) {
        (formula, true) => formula.clone(),
        (formula, false) => format!("(not {formula})"),
    };
    for _ in 0..3 {
        for _ in 0..2 {
            let clause: Vec<_> = (0..=random.below(3)).map(|_| literal(random)).collect();
            _ = write!(script, "(assert (or {}))", clause.join(" "));
        }
        let (mut terms, mut values) = (String::new(), String::new());
        for _ in 0..random.below(4) {
            let sort = random.below(5);
            _ = write!(terms, " {}", random.pick(&pools[sort]));
            _ = write!(values, " {}", random.pick(&SORTS[sort].2.split(' ').collect::<Vec<_>>()));
        }
        _ = writeln!(script, "(check-sat-assuming-model ({terms}) ({values}))");
    }
    script
}

#[test]
fn both_plans_certify_the_same_answers() {
    const BATCH: usize = 20;
    let count = std::env::var("CDSAT_SEEDS").map_or(2000, |n| n.parse().expect("a number"));
    let mut answers = Vec::new();
    for seed in 0..(count / BATCH) as u64 {
        let mut random = Random::new(seed);
        let batch = (0..BATCH).map(|_| format!("{DECLARATIONS}{}(reset)", script(&mut random)));
        let batch: String = batch.collect();
        let [first, second] = Setup::both_plans(seed).map(|setup| {
            solve_and_verify(&batch, setup).unwrap_or_else(|fault| panic!("{fault}\n{batch}"))
        });
        assert!(first == second && !first.contains(&Answer::Unknown), "{batch}");
        answers.extend(first);
    }
    let share = 100 * answers.iter().filter(|&&it| it == Answer::Sat).count() / answers.len();
    assert!((10..90).contains(&share), "the scripts are lopsided: {share}% of queries are sat");
}
