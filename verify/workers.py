"""Runs tasks in processes that a time limit can stop.

SymPy can hang anywhere, and signals work neither on Windows nor in a thread. The workers are plain
subprocesses, not `multiprocessing`'s, which would import the caller's script again and so need a
`__main__` guard. They end when their standard input closes, so none outlives us.
"""

import atexit
import faulthandler
import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from typing import IO, Any

from derivations.errors import BadInput
from verify import worker_setup

_BOOT = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from verify.workers import serve; serve()"
USUAL_LIMIT = 120.0  # seconds
_START_SECONDS, _GRACE_SECONDS = 120, 2
_MOST_IDLE = 4


@dataclass(frozen=True)
class Task:
    """`function` is "module:name". It gets the arguments, and a callback for a provisional answer.

    The callback takes the answer, and optionally the most seconds to wait for a better one.
    """

    function: str
    arguments: tuple[Any, ...]
    limit: float = USUAL_LIMIT  # unless the run sets another


@dataclass(frozen=True)
class Outcome:
    """`value` is the final answer, or after a `fault` the last provisional one, if any."""

    value: Any
    seconds: float
    fault: str | None = None
    timed_out: bool = False
    error: BadInput | None = None


class _Worker:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, json.dumps([str(entry) for entry in sys.path])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | worker_setup.ENVIRONMENT,
        )
        self.messages: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
        threading.Thread(target=_forward, args=(self.process.stdout, self.messages), daemon=True).start()

    def run(self, task: Task) -> Outcome:
        with suppress(OSError, ValueError):
            _send(self.process.stdin, task)
        started, provisional = time.monotonic(), None
        deadline = started + _START_SECONDS  # imports do not count against the limit
        while True:
            try:
                kind, *content = self.messages.get(timeout=max(0, deadline - time.monotonic()))
            except queue.Empty:
                self.stop()
                seconds = time.monotonic() - started
                return Outcome(
                    provisional, seconds, f"stopped at the time limit, after {seconds:.1f} s", True
                )
            now = time.monotonic()
            if kind == "started":
                started, deadline = now, now + task.limit
            elif kind == "provisional":
                provisional, wait = content
                deadline = min(started + task.limit, now + (wait or task.limit))
            elif kind == "done":
                return Outcome(content[0], now - started)
            elif kind == "refused":
                return Outcome(None, now - started, error=BadInput(content[0]))
            else:
                self.stop()
                return Outcome(
                    provisional,
                    now - started,
                    content[0] if content else "the worker process ended, perhaps for want of memory",
                )

    @property
    def is_alive(self) -> bool:
        return self.owner == os.getpid() and self.process.poll() is None

    def stop(self) -> None:
        if self.owner == os.getpid():
            self.process.kill()
            self.process.wait()
            with suppress(OSError):
                self.process.stdin.close()  # type: ignore[union-attr]


_idle: list[_Worker] = []  # kept between calls, since starting one takes longer than most checks
_idle_lock = threading.Lock()


def run_tasks(
    tasks: Sequence[Task], jobs: int, limit: float | None, finished: Callable[[], None] = lambda: None
) -> list[Outcome]:
    """The outcome of each task, in order. `limit` is in seconds a task; with None, each has its own."""
    waiting = iter(enumerate(tasks))
    arrived: queue.SimpleQueue[tuple[int, Outcome]] = queue.SimpleQueue()
    busy: set[_Worker] = set()
    cancelled = threading.Event()

    def drive() -> None:
        while True:
            with _idle_lock:
                place, task = next(waiting, (0, None))
                if task is None or cancelled.is_set():
                    return
                _idle[:] = [worker for worker in _idle if worker.is_alive]
                try:
                    worker = _idle.pop() if _idle else _Worker()
                except OSError as error:
                    arrived.put((place, Outcome(None, 0, f"no worker process could be started: {error}")))
                    continue
                busy.add(worker)
            outcome = worker.run(replace(task, limit=limit or task.limit))
            with _idle_lock:
                busy.discard(worker)
                _idle.append(worker)
            arrived.put((place, outcome))

    outcomes: dict[int, Outcome] = {}
    try:
        for _ in range(min(jobs, len(tasks))):
            threading.Thread(target=drive, daemon=True).start()
        while len(outcomes) < len(tasks):
            # On Windows, Ctrl-C cannot interrupt a wait that has no timeout.
            with suppress(queue.Empty):
                place, outcomes[place] = arrived.get(timeout=0.2)
                finished()
    finally:
        cancelled.set()
        with _idle_lock:
            spare, _idle[_MOST_IDLE:] = _idle[_MOST_IDLE:], []
            for worker in (*busy, *spare):
                worker.stop()
    return [outcomes[place] for place in range(len(tasks))]


@atexit.register
def _stop_idle() -> None:
    for worker in _idle:
        worker.stop()


def serve() -> None:
    """The worker's side: tasks from standard input, messages to standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    channel, sys.stdout = sys.stdout.buffer, sys.stderr
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        _forward(sys.stdin.buffer, tasks)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    worker_setup.before_imports()
    while isinstance(task := tasks.get(), Task):
        try:
            module, name = task.function.split(":")
            function = getattr(import_module(module), name)
            worker_setup.after_imports()
            # Inside a long C call we would not see that the caller was killed. This timer needs no GIL.
            faulthandler.dump_traceback_later(task.limit + _GRACE_SECONDS, exit=True)
            _send(channel, ("started",))
            value = function(
                *task.arguments, lambda answer, wait=None: _send(channel, ("provisional", answer, wait))
            )
            _send(channel, ("done", value))
        except BadInput as error:
            _send(channel, ("refused", str(error)))
        except MemoryError:
            _send(channel, ("failed", "the check ran out of memory"))
        except Exception as error:
            _send(channel, ("failed", f"the check failed with {type(error).__name__}: {str(error)[:200]}"))
        faulthandler.cancel_dump_traceback_later()
    os._exit(0)


def _send(stream: IO[bytes] | None, message: Any) -> None:
    assert stream
    stream.write(pickle.dumps(message))
    stream.flush()


def _forward(stream: IO[bytes], messages: queue.SimpleQueue) -> None:
    with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    messages.put(("ended",))
