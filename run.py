"""Sets paygcheck up in a virtual environment of its own, and runs it, its tests, or its linters.

python run.py            check the papers
python run.py ARGS...    any other paygcheck command, such as: python run.py list
python run.py notebooks  open the notebooks in JupyterLab
python run.py refresh    execute the notebooks in place, and write docs/errata.md
python run.py test       run the tests; further arguments go to pytest
python run.py lint       run ruff, mypy and import-linter
python run.py bench      run the benchmarks, or those named: integrals, series, start, scale, jobs
"""

import compileall
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
_WITH_JUPYTER = {"notebooks": ["jupyterlab", "notebooks"], "refresh": ["tools.refresh"]}


def environment(extra: str) -> Path:
    """The folder of programs of an environment that has the project, and that extra, installed."""
    home = ROOT / (f".venv-{extra}" if extra else ".venv")
    programs = home / ("Scripts" if os.name == "nt" else "bin")
    stamp = home / "installed.txt"
    wanted = hashlib.sha256(
        (ROOT / "pyproject.toml").read_bytes() + f"{ROOT}{sys.version}".encode()
    ).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return programs
    print(f"Setting up {home.name} ...", file=sys.stderr, flush=True)
    # An environment that we did not make is added to, never cleared.
    venv.create(home, with_pip=True, clear=stamp.exists(), symlinks=os.name != "nt")
    target = f".[{extra}]" if extra else "."
    install = [
        str(programs / "python"),
        "-m",
        "pip",
        "install",
        "--disable-pip-version-check",
        "--editable",
        target,
    ]
    done = subprocess.run(install, cwd=ROOT, capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nThe installation into {home} failed.")
    # pip compiles only what it copies. Where Python may write no bytecode, each start would compile anew.
    for package in ("derivations", "verify"):
        compileall.compile_dir(ROOT / package, quiet=2)
    stamp.write_text(wanted)
    return programs


def main(arguments: list[str]) -> int:
    job, rest = (arguments[0], arguments[1:]) if arguments else ("check", [])
    if job == "test":
        pytest = [
            str(environment("test") / "python"),
            "-m",
            "pytest",
            "--numprocesses",
            "auto",
            "--maxprocesses",
            "4",
            "--dist",
            "worksteal",
        ]
        return subprocess.call([*pytest, *rest], cwd=ROOT)
    if job == "lint":
        programs = environment("lint")
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(subprocess.call([str(programs / tool), *flags], cwd=ROOT) for tool, *flags in checks)
    if job in _WITH_JUPYTER:
        return subprocess.call(
            [str(environment("notebooks") / "python"), "-m", *_WITH_JUPYTER[job], *rest], cwd=ROOT
        )
    if job == "bench":
        return subprocess.call(
            [str(environment("bench") / "python"), "-m", "benchmarks.ratios", *rest], cwd=ROOT
        )
    return subprocess.call([str(environment("") / "python"), "-P", "-m", "verify", job, *rest])


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("paygcheck needs Python 3.11 or later.")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
