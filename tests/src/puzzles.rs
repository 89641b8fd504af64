//! Problems that take many conflicts, however small they are.

use std::fmt::Write;

use crate::Random;

/// The commands that put `count` pigeons in `holes` holes, one to a hole.
pub fn pigeons(count: usize, holes: usize) -> String {
    let mut text = String::new();
    for pigeon in 0..count {
        let places: Vec<_> = (0..holes).map(|hole| format!("p{pigeon}.{hole}")).collect();
        for (hole, place) in places.iter().enumerate() {
            _ = writeln!(text, "(declare-const {place} Bool)");
            for other in 0..pigeon {
                _ = writeln!(text, "(assert (not (and {place} p{other}.{hole})))");
            }
        }
        _ = writeln!(text, "(assert (or {}))", places.join(" "));
    }
    text
}

/// The commands for random clauses of three atoms over functions, arrays and integers. With about
/// 4.2 clauses to an atom they are as likely to have a model as not.
pub fn clauses(atoms: usize, count: usize, seed: u64) -> String {
    let mut random = Random::new(seed);
    let mut text = "(declare-fun f (Int) Int)\n(declare-const a (Array Int Int))\n".to_owned();
    (0..12).for_each(|x| _ = writeln!(text, "(declare-const x{x} Int)"));
    for atom in 0..atoms {
        let ([x, y], gap) = ([(); 2].map(|()| random.below(12)), random.below(4));
        let formula = match random.below(16) {
            0 => format!("(= (f x{x}) (select (store a x{x} {gap}) x{y}))"),
            1 => format!("(< (f x{x}) (f x{y}))"),
            2 | 3 => format!("(<= x{x} (+ x{y} {gap}))"),
            _ => format!("p{atom}"),
        };
        _ = writeln!(text, "(declare-const p{atom} Bool)\n(define-const q{atom} Bool {formula})");
    }
    for _ in 0..count {
        let [p, q, r] = [(); 3].map(|()| match (random.below(atoms), random.chance(50)) {
            (atom, true) => format!("q{atom}"),
            (atom, false) => format!("(not q{atom})"),
        });
        _ = writeln!(text, "(assert (or {p} {q} {r}))");
    }
    text
}

/// The commands for an idempotent quasigroup of `size` elements in which `x(xy) = yx`. They treat
/// the elements alike. There is one of size 5, and none of size 6.
pub fn quasigroup(size: usize) -> String {
    let all = |part: &dyn Fn(usize) -> String| (0..size).map(part).collect::<Vec<_>>().join(" ");
    let mut text = "(declare-sort U 0)\n(declare-fun m (U U) U)\n".to_owned();
    text += &all(&|e| format!("(declare-const e{e} U)"));
    _ = writeln!(text, "(assert (distinct {}))", all(&|e| format!("e{e}")));
    for x in 0..size {
        _ = writeln!(text, "(assert (= (m e{x} e{x}) e{x}))");
        _ = writeln!(text, "(assert (distinct {}))", all(&|y| format!("(m e{x} e{y})")));
        _ = writeln!(text, "(assert (distinct {}))", all(&|y| format!("(m e{y} e{x})")));
        for y in 0..size {
            _ = writeln!(text, "(assert (or {}))", all(&|z| format!("(= (m e{x} e{y}) e{z})")));
            _ = writeln!(text, "(assert (= (m e{x} (m e{x} e{y})) (m e{y} e{x})))");
        }
    }
    text
}
