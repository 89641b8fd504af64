//! Drives the `cdsat` command through the unmodified `easy-smt` crate.

use easy_smt::{ContextBuilder, Response};

fn main() -> std::io::Result<()> {
    let mut builder = ContextBuilder::new();
    let mut smt = builder.solver(cdsat_tests::binary("cdsat")).solver_args(["--check"]).build()?;
    smt.set_option(":produce-unsat-cores", smt.true_())?;
    smt.set_logic("QF_AUFLIA")?;
    let x = smt.declare_const("x", smt.int_sort())?;
    let y = smt.declare_const("y", smt.int_sort())?;
    let cells = smt.declare_const("cells", smt.array_sort(smt.int_sort(), smt.int_sort()))?;
    smt.assert(smt.named("sum", smt.eq(smt.plus(x, y), smt.numeral(10))))?;
    smt.assert(smt.named("gap", smt.eq(smt.sub(x, y), smt.numeral(4))))?;
    smt.assert(smt.named("cell", smt.eq(smt.select(cells, y), x)))?;
    assert_eq!(smt.check()?, Response::Sat);
    let values = smt.get_value(vec![x, smt.select(cells, smt.numeral(3))])?;
    assert_eq!(
        values.iter().map(|&(_, value)| smt.get_u32(value)).collect::<Vec<_>>(),
        [Some(7); 2]
    );

    smt.push()?;
    smt.assert(smt.named("small", smt.lt(x, smt.numeral(7))))?;
    assert_eq!(smt.check()?, Response::Unsat);
    let core = smt.get_unsat_core()?;
    assert_eq!(smt.display(core).to_string(), "(sum gap small)");
    smt.pop()?;

    assert!(smt.assert(smt.atom("undeclared")).is_err());
    assert_eq!(smt.check_assuming([smt.gt(y, x)])?, Response::Unsat);
    assert_eq!(smt.check()?, Response::Sat);
    smt.exit()
}
