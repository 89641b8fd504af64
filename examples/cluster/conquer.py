#!/usr/bin/env python3
"""Solves one SMT-LIB problem on a Dask cluster, and verifies the merged certificate.

This machine splits and merges. A worker gets the text of a cube and returns its certificate, so no
disk is shared. The work folder holds the tree: `x.smt2` is a cube, `x.proof` its certificate, and
`x/` its own cubes if it was split again. Running the command again resumes from what is there.

Exit status: 0 the answer is verified, 1 not so, 2 usage.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from distributed import Client, Event, Future, KilledWorker, LocalCluster, as_completed

# A cube that times out becomes so many, each with this much more time.
BRANCHES = 4
GROWTH = 1.5
# Past this depth the cause is not that the cubes are too large.
DEEPEST = 12
POLL_SECONDS = 0.5


class Failure(Exception):
    """Why there is no verified answer."""


def solve(cdsat: str, script: bytes, seconds: float, cancelled: str) -> tuple[str, bytes]:
    """Runs on a worker. Dask cannot interrupt a task, so this one watches an event."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        cube, proof = Path(folder, "cube.smt2"), Path(folder, "cube.proof")
        cube.write_bytes(script)
        command = [cdsat, str(cube), "--proof", str(proof), "--timeout", str(seconds)]
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        try:
            while not has_ended(process):
                if Event(cancelled).is_set():
                    return "unknown", b""
        finally:
            process.kill()
            process.wait()
        output.seek(0)
        lines = output.read().decode(errors="replace").splitlines()
        if process.returncode != 0:
            raise RuntimeError(f"cdsat ended with status {process.returncode}: {lines[-1:]}")
        answer = next((line for line in reversed(lines) if line in ("sat", "unsat")), "unknown")
        return answer, b"" if answer == "unknown" else proof.read_bytes()


def has_ended(process: "subprocess.Popen[bytes]") -> bool:
    """Waits a little for a process."""
    try:
        process.wait(POLL_SECONDS)
    except subprocess.TimeoutExpired:
        return False
    return True


