#!/usr/bin/env python3
"""Measures parallel solving. Every run writes a certificate, and the checker verifies it.

threads: the speed-up of --threads over one thread, on each problem that takes one thread over a
second. A run that reaches the limit counts as the limit; a problem on which both do is left out.

cubes: the time to split, the total and the longest time of the cubes, and the time to merge. The
cubes are solved one after another, so one core will do.

Exit status: 0 every answer was verified, 1 not so, 2 usage.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from compare import find_problems, locate
from report import plain
from runs import Run, Setup


def verify(setup: Setup, problem: Path, certificate: Path, run: Run) -> None:
    """Ends the benchmark unless the certificate proves the answers of the run."""
    patient = Setup(setup.cdsat, setup.checker, {}, 100 * setup.limit, setup.uses_cpu_time)
    check = patient.run(setup.checker, problem, certificate)
    verdicts = [line for line in check.lines if line.startswith("verified: ")]
    if check.status != 0 or verdicts != [f"verified: {answer}" for answer in run.answers]:
        sys.exit(plain(f"FAULT {problem}: {check.complaint}"))


def seconds(setup: Setup, problem: Path, certificate: Path, *options: str) -> float:
    """The time to a verified answer, or else the limit."""
    run = setup.run(setup.cdsat, problem, "--proof", certificate, *options)
    if run.status not in (0, None):
        sys.exit(plain(f"FAULT {problem}: {run.complaint}"))
    if not run.is_solved:
        return setup.limit
    verify(setup, problem, certificate, run)
    return run.seconds


def threads(setup: Setup, problems: list[Path], count: int, scratch: Path) -> None:
    """Prints the table of speed-ups."""
    print(f"| problem | 1 thread | {count} threads | speed-up |\n| --- | ---: | ---: | ---: |")
    ratios = []
    for problem in problems:
        alone = seconds(setup, problem, scratch / "proof")
        if alone > 1:
            together = seconds(setup, problem, scratch / "proof", f"--threads={count}")
            if min(alone, together) < setup.limit:
                ratios.append(alone / together)
                figures = f"{alone:.2f} | {together:.2f} | {ratios[-1]:.2f}"
                print(f"| {plain(problem.stem)} | {figures} |", flush=True)
    if ratios:
        print(f"| geometric mean of {len(ratios)} | | | {statistics.geometric_mean(ratios):.2f} |")


def cubes(setup: Setup, problems: list[Path], counts: list[int], scratch: Path) -> None:
    """Prints the table of work by the number of cubes."""
    print("| problem | cubes | split | total work | longest cube | merge | certificate MB |")
    print("| --- |" + " ---: |" * 6)
    for problem in problems:
        name, proof = plain(problem.stem), scratch / "proof"
        whole = seconds(setup, problem, proof)
        size = f"{proof.stat().st_size / 1e6:.0f}" if whole < setup.limit else "unsolved"
        print(f"| {name} | 1 | | {whole:.1f} | {whole:.1f} | | {size} |", flush=True)
        for count in counts:
            with tempfile.TemporaryDirectory() as folder:
                split = setup.run(setup.cdsat, "split", problem, f"--cubes={count}", "-o", folder)
                scripts = sorted(Path(folder).glob("*.smt2"))
                runs = [
                    setup.run(setup.cdsat, s, "--proof", s.with_suffix(".proof")) for s in scripts
                ]
                merge = setup.run(setup.cdsat, "merge", problem, folder, "--proof", proof)
            if not merge.is_solved:
                print(f"| {name} | {count} | | {plain(merge.complaint)} | | | |")
                continue
            verify(setup, problem, proof, merge)
            times = [run.seconds for run in runs]
            figures = [split.seconds, sum(times), max(times), merge.seconds]
            row = " | ".join(f"{figure:.1f}" for figure in figures)
            print(
                f"| {name} | {len(runs)} | {row} | {proof.stat().st_size / 1e6:.0f} |", flush=True
            )


def main() -> None:
    """Runs the command."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("kind", choices=["threads", "cubes"])
    add("problems", type=Path, nargs="+", help="files, or folders to search for *.smt2")
    add("--bin", metavar="DIR", help="where cdsat and cdsat-check are (default: on PATH)")
    add("--limit", type=float, default=20, metavar="SECONDS", help="for each run (default: 20)")
    add("--threads", type=int, default=2, metavar="N", help="default: 2")
    add("--cubes", type=int, nargs="+", default=[4, 16, 64], metavar="N", help="default: 4 16 64")
    add("--cpu", action="store_true", help="for cubes: measure CPU time, not elapsed time")
    options = parser.parse_args()
    problems: list[Path] = []
    try:
        cdsat, checker = (locate([name], options.bin) for name in ("cdsat", "cdsat-check"))
        for path in map(Path.absolute, options.problems):
            problems += [path] if path.is_file() else [path / it for it in find_problems(path, "")]
    except ValueError as error:
        parser.error(str(error))
    setup = Setup(cdsat, checker, {}, options.limit, options.cpu and options.kind == "cubes")
    with tempfile.TemporaryDirectory() as scratch:
        if options.kind == "threads":
            threads(setup, problems, options.threads, Path(scratch))
        else:
            cubes(setup, problems, options.cubes, Path(scratch))


if __name__ == "__main__":
    main()
