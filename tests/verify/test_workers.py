import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import flint
import mpmath
import pytest
import sympy as sp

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

def grind(path, provisional):
    with open(path, "w") as file:
        file.write(str(os.getpid()))
    return 9 ** (9**9 + len(path))

def devour(provisional):
    bytes(2**33)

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


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps the memory of a worker")
def test_want_of_memory_costs_one_task(outcomes):
    starved, other = outcomes(("devour",), ("double", 1))
    assert (starved.fault, other.value) == ("the check ran out of memory", 2)


@pytest.mark.skipif(sys.platform != "linux", reason="it looks for the workers in /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_no_process_and_no_report(tmp_path, number):
    command = [sys.executable, "-m", "verify", "check", "ediev", "--jobs", "2", "--html", "report.html"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        workers = []
        while len(workers) < 2 and process.poll() is None:
            time.sleep(0.1)
            workers = [own for own in Path("/proc").glob("[0-9]*") if parent_of(own) == process.pid]
        process.send_signal(number)
        assert (process.wait(60), process.stderr.read().strip()) == (128 + number, b"")
    assert not [own for own in workers if own.exists()] + list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="it looks for the worker in /proc")
def test_a_worker_stuck_in_c_ends_though_its_caller_was_killed(tmp_path):
    (tmp_path / "odd_tasks.py").write_text(TASKS)
    (note := tmp_path / "worker").touch()
    script = "from verify.workers import *; run_tasks([Task('odd_tasks:grind', ('worker',))], 1, 3)"
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path) as process:
        while not note.read_text() and process.poll() is None:
            time.sleep(0.05)
        time.sleep(0.2)
        process.kill()
    worker, deadline = Path("/proc", note.read_text(), "exe"), time.monotonic() + 60
    while worker.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not worker.exists()


def parent_of(process):
    with suppress(OSError):
        return int((process / "stat").read_text().rpartition(")")[2].split()[1])


def test_a_call_leaves_both_precisions_as_they_were():
    x = sp.Symbol("x")
    with mpmath.workprec(77), flint.ctx.workprec(88):
        verify.evaluate(sp.Integral(sp.exp(-x), (x, 0, 1)), digits=50)
        verify.as_function(sp.log(x))(2)
        with pytest.raises(ArithmeticError):
            verify.evaluate(sp.Integral(1 / x, (x, -1, 2)))
        assert (mpmath.mp.prec, flint.ctx.prec) == (77, 88)


def test_a_power_with_a_long_decimal_is_not_multiplied_out():
    assert verify.equation("12^{0.123456789123} = 1.359").verdict == "confirmed"