def run(*command: Path | str) -> str:
    """The output of a command on this machine, which must succeed."""
    result = subprocess.run(command, check=False, capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        raise Failure((result.stdout + result.stderr).strip() or f"{command[0]} has failed")
    return result.stdout


def write_whole(path: Path, content: bytes) -> None:
    """Writes a file that is complete if it is there."""
    partial = path.with_suffix(".partial")
    partial.write_bytes(content)
    partial.replace(path)


@dataclass(frozen=True)
class Cube:
    """A node of the tree. The root is the problem."""

    script: Path
    ancestors: tuple["Cube", ...] = ()

    @property
    def proof(self) -> Path:
        """Where its certificate goes."""
        return self.script.with_suffix(".proof")

    @property
    def folder(self) -> Path:
        """Where its own cubes go."""
        return self.script.with_suffix("")

    def children(self) -> list["Cube"]:
        """Its own cubes, if it has been split."""
        manifest = self.folder / "manifest.json"
        cubes = json.loads(manifest.read_bytes())["cubes"] if manifest.exists() else []
        return [Cube(self.folder / f"{it['name']}.smt2", (self, *self.ancestors)) for it in cubes]


@dataclass
class Conquest:
    """The cubes of one run, and how far each has got."""

    options: argparse.Namespace
    client: Client
    cancelled: str = field(default_factory=lambda: f"cdsat-{uuid.uuid4()}")
    running: dict[Future, Cube] = field(default_factory=dict)
    arrivals: as_completed = field(default_factory=as_completed)
    # Each after its parent.
    split: list[Cube] = field(default_factory=list)
    refuted: int = 0
    satisfied: Cube | None = None

    def conquer(self, root: Cube) -> None:
        """Solves the cubes, and merges their certificates."""
        try:
            self.divide(root, self.options.cubes)
            while self.running and not self.satisfied:
                self.report()
                self.collect(next(self.arrivals))
            self.report()
        finally:
            Event(self.cancelled).set()
            self.client.cancel(list(self.running))
        for cube in self.satisfied.ancestors if self.satisfied else reversed(self.split):
            script, proof = cube.script, cube.proof
            if cube == root:
                script, proof = self.options.problem, self.options.proof
            run(self.options.cdsat, "merge", script, cube.folder, "--proof", proof)

    def divide(self, cube: Cube, count: int) -> None:
        """Splits a cube unless an earlier run has, and starts its children."""
        if len(cube.ancestors) > DEEPEST:
            raise Failure(f"{cube.script} has no answer, though it was split {DEEPEST} times")
        if not cube.children():
            run(self.options.cdsat, "split", cube.script, f"--cubes={count}", "--out", cube.folder)
        self.split.append(cube)
        for child in cube.children():
            if not self.satisfied:
                self.start(child)

    def start(self, cube: Cube) -> None:
        """Takes up a cube where an earlier run has left it."""
        if answer := self.stored_answer(cube):
            self.note(cube, answer)
        elif cube.children():
            self.divide(cube, BRANCHES)
        else:
            seconds = self.options.timeout * GROWTH ** (len(cube.ancestors) - 1)
            task = (self.options.worker_cdsat, cube.script.read_bytes(), seconds, self.cancelled)
            future = self.client.submit(solve, *task, pure=False, retries=2)
            self.running[future] = cube
            self.arrivals.add(future)

    def stored_answer(self, cube: Cube) -> str | None:
        """What a stored certificate proves. One that is damaged proves nothing."""
        if not cube.proof.exists():
            return None
        try:
            verdict = run(self.options.checker, cube.script, cube.proof)
        except Failure:
            return None
        return verdict.split()[1]

    def collect(self, future: Future) -> None:
        """Stores a result. If its worker was lost, Dask has already run it on another."""
        cube = self.running.pop(future)
        try:
            answer, proof = future.result()
        except KilledWorker:
            # It has taken several workers with it. Smaller cubes may need less memory.
            answer, proof = "unknown", b""
        except (OSError, RuntimeError) as error:
            raise Failure(f"a worker cannot solve {cube.script}: {error}") from error
        future.release()
        if answer == "unknown":
            self.divide(cube, BRANCHES)
        else:
            write_whole(cube.proof, proof)
            self.note(cube, answer)

    def note(self, cube: Cube, answer: str) -> None:
        """Counts a cube that has a certificate."""
        if answer == "sat":
            self.satisfied = cube
        else:
            self.refuted += 1

    def report(self) -> None:
        """Shows the progress."""
        rest = "one satisfied" if self.satisfied else f"{len(self.running)} to go"
        line = f"cubes: {self.refuted} refuted, {len(self.split) - 1} split again, {rest}"
        is_redrawn = sys.stderr.isatty() and self.running and not self.satisfied
        print(line, end="  \r" if is_redrawn else "  \n", file=sys.stderr, flush=True)


@contextmanager
def connect(options: argparse.Namespace) -> Iterator[Client]:
    """A client of the scheduler that was named, or else of a new local cluster."""
    with ExitStack() as stack:
        cluster = options.scheduler or stack.enter_context(
            LocalCluster(
                n_workers=options.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
            )
        )
        yield stack.enter_context(Client(cluster))


def plant(problem: Path, work: Path) -> Cube:
    """The root of the tree in `work`, which must not hold that of another problem."""
    root, text = Cube(work / "problem.smt2"), problem.read_bytes()
    work.mkdir(parents=True, exist_ok=True)
    if not root.script.exists():
        write_whole(root.script, text)
    elif root.script.read_bytes() != text:
        raise Failure(f"{work} holds the cubes of another problem")
    return root


def positive(text: str) -> float:
    """A number of seconds."""
    if not 0 < float(text) < float("inf"):
        raise ValueError(text)
    return float(text)


def absolute(text: str) -> Path:
    """A path that no command can take for an option."""
    return Path(text).absolute()


def parser() -> argparse.ArgumentParser:
    """The command line."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("problem", type=absolute, help="an SMT-LIB script with one query")
    add("--proof", type=absolute, required=True, metavar="OUT", help="the merged certificate")
    add("--work", type=absolute, metavar="DIR", help="for the cubes (default: OUT.cubes)")
    add("--cubes", type=int, default=16, metavar="N", help="how many at first (default: 16)")
    add("--timeout", type=positive, default=60, metavar="SECONDS", help="a cube's (default: 60)")
    add("--scheduler", metavar="ADDRESS", help="default: start a local cluster")
    add("--workers", type=int, metavar="N", help="of the local cluster (default: one a core)")
    add("--cdsat", default="cdsat", metavar="PATH", help="on this machine")
    add("--checker", default="cdsat-check", metavar="PATH", help="on this machine")
    add("--worker-cdsat", metavar="PATH", help="on the workers (default: as --cdsat)")
    return parser


def main() -> int:
    """Runs the command."""
    options = parser().parse_args()
    options.worker_cdsat = options.worker_cdsat or options.cdsat
    try:
        root = plant(options.problem, options.work or Path(f"{options.proof}.cubes"))
        with connect(options) as client:
            Conquest(options, client).conquer(root)
        print(run(options.checker, options.problem, options.proof), end="")
    except (Failure, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("interrupted: the same command resumes", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
