"""Timing, tables and exit statuses for the benchmarks."""

import math
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor

from rich import box
from rich.console import Console
from rich.table import Table

from koefude.errors import KoefudeError


def best_times(calls, rounds, clock=time.perf_counter):
    """Each named call's least time in seconds. The calls take turns, so that a busy spell slows them all.

    In its turn a quick call is repeated, since its first run refills the caches that the others emptied.
    """
    best = dict.fromkeys(calls, math.inf)
    for _ in range(rounds):
        for name, call in calls.items():
            until = time.perf_counter() + 0.03
            while time.perf_counter() < until:
                began = clock()
                call()
                best[name] = min(best[name], clock() - began)
    return best


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def milliseconds(seconds):
    return f"{seconds * 1000:.{2 if seconds < 0.01 else 1}f} ms"


def show(headings, rows):
    """Print a Markdown table."""
    table = Table(*headings, box=box.MARKDOWN)
    for row in rows:
        table.add_row(*map(str, row))
    Console(width=160, markup=False).print(table)


def judge(targets):
    """Print whether each named target was met, and return the exit status."""
    show(["Target", "Met"], [(name, "yes" if met else "NO") for name, met in targets.items()])
    return int(not all(targets.values()))


def run(main):
    """Exit with the status that `main` returns, or with the one line of a refusal."""
    try:
        sys.exit(main())
    except KoefudeError as error:
        sys.exit(str(error))
