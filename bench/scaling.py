#!/usr/bin/env python3
"""Shows how the checker's time and peak memory grow with the size of a certificate.

Each script puts nine pigeons in eight holes, again and again in a scope of its own. So the
certificate grows with the number of queries, and the live steps do not. Linux reports no peak below
this script's own, about 15 MB.

Exit status: 0 every certificate was verified, 1 not so, 2 usage.
"""

import argparse
import math
import sys
import tempfile
from itertools import combinations
from pathlib import Path

from compare import locate
from runs import Run, Setup

HOLES = 8
HOUR = 3600


def script(queries: int) -> str:
    """The same hard query, so many times."""
    pigeons, holes = range(HOLES + 1), range(HOLES)
    declarations = [f"(declare-const p{p}.{h} Bool)" for p in pigeons for h in holes]
    query = [f"(assert (or {' '.join(f'p{p}.{h}' for h in holes)}))" for p in pigeons]
    pairs = combinations(pigeons, 2)
    query += [f"(assert (not (and p{p}.{h} p{q}.{h})))" for p, q in pairs for h in holes]
    return "\n".join(declarations + ["(push 1)", *query, "(check-sat)", "(pop 1)"] * queries)


def succeeded(run: Run) -> Run:
    """Ends the benchmark if a command has failed."""
    if run.status != 0:
        sys.exit(f"FAULT {run.complaint}")
    return run


def certify(setup: Setup, problem: Path, certificate: Path, megabytes: float) -> float:
    """Writes a certificate of about this size, and gives its size."""
    queries, size = 1, 0.0
    for _ in range(3):
        problem.write_text(script(queries))
        succeeded(setup.run(setup.cdsat, problem, "--proof", certificate))
        size = certificate.stat().st_size / 1e6
        wanted = max(1, round(queries * megabytes / size))
        if math.isclose(wanted, queries, rel_tol=0.2):
            break
        queries = wanted
    return size


def main() -> None:
    """Prints a row for each size."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("sizes", type=float, nargs="*", default=[10, 25, 50, 100], metavar="MB")
    add("--bin", metavar="DIR", help="where cdsat and cdsat-check are (default: on PATH)")
    add("--cpu", action="store_true", help="measure CPU time, not elapsed time")
    add("--tools", action="store_true", help="also measure each `cdsat proof` command")
    options = parser.parse_args()
    try:
        cdsat, checker = (locate([name], options.bin) for name in ("cdsat", "cdsat-check"))
    except ValueError as error:
        parser.error(str(error))
    setup = Setup(cdsat, checker, {}, HOUR, options.cpu)
    print("| command | certificate MB | seconds | MB a second | peak MB |")
    print("| --- | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        problem, certificate = Path(folder, "problem.smt2"), Path(folder, "certificate")
        commands = {"cdsat-check": [*checker, str(problem)]}
        for tool in ("trim", "convert", "show", "lemmas") if options.tools else ():
            inputs = [str(problem)] if tool in ("show", "lemmas") else []
            commands[tool] = [*cdsat, "proof", tool, "--out", "/dev/null", *inputs]
        for wanted in options.sizes:
            size = certify(setup, problem, certificate, wanted)
            for name, command in commands.items():
                run = succeeded(setup.run(command, certificate))
                figures = f"{run.seconds:.2f} | {size / run.seconds:.0f} | {run.megabytes:.0f}"
                print(f"| {name} | {size:.0f} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
