import os
import platform
import statistics
import time


def median_seconds(work, repeats=5, clock=time.perf_counter):
    """After one call that is not counted, in which modules load and derivatives are worked out."""
    work()
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return statistics.median(times)


def median_ratio(work, unit, repeats=7):
    """Timed in turns, so that a busy spell on the machine slows both alike."""
    return statistics.median(
        median_seconds(work, 1) / median_seconds(unit, 1) for _ in range(repeats)
    )


def machine():
    python = platform.python_version()
    return f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {python}"


def line(name, value, unit, limit=None, at_least=False):
    verdict = ""
    if limit is not None:
        is_met = value >= limit if at_least else value <= limit
        side = "at least" if at_least else "at most"
        verdict = f"  ({side} {limit:g}: {'met' if is_met else 'MISSED'})"
    print(f"{name:58} {value:9.3f} {unit}{verdict}", flush=True)
