import gc
import subprocess
import sys

import pytest
from hypothesis import settings

from verify.checks.judge import judge
from verify.claims import Claim, Definition, Setting
from verify.worker_setup import collect_seldom

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--all-slips", action="store_true", help="damage every claim of the papers")


def pytest_collection_modifyitems(items):
    # The notebooks take longest. Started last, they would leave the other cores idle.
    items.sort(key=lambda item: item.path.name != "test_notebooks.py")


def pytest_collection_finish():
    gc.freeze()
    collect_seldom()


@pytest.fixture(scope="session")
def judged():
    """Judges a formula in this process, which is quicker than a worker and shows a traceback."""

    def run(latex, *assume, define=None, declare=(), **keys):
        definitions = tuple(
            Definition(head, latex=body) if isinstance(body, str) else Definition(head, **body)
            for head, body in (define or {}).items()
        )
        return judge(Claim("test", latex, Setting(assume, tuple(declare), definitions), **keys))

    return run


@pytest.fixture
def claims_file(tmp_path):
    def write(text, name="claims.toml"):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write


@pytest.fixture
def paygcheck(tmp_path, monkeypatch):
    """Runs the command in a folder outside the project."""
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)

    def run(*arguments):
        command = [sys.executable, "-m", "verify", *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300)

    return run
