"""What programs and stored files may rely on. Add to `format-1/`, and never change what is there."""

import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import pytest
import typer.main

import verify
from verify.cli import app

STORED = Path(__file__).parent / "format-1"
PACKAGES = [
    "verify",
    "derivations",
    *(f"derivations.{own}" for own in ("deductions", "longevity", "ndc", "returns", "sharing")),
]


def parameters(function):
    """Those that may be given by position keep their place."""
    found = inspect.signature(function).parameters.values()
    return [
        own.name if own.kind == own.KEYWORD_ONLY else f"{place}:{own.name}" for place, own in enumerate(found)
    ]


def public_surface():
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            own = getattr(package, name)
            if inspect.isclass(own) and not issubclass(own, Exception):
                members = {*dir(own), *own.__dataclass_fields__}
                yield f"{package.__name__}.{name}", sorted(k for k in members if not k.startswith("_"))
            else:
                yield (
                    f"{package.__name__}.{name}",
                    parameters(own) if callable(own) and not inspect.isclass(own) else [],
                )
    main = typer.main.get_command(app)
    for name, command in {"": main, **main.commands}.items():
        yield (
            f"paygcheck {name}".strip(),
            [flag for own in command.params for flag in own.opts if flag[0] == "-"],
        )


def test_the_public_names_and_flags_are_those_listed():
    listed = (STORED / "names.txt").read_text(encoding="utf-8").splitlines()
    found = {name: set(members) for name, members in public_surface()}
    assert found == {
        own.partition(" = ")[0].removesuffix(" ="): set(own.partition(" = ")[2].split()) for own in listed
    }


def test_the_stored_claims_get_the_stored_verdicts():
    then, now = (
        verify.Report.load(STORED / "report.json"),
        verify.check(STORED / "claims.toml", STORED / "note.tex"),
    )
    assert len({own.verdict for own in then.results}) >= 6
    for stored, fresh in zip(then.results, now.results, strict=True):
        assert (stored.id, stored.verdict) == (fresh.id, fresh.verdict)
        assert stored.as_dict().keys() <= fresh.as_dict().keys()


def test_the_stored_report_opens_whole(tmp_path):
    report = verify.Report.load(STORED / "report.json")
    for name in ("again.json", "report.html", "report.tex"):
        report.save(tmp_path / name)
    stored, again = (
        json.loads(own.read_bytes()) for own in (STORED / "report.json", tmp_path / "again.json")
    )
    assert again == stored
    assert "paygcheck 0.1.0" in (tmp_path / "report.tex").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 1, "results": [', "report.json:1:27: not valid JSON"),
        ('{"format": 2, "results": []}', "reads format 1, not 2"),
        ('{"format": 1, "value": "1"}', "not a report"),
        (
            '{"format": 1, "results": [{"verdict": "proved", "order": "2"}]}',
            r"results\[0\].order must be a whole",
        ),
        ('{"format": 1, "results": [{"verdict": "true"}]}', "verdict must be one of"),
        ('{"format": 1, "results": [{"verdict": "refuted", "counterexample": {}}]}', "lacks its 'at'"),
    ],
)
def test_a_damaged_report_is_refused(claims_file, text, message):
    with pytest.raises(verify.BadInput, match=message):
        verify.Report.load(claims_file(text, "report.json"))


def test_a_verdict_names_its_provenance(paygcheck):
    report = json.loads(paygcheck("eq", "x = x", "--json").stdout)
    assert re.fullmatch(r"\d+\.\d+\.\d+", report["versions"]["SymPy"])
    assert isinstance(report["seed"], int)
    assert paygcheck("--version").stdout.splitlines() == [" ".join(own) for own in report["versions"].items()]
