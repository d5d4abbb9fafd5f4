import pytest

from verify.manuscript import run
from verify.manuscript.verdict import judge_step
from verify.workers import Outcome


@pytest.fixture
def read(tmp_path):
    def entries(text, name="paper.tex", **others):
        for own, content in {name: text, **others}.items():
            (tmp_path / own).parent.mkdir(exist_ok=True)
            (tmp_path / own).write_bytes(content if isinstance(content, bytes) else content.encode())
        return run.read_manuscript(tmp_path / name, name).entries

    return entries


@pytest.fixture
def checked(read):
    """Checks in this process, which is quicker than a worker and shows a traceback."""

    def results(text, name="paper.tex", **others):
        entries = read(text, name, **others)
        return run.results(name, entries, [Outcome(judge_step(own.step), 0) for own in entries if own.step])

    return results
