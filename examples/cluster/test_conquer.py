"""The driver, against a real scheduler and two worker processes on loopback.

Each worker finds a wrapper as its `cdsat`. That of `stuck` never ends, so this worker is sure to be
in the middle of a cube when it is cancelled or killed. That of `steady` logs its runs, and times
out when told to. $CDSAT_BIN is the folder of the real commands.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from collections.abc import Callable
from contextlib import suppress
from itertools import combinations
from pathlib import Path

BIN = Path(os.environ["CDSAT_BIN"]).absolute()
DRIVER = Path(__file__).with_name("conquer.py").absolute()
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PATIENCE = 120
WRAPPERS = {
    "stuck": "echo $$ > pid.partial; mv pid.partial pid; exec sleep 600",
    "steady": """until [ -e go ]; do sleep 0.1; done
        echo run >> runs
        if rm time-out 2> /dev/null; then echo unknown; else exec "$CDSAT_BIN/cdsat" "$@"; fi""",
}


def pigeons(count: int, holes: int) -> str:
    """That so many pigeons have a hole each."""
    lines = [f"(declare-const p{p}.{h} Bool)" for p in range(count) for h in range(holes)]
    lines += [f"(assert (or {' '.join(f'p{p}.{h}' for h in range(holes))}))" for p in range(count)]
    pairs = combinations(range(count), 2)
    lines += [f"(assert (not (and p{p}.{h} p{q}.{h})))" for p, q in pairs for h in range(holes)]
    return "\n".join([*lines, "(check-sat)"])


def wait_until(condition: Callable[[], bool]) -> None:
    """Fails if a condition never comes true."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(condition)
        time.sleep(0.05)


def kill(process: "subprocess.Popen[str]") -> None:
    """Ends a process that the test has started, with its children."""
    if process.returncode is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    with process:
        process.wait()


def is_running(pid: int) -> bool:
    """Whether a process exists."""
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


class Driver(unittest.TestCase):
    """Each test has a folder, and processes, of its own."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, home: str, *command: Path | str) -> "subprocess.Popen[str]":
        """Runs Python in a folder of its own, which comes first on its PATH."""
        folder = self.folder / home
        folder.mkdir(exist_ok=True)
        path = os.pathsep.join([str(folder), str(BIN), os.environ["PATH"]])
        with (folder / "log").open("w") as log:
            process = subprocess.Popen(
                [sys.executable, *command],
                cwd=folder,
                env={**os.environ, "PATH": path, "CDSAT_BIN": str(BIN), "TMPDIR": str(folder)},
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                start_new_session=True,
            )
        self.addCleanup(kill, process)
        return process

    def start_worker(self, name: str, address: str) -> "subprocess.Popen[str]":
        """A worker whose `cdsat` is the wrapper of this name."""
        wrapper = self.folder / name / "cdsat"
        wrapper.parent.mkdir()
        wrapper.write_text(f"#!/bin/sh\n{WRAPPERS[name]}\n")
        wrapper.chmod(0o755)
        options = ["--nthreads=1", "--no-nanny", *LOOPBACK]
        return self.start(name, "-m", "distributed.cli.dask_worker", address, *options)

    def drive(self, name: str, script: str, *options: str) -> "subprocess.Popen[str]":
        """Starts the driver on a problem."""
        problem = self.folder / f"{name}.smt2"
        problem.write_text(script)
        return self.start("driver", DRIVER, problem, f"--proof={name}.proof", "--cubes=8", *options)

    def assert_verified(self, driver: "subprocess.Popen[str]", answer: str) -> str:
        """Waits for the driver, and gives its progress."""
        output, _ = driver.communicate(timeout=PATIENCE)
        log = (self.folder / "driver/log").read_text()
        self.assertEqual((driver.returncode, output), (0, f"verified: {answer}\n"), log)
        return log

    def test_it_cancels_survives_a_kill_splits_again_and_resumes(self) -> None:
        contact, stuck_pid = self.folder / "scheduler.json", self.folder / "stuck/pid"
        options = ["--port=0", f"--scheduler-file={contact}", *LOOPBACK]
        self.start("scheduler", "-m", "distributed.cli.dask_scheduler", *options)
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        stuck = self.start_worker("stuck", address)
        self.start_worker("steady", address)
        go, runs = self.folder / "steady/go", self.folder / "steady/runs"

        driver = self.drive("roomy", pigeons(6, 12), f"--scheduler={address}")
        wait_until(stuck_pid.exists)
        go.touch()
        self.assert_verified(driver, "sat")
        wait_until(lambda: not is_running(int(stuck_pid.read_text())))

        stuck_pid.unlink()
        go.unlink()
        driver = self.drive("crowded", pigeons(7, 6), f"--scheduler={address}")
        wait_until(stuck_pid.exists)
        (self.folder / "steady/time-out").touch()
        go.touch()
        kill(stuck)
        self.assertIn("11 refuted, 1 split again, 0 to go", self.assert_verified(driver, "unsat"))

        cubes = self.folder / "driver/crowded.proof.cubes/problem"
        leaves = [proof for proof in cubes.glob("*.proof") if not proof.with_suffix("").exists()]
        leaves[0].unlink()
        leaves[1].write_bytes(leaves[1].read_bytes()[:-5])
        runs.unlink()
        self.assert_verified(
            self.drive("crowded", pigeons(7, 6), f"--scheduler={address}"), "unsat"
        )
        self.assertEqual(runs.read_text(), "run\n" * 2)

    def test_it_starts_a_local_cluster_and_keeps_its_folder_to_one_problem(self) -> None:
        self.assert_verified(self.drive("local", pigeons(6, 5), "--workers=2"), "unsat")
        self.assertEqual(self.drive("local", pigeons(5, 5)).wait(PATIENCE), 1)
        self.assertIn("cubes of another problem", (self.folder / "driver/log").read_text())
