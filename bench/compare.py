#!/usr/bin/env python3
"""Runs cdsat and cdsat-check on a folder of SMT-LIB files, beside the solvers on PATH.

Each folder directly inside it is a group. cdsat's time is that of solving, writing the certificate
and checking it; the peers write no proofs. Means are geometric, shifted by 0.1 s, and an unsolved
problem counts twice the limit. A ratio below 1 means that cdsat is faster. Writing and checking are
shares of the time to solve, summed over the problems that take 0.1 s or more. Peak memory is
the most on any problem; Linux reports no less than this script's own, about 15 MB.

Exit status: 0 no fault; 1 an error of cdsat, a rejected certificate or a disagreement; 2 usage.
"""

import argparse
import math
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

import report
from runs import Result, Setup, measure

PEERS = {
    "z3": ["z3"],
    "yices": ["yices-smt2"],
    "cvc5": ["cvc5"],
    "yices-mcsat": ["yices-smt2", "--mcsat"],
}
USUAL_PEERS = ["z3", "yices", "cvc5"]


def parser() -> argparse.ArgumentParser:
    """The command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path, help="searched for *.smt2 at any depth")
    add("--bin", metavar="DIR", help="where cdsat and cdsat-check are (default: on PATH)")
    add("--peers", nargs="*", choices=PEERS, help="default: those of z3, yices and cvc5 on PATH")
    add("--plan", choices=["auto", "model", "sharing"], default="auto", help="passed to cdsat")
    add("--limit", type=float, default=10, metavar="SECONDS", help="for each run (default: 10)")
    add("--match", default="", metavar="TEXT", help="only files whose path holds this")
    add("--incremental", action="store_true", help="tell peers that scripts have many queries")
    add("--cpu", action="store_true", help="measure CPU time, not elapsed time")
    add("--each", action="store_true", help="also print a line for each problem")
    return parser


def locate(command: Sequence[str], folder: str | None = None) -> list[str]:
    """The command with the full path of its program."""
    program = shutil.which(command[0], path=folder)
    if program is None:
        raise ValueError(f"{command[0]} is not {f'in {folder}' if folder else 'on PATH'}")
    return [program, *command[1:]]


def make_setup(options: argparse.Namespace) -> Setup:
    """What the options ask to run."""
    if not 0 < options.limit < math.inf:
        raise ValueError("--limit must be a positive number of seconds")
    names = options.peers
    if names is None:
        names = [name for name in USUAL_PEERS if shutil.which(PEERS[name][0])]
    peers = {name: locate(PEERS[name]) for name in names}
    for name, command in peers.items():
        if options.incremental and name != "z3":
            command.append("--incremental")
    cdsat = locate(["cdsat", "--plan", options.plan], options.bin)
    return Setup(cdsat, locate(["cdsat-check"], options.bin), peers, options.limit, options.cpu)


def find_problems(folder: Path, text: str) -> list[Path]:
    """The problems whose path within the folder holds the text, relative to it."""
    found = (path.relative_to(folder) for path in folder.rglob("*.smt2") if path.is_file())
    problems = sorted(path for path in found if text in str(path))
    if not problems:
        raise ValueError(f"{folder} has no .smt2 file" + (f" that matches {text}" if text else ""))
    return problems


def main(arguments: Sequence[str]) -> int:
    """Measures, prints the tables, and gives the exit status."""
    options = parser().parse_args(arguments)
    try:
        setup, problems = make_setup(options), find_problems(options.folder, options.match)
    except ValueError as error:
        parser().error(str(error))
    results: list[Result] = []
    try:
        for path in problems:
            if sys.stderr.isatty():
                print(f"{len(results)}/{len(problems)}", end="\r", file=sys.stderr)
            group = path.parts[0] if len(path.parts) > 1 else "."
            results.append(measure(setup, options.folder / path, str(path), group))
    except KeyboardInterrupt:
        print(f"interrupted after {len(results)} of {len(problems)} problems", file=sys.stderr)
    if results:
        tables = [report.problem_table(results)] if options.each else []
        tables += [report.speed_table(results, setup.limit), report.cost_table(results)]
        print(*tables, sep="\n\n")
    faults = [f"{result.name}: {fault}" for result in results for fault in result.faults()]
    for fault in faults:
        print("FAULT", report.plain(fault))
    return 130 if len(results) < len(problems) else int(bool(faults))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
