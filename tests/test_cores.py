"""Tasks in other processes: failures, deaths and cancelling."""

import multiprocessing
import os
import time
from functools import partial

import pytest

from gmcal.cores import Crew
from gmcal.errors import Cancelled, InputError


def task(what, heed):
    if what == "dies":
        os._exit(3)
    if what == "refuses":
        raise InputError("Cell B3 is empty.")
    while what == "endless":
        heed()
        time.sleep(0.01)
    return [what]


def test_a_task_that_fails_or_dies_never_stops_the_rest():
    crew, results = Crew(2, lambda: None), {}
    for what in ("dies", "first", "refuses", "last"):
        crew.add(what, partial(task, what))
    crew.run(results.__setitem__)
    assert "no answer" in results.pop("dies")
    assert results == {"first": ["first"], "refuses": "Cell B3 is empty.", "last": ["last"]}


def test_cancelling_ends_the_running_processes():
    def cancel(key, result):
        raise Cancelled

    crew = Crew(2, lambda: None)
    for what in ("endless", "quick", "endless"):
        crew.add(what, partial(task, what))
    with pytest.raises(Cancelled):
        crew.run(cancel)
    assert not multiprocessing.active_children()
