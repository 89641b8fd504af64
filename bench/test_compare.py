"""The benchmark command, on the cdsat in $CDSAT_BIN and on stand-ins for other solvers."""

import io
import os
import tempfile
import unittest
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

import compare
import report
from runs import Result, Run

SAT = "(set-logic QF_LIA)(declare-const x Int)(assert (> x 0))(check-sat)"
UNSAT = "(set-logic QF_LIA)(declare-const x Int)(assert (< 0 x 1))(check-sat)"


class Command(unittest.TestCase):
    def setUp(self) -> None:
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.write("problems/yes/a.smt2", SAT)
        self.write("problems/no/deep/b.smt2", UNSAT)
        path = f"{self.root}/bin{os.pathsep}{os.environ['PATH']}"
        self.enterContext(mock.patch.dict(os.environ, PATH=path))

    def write(self, name: str, text: str) -> Path:
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def install(self, name: str, script: str) -> None:
        self.write(f"bin/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)

    def compare(self, *options: str) -> tuple[int, str]:
        arguments = [str(self.root / "problems"), "--bin", os.environ["CDSAT_BIN"], *options]
        with redirect_stdout(io.StringIO()) as output:
            return compare.main(arguments), output.getvalue()

    def test_each_folder_is_a_group_with_its_counts(self) -> None:
        self.install("z3", 'case "$1" in */a.smt2) echo sat;; *) echo unknown;; esac')
        status, output = self.compare("--peers", "z3", "--each")
        self.assertEqual(status, 0, output)
        self.assertRegex(output, r"\| no/deep/b.smt2 \|.* MB \|.* MB \| +- \|")
        for group, count, solved in [("yes", 1, 1), ("no", 1, 0), ("all", 2, 1)]:
            self.assertRegex(output, rf"\| {group} +\| +{count} \| +{count} \|[ .\d]+\| +{solved} ")

    def test_a_disagreement_is_a_fault(self) -> None:
        self.install("z3", "echo sat")
        status, output = self.compare("--peers", "z3")
        self.assertEqual(status, 1)
        self.assertIn("FAULT no/deep/b.smt2: query 1: cdsat says unsat and z3 says sat", output)
        self.assertNotIn("FAULT yes", output)

    def test_a_rejected_certificate_is_a_fault_and_not_solved(self) -> None:
        self.install("cdsat", "echo sat")
        self.install("cdsat-check", "echo 'error: step 3' >&2; exit 1")
        status, output = self.compare("--bin", str(self.root / "bin"), "--peers")
        self.assertEqual(status, 1)
        self.assertIn("FAULT yes/a.smt2: the certificate is rejected: error: step 3", output)
        self.assertRegex(output, r"\| all +\| +2 \| +0 \| +20.000 \|")

    def test_a_peer_that_hangs_counts_twice_the_limit(self) -> None:
        self.install("z3", "sleep 600")
        _, output = self.compare("--peers", "z3", "--limit", "0.5", "--match", "yes")
        self.assertRegex(output, r"\| +0 \| +1.000 \|[ .\d]+\|\n")

    def test_a_folder_without_problems_is_a_usage_error(self) -> None:
        with redirect_stderr(io.StringIO()) as errors, self.assertRaises(SystemExit) as end:
            self.compare("--match", "nothing")
        self.assertEqual(end.exception.code, 2)
        self.assertIn("has no .smt2 file that matches nothing", errors.getvalue())


class Figures(unittest.TestCase):
    def test_the_mean_is_geometric_and_shifted(self) -> None:
        self.assertAlmostEqual(report.shifted_mean([0.9, 3.9], 10), 1.9)
        self.assertAlmostEqual(report.shifted_mean([0.9, None], 4.45), 2.9)

    def test_instant_problems_do_not_count_towards_the_cost_of_certificates(self) -> None:
        def result(plain: float, certifying: float, checking: float) -> Result:
            runs = [Run(seconds, 1, 0, ()) for seconds in (certifying, plain, checking)]
            return Result("p", "g", runs[0], runs[1], runs[2], {})

        results = [result(2, 2.5, 1), result(0.01, 5, 5)]
        self.assertEqual(report.certificate_costs(results), (0.25, 0.5))

    def test_a_name_stays_in_its_cell(self) -> None:
        self.assertEqual(report.layout([["x"], ["a|b\nc"]]).splitlines()[2:], [r"| a\|b\nc |"])
