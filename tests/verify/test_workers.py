import subprocess
import sys
import threading

import pytest

import verify
from verify.workers import Task, run_tasks

TASKS = """
import os, time

def double(x, provisional):
    print("noise on standard output")
    return 2 * x

def hang(early, provisional):
    if early:
        provisional(early)
    time.sleep(600)

def die(provisional):
    os._exit(1)

def fail(provisional):
    raise KeyError("lost")
"""


@pytest.fixture
def outcomes(tmp_path, monkeypatch):
    (tmp_path / "odd_tasks.py").write_text(TASKS)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("verify.workers._idle", idle := [])  # older workers do not know this path
    yield lambda *tasks, limit=60: run_tasks(
        [Task(f"odd_tasks:{name}", tuple(rest)) for name, *rest in tasks], 2, limit
    )
    for worker in idle:
        worker.stop()


def test_a_hang_costs_one_task(outcomes):
    stopped, kept = outcomes(("hang", None), ("hang", "early"), limit=0.5)
    assert (stopped.timed_out, stopped.value) == (True, None)
    assert (kept.timed_out, kept.value) == (True, "early")
    assert outcomes(("double", 4))[0].value == 8


def test_a_crash_costs_one_task(outcomes):
    died, failed, *others = outcomes(("die",), ("fail",), ("double", 1), ("double", 2))
    assert "ended" in died.fault
    assert "KeyError" in failed.fault
    assert [outcome.value for outcome in others] == [2, 4]


def test_a_claim_that_runs_out_of_time_is_undecided():
    report = verify.check("knell-ndc", only=["eq36"], timeout=0.001)
    assert (report.results[0].verdict, report.results[0].timed_out, report.exit_status) == (
        "undecided",
        True,
        3,
    )


def test_a_thread_may_check():
    results = []
    thread = threading.Thread(target=lambda: results.append(verify.equation("x + x = 2x")))
    thread.start()
    thread.join()
    assert results[0].verdict == "proved"


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import verify\nprint(verify.equation('x + x = 2x').verdict)")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout.split(), done.stderr) == (["proved"], "")
