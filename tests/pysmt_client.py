"""Drives the cdsat command, given as the argument, through unmodified pySMT's generic solver."""

import sys
from fractions import Fraction

from pysmt import shortcuts as smt
from pysmt.logics import QF_AUFLIA, QF_LIA, QF_LRA, QF_UFLRA
from pysmt.typing import BOOL, INT, REAL, ArrayType, FunctionType


def reals_scopes_and_models() -> None:
    x, y, flag = smt.Symbol("x", REAL), smt.Symbol("y", REAL), smt.Symbol("a flag", BOOL)
    formula = smt.And(smt.Equals(3 * x, smt.Real(-1)), smt.Iff(flag, x < y), y > 2)
    with smt.Solver(name="cdsat", logic=QF_LRA) as solver:
        solver.add_assertion(formula)
        assert solver.solve()
        solver.push()
        solver.add_assertion(smt.Not(flag))
        assert not solver.solve()
        solver.pop()
        assert solver.solve()
        # Values come last: pySMT leaves the line end after one unread, whatever the solver, and
        # takes it for the next acknowledgement.
        assert solver.get_py_value(x) == Fraction(-1, 3)
        assert solver.get_model().get_py_value(formula)


def integers() -> None:
    i, j = smt.Symbol("i", INT), smt.Symbol("j", INT)
    assert smt.is_unsat(smt.Equals(2 * i, 4 * j + 1), solver_name="cdsat", logic=QF_LIA)
    model = smt.get_model(smt.And(i > -3, i < -1), solver_name="cdsat", logic=QF_LIA)
    assert model.get_py_value(i) == -2


def functions_and_arrays() -> None:
    f = smt.Symbol("f", FunctionType(REAL, [REAL]))
    u, v = smt.Symbol("u", REAL), smt.Symbol("v", REAL)
    congruence = smt.Implies(smt.And(u <= v, v <= u), smt.Equals(f(u), f(v)))
    assert smt.is_valid(congruence, solver_name="cdsat", logic=QF_UFLRA)
    cells = smt.Symbol("cells", ArrayType(INT, INT))
    with smt.Solver(name="cdsat", logic=QF_AUFLIA) as solver:
        solver.add_assertion(smt.Equals(smt.Select(cells, smt.Int(2)), smt.Int(-5)))
        assert solver.solve()
        assert smt.Select(solver.get_value(cells), smt.Int(2)).simplify() == smt.Int(-5)


def main() -> None:
    logics = [QF_LRA, QF_LIA, QF_UFLRA, QF_AUFLIA]
    smt.get_env().factory.add_generic_solver("cdsat", [sys.argv[1], "--check"], logics)
    reals_scopes_and_models()
    integers()
    functions_and_arrays()
    print("pySMT got every expected answer")


if __name__ == "__main__":
    main()
