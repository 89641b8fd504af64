"""Running solvers on one problem, and measuring each run."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

ANSWERS = ("sat", "unsat", "unknown")


@dataclass(frozen=True)
class Run:
    """How one command went."""

    seconds: float
    megabytes: float
    # None if it was killed at the limit.
    status: int | None
    lines: tuple[str, ...]

    @property
    def answers(self) -> tuple[str, ...]:
        """What it answered to each query."""
        return tuple(line for line in self.lines if line in ANSWERS)

    @property
    def is_solved(self) -> bool:
        """Whether it ended well, having decided every query."""
        return self.status == 0 and bool(self.answers) and "unknown" not in self.answers

    @property
    def complaint(self) -> str:
        """The first line that is no answer, or else the exit status."""
        others = (line for line in self.lines if line and line.split()[-1] not in ANSWERS)
        return next(others, f"exit status {self.status}")


@dataclass(frozen=True)
class Setup:
    """What to run, and how to measure it."""

    cdsat: Sequence[str]
    checker: Sequence[str]
    peers: Mapping[str, Sequence[str]]
    limit: float
    uses_cpu_time: bool

    def run(self, command: Sequence[str], *files: Path | str) -> Run:
        """Runs a command until it ends or reaches the limit."""
        with tempfile.TemporaryFile() as output:
            started = time.perf_counter()
            process = subprocess.Popen(
                [*command, *files],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
            timer = threading.Timer(self.limit, kill_group, [process.pid])
            timer.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            except KeyboardInterrupt:
                kill_group(process.pid)
                raise
            finally:
                timer.cancel()
            elapsed = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            text = output.read().decode(errors="replace")
        return Run(
            seconds=usage.ru_utime + usage.ru_stime if self.uses_cpu_time else elapsed,
            megabytes=usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
            status=process.returncode if elapsed < self.limit else None,
            lines=tuple(line.strip() for line in text.splitlines()),
        )


def kill_group(leader: int) -> None:
    """Ends a solver along with any process that it started."""
    with suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)


@dataclass(frozen=True)
class Result:
    """Every run on one problem."""

    name: str
    group: str
    # cdsat with a certificate; and, if that solves the problem, without one and the checker.
    certifying: Run
    plain: Run | None
    checking: Run | None
    peers: Mapping[str, Run]

    @property
    def is_certified(self) -> bool:
        """Whether the checker verified just the answers that cdsat gave."""
        if self.checking is None or self.checking.status != 0:
            return False
        verdicts = [line for line in self.checking.lines if line.startswith("verified: ")]
        return verdicts == [f"verified: {answer}" for answer in self.certifying.answers]

    def faults(self) -> list[str]:
        """Errors of cdsat, rejected certificates and disagreements."""
        faults = []
        if self.certifying.status not in (0, None):
            faults.append(f"cdsat fails: {self.certifying.complaint}")
        if self.checking and self.checking.status is not None and not self.is_certified:
            faults.append(f"the certificate is rejected: {self.checking.complaint}")
        for peer, run in self.peers.items():
            # A peer that refused a command has answered another problem.
            if any(line.startswith("(error") for line in run.lines):
                continue
            pairs = zip(self.certifying.answers, run.answers, strict=False)
            for query, (ours, theirs) in enumerate(pairs, start=1):
                if {ours, theirs} == {"sat", "unsat"}:
                    faults.append(f"query {query}: cdsat says {ours} and {peer} says {theirs}")
        return faults


def measure(setup: Setup, problem: Path, name: str, group: str) -> Result:
    """Runs everything on one problem, one command at a time."""
    problem = problem.absolute()
    plain = checking = None
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder, "certificate")
        certifying = setup.run(setup.cdsat, problem, "--proof", certificate)
        if certifying.is_solved:
            checking = setup.run(setup.checker, problem, certificate)
            plain = setup.run(setup.cdsat, problem)
    peers = {peer: setup.run(command, problem) for peer, command in setup.peers.items()}
    return Result(name, group, certifying, plain, checking, peers)
