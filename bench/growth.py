#!/usr/bin/env python3
"""Writes families of problems at two sizes, one ten times the other, for compare.py to run."""

import argparse
import random
from collections.abc import Callable, Iterator
from pathlib import Path


def constants(prefix: str, sort: str, count: int) -> Iterator[str]:
    """Declares constants numbered from 0 to `count`."""
    return (f"(declare-const {prefix}{i} {sort})" for i in range(count + 1))


def congruences(size: int) -> Iterator[str]:
    """Two chains of applications start equal and end different."""
    yield "(set-logic QF_UF) (declare-sort U 0) (declare-fun f (U) U)"
    for chain in "xy":
        yield from constants(chain, "U", size)
        yield from (f"(assert (= {chain}{i + 1} (f {chain}{i})))" for i in range(size))
    yield f"(assert (= x0 y0)) (assert (distinct x{size} y{size}))"


def diamonds(size: int) -> Iterator[str]:
    """Each link of a chain of equalities goes one of two ways."""
    yield "(set-logic QF_UF) (declare-sort U 0)"
    for prefix in "xyz":
        yield from constants(prefix, "U", size)
    for i in range(size):
        ways = (f"(and (= x{i} {via}{i}) (= {via}{i} x{i + 1}))" for via in "yz")
        yield f"(assert (or {' '.join(ways)}))"
    yield f"(assert (distinct x0 x{size}))"


def differences(size: int) -> Iterator[str]:
    """A cycle of difference constraints."""
    yield "(set-logic QF_LRA)"
    yield from constants("x", "Real", size)
    yield from (f"(assert (<= (+ x{i} 1) x{i + 1}))" for i in range(size))
    yield f"(assert (< x{size} (+ x0 {size})))"


def counter(size: int) -> Iterator[str]:
    """A counter that wraps round at 7 is unrolled, and never passes 7."""
    yield "(set-logic QF_LIA)"
    yield from constants("n", "Int", size)
    yield from constants("tick", "Bool", size)
    for i in range(size):
        yield f"(assert (= n{i + 1} (ite tick{i} (ite (>= n{i} 7) 0 (+ n{i} 1)) n{i})))"
    yield f"(assert (= n0 0)) (assert (> n{size} 7))"


def stores(size: int) -> Iterator[str]:
    """A read beneath a chain of stores at other indices."""
    yield "(set-logic QF_ALIA)"
    yield from constants("a", "(Array Int Int)", size)
    yield from constants("v", "Int", size)
    yield from (f"(assert (= a{i + 1} (store a{i} {i + 1} v{i})))" for i in range(size))
    yield f"(assert (distinct (select a0 0) (select a{size} 0)))"


def clauses(size: int) -> Iterator[str]:
    """Three random clauses for each variable, which leaves many models."""
    dice = random.Random(size)
    yield "(set-logic QF_UF)"
    yield from constants("p", "Bool", size)
    for _ in range(3 * size):
        literals = (dice.choice(["p{}", "(not p{})"]).format(dice.randrange(size)) for _ in "abc")
        yield f"(assert (or {' '.join(literals)}))"


FAMILIES: list[tuple[Callable[[int], Iterator[str]], int]] = [
    (clauses, 10_000),
    (congruences, 10_000),
    (counter, 100),
    (diamonds, 1000),
    (differences, 10_000),
    (stores, 10_000),
]


def main() -> None:
    """Writes FOLDER/FAMILY-SIZE.smt2 for each family and size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder: Path = parser.parse_args().folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for family, small in FAMILIES:
            for size in (small, 10 * small):
                script = "\n".join([*family(size), "(check-sat)\n"])
                (folder / f"{family.__name__}-{size}.smt2").write_text(script)
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
