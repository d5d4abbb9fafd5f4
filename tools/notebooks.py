"""Executes the notebooks."""

import os
import pickle
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from traitlets.config import Config

from verify.results import Report

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def executed(path: Path) -> tuple[Any, Report | None]:
    """The notebook with new outputs. A paper's notebook checks the whole paper, and calls that `audit`."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(
        nbformat.v4.new_code_cell(
            "import pickle\nopen('audit', 'wb').write(pickle.dumps(globals().get('audit')))"
        )
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        place = {"metadata": {"path": folder}}
        # A socket file keeps the kernel off the network. Windows has none.
        local = {} if os.name == "nt" else {"transport": "ipc", "ip": str(Path(folder, "kernel"))}
        config = Config({"KernelManager": local})
        NotebookClient(notebook, timeout=3600, record_timing=False, resources=place, config=config).execute()
        audit = pickle.loads(Path(folder, "audit").read_bytes())
    notebook.cells.pop()
    notebook.metadata.language_info = {"name": "python"}
    return notebook, audit
