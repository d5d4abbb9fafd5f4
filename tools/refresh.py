"""Executes the notebooks in place, and writes the errata page and the README's picture.

With names, such as `ndc`, it refreshes only the notebooks whose file names contain one.
"""

import sys

import nbformat

import verify
from derivations.text_files import write_atomically
from tools.errata_page import errata_page
from tools.notebooks import NOTEBOOKS, ROOT, executed


def main(names: list[str]) -> None:
    audits = []
    for path in NOTEBOOKS:
        if not names or any(name in path.name for name in names):
            print(f"Executing {path.name} ...", flush=True)
            notebook, audit = executed(path)
            write_atomically(path, f"{nbformat.writes(notebook)}\n".encode())
            audits += [audit] if audit else []
    if not names:
        write_atomically(ROOT / "docs" / "errata.md", errata_page(audits).encode())
        write_atomically(ROOT / "docs" / "rate-of-return.png", verify.figure("knell-return/1")._repr_png_())


if __name__ == "__main__":
    main(sys.argv[1:])
