"""Turning measurements into tables."""

import math
from collections.abc import Iterable, Sequence

from runs import Result, Run

# Added to each time before the geometric mean, so that instant problems do not dominate it.
SHIFT = 0.1
# The costs of certificates are summed over the problems that take at least this long to solve.
SUBSTANTIAL = 0.1


def shifted_mean(times: Iterable[float | None], limit: float) -> float:
    """The shifted geometric mean. An unsolved problem, given as None, counts twice the limit."""
    logarithms = [math.log((2 * limit if time is None else time) + SHIFT) for time in times]
    return math.exp(sum(logarithms) / len(logarithms)) - SHIFT


def peer_time(run: Run) -> float | None:
    """The time of a run that solved its problem."""
    return run.seconds if run.is_solved else None


def checked_time(result: Result) -> float | None:
    """The time to solve, write the certificate and check it, if that succeeded."""
    if result.checking is None or not result.is_certified:
        return None
    return result.certifying.seconds + result.checking.seconds


def layout(rows: Sequence[Sequence[str]]) -> str:
    """A Markdown table that is also readable as it is. The first row is the heading."""
    cells = [[plain(cell).replace("|", "\\|") for cell in row] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    padded = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in cells)
    return "\n".join("| " + " | ".join(row) + " |" for row in padded)


def plain(text: str) -> str:
    """The text with control characters escaped, so that no name can pass for a line of output."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def groups(results: Sequence[Result]) -> list[tuple[str, Sequence[Result]]]:
    """The results of each group, if there are several, and then all of them."""
    names = sorted({result.group for result in results})
    parts = [(name, [r for r in results if r.group == name]) for name in names]
    return [*(parts if len(names) > 1 else []), ("all", results)]


def speed_table(results: Sequence[Result], limit: float) -> str:
    """Solved counts, mean times, and the ratio of cdsat's checked time to each peer's time."""
    peers = list(results[0].peers)
    rows = [["group", "problems", "certified", "mean s"]]
    for peer in peers:
        rows[0] += [f"{peer} solved", "mean s", "ratio"]
    for group, members in groups(results):
        times = [checked_time(result) for result in members]
        ours = shifted_mean(times, limit)
        row = [group, str(len(members)), str(len(times) - times.count(None)), f"{ours:.3f}"]
        for peer in peers:
            times = [peer_time(result.peers[peer]) for result in members]
            theirs = shifted_mean(times, limit)
            ratio = f"{ours / theirs:.2f}" if theirs > 0 else "-"
            row += [str(len(times) - times.count(None)), f"{theirs:.3f}", ratio]
        rows.append(row)
    return layout(rows)


def certificate_costs(results: Iterable[Result]) -> tuple[float, float] | None:
    """The time to write certificates and to check them, as shares of the time to solve."""
    solving = writing = checking = 0.0
    for result in results:
        if result.plain and result.checking and result.plain.seconds >= SUBSTANTIAL:
            solving += result.plain.seconds
            writing += result.certifying.seconds - result.plain.seconds
            checking += result.checking.seconds
    return (writing / solving, checking / solving) if solving else None


def cost_table(results: Sequence[Result]) -> str:
    """What certificates cost, and the most memory that each command took."""
    peers = list(results[0].peers)
    rows = [["group", "writing", "checking", *(f"{n} MB" for n in ["cdsat", "checker", *peers])]]
    for group, members in groups(results):
        costs = certificate_costs(members)
        columns = [
            [result.certifying for result in members],
            [result.checking for result in members if result.checking],
            *([result.peers[peer] for result in members] for peer in peers),
        ]
        peaks = [f"{max(run.megabytes for run in runs):.0f}" if runs else "-" for runs in columns]
        rows.append([group, *([f"{share:.0%}" for share in costs] if costs else "--"), *peaks])
    return layout(rows)


def problem_table(results: Sequence[Result]) -> str:
    """Seconds and megabytes for each problem."""

    def cell(run: Run | None) -> str:
        return f"{run.seconds:.3f} s {run.megabytes:4.0f} MB" if run else "-"

    rows = [["problem", "cdsat", "checker", *results[0].peers]]
    for result in results:
        runs = [result.certifying, *result.peers.values()]
        ours, *theirs = (cell(run if run.is_solved else None) for run in runs)
        checker = cell(result.checking if result.is_certified else None)
        rows.append([result.name, ours, checker, *theirs])
    return layout(rows)
