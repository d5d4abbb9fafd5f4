import codecs

import pytest

import verify
from derivations import text_files
from verify import BadInput, run

CLEAN = r"""format = 1
title = "Größen"
assume = ['0 < \gamma < 1/3']

[define]
'f(x)' = '\ln(1 + x)'
'd' = { quantity = "ndc.deficit_ratio_constant", with = { gamma = '\gamma', R_bar = '45', omega = '60' } }

[[claim]]
id = "closed-form"
latex = 'd = \frac{f(\gamma)}{\gamma}'

[[claim]]
id = "second-order"
latex = '\frac{f(\gamma)}{\gamma} \approx 1 - \frac{\gamma}{2} + \frac{\gamma^2}{6}'
around = '\gamma = 0'
order = 2
erratum = { cause = "misprint", latex = 'd \approx 1 - \frac{\gamma}{2} + \frac{\gamma^2}{3}' }

[[claim]]
id = "value"
latex = 'd = 0.893'
assume = ['\gamma = 0.25']
"""
HEAD = "format = 1\n[[claim]]\nid = 'a'\n"


def test_a_file_with_a_definition_an_erratum_and_a_number(claims_file):
    report = verify.check(claims_file(CLEAN))
    assert [result.verdict for result in report.results] == ["proved", "refuted", "confirmed"]
    assert report.results[1].corrections[0].endswith(r"\frac{\gamma^2}{3}")
    assert report.results[2].where == "line 20"
    assert report.exit_status == 0


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode() + "# für später".encode("cp1252"),
    ],
    ids=range(8),
)
def test_a_file_as_people_save_it_reads_the_same(claims_file, saved):
    clean = run.load(str(claims_file(CLEAN)))
    assert run.load(str(claims_file(saved))) == clean


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.encode("cp1252"), r":2: 'title' has a character in a legacy code page"),
        ("", ":1: a claims file starts with the line: format = 1"),
        ("format\xa0= 1", ":1:7: not valid TOML.*non-breaking"),
        ("format = 2", ":1: this release reads format 1"),
        ("format = 1", "there is no claim"),
        ("format = 1\n[claim]\nid = 'a'", r":2: start each claim with the line \[\[claim\]\]"),
        (HEAD + "latx = 'x = x'", ":4: claim 'a': unknown key 'latx'. Did you mean 'latex'"),
        (HEAD + 'latex = "\\gamma = 1"', ":4:.*not valid TOML.*single quotes"),
        (HEAD + 'latex = "\\theta = 1"', ":4: claim 'a': 'latex' has lost a backslash"),
        (HEAD + 'latex = "x = \\nu"', "lost a backslash"),
        (HEAD + "latex = 'f'(x) = 1'", "triple quotes"),
        (HEAD + "latex = 3", ":4: claim 'a': 'latex' must be text"),
        (HEAD + "latex = 'x = x'\norder = 1\ntolerance = 1", "'order' belongs to an expansion"),
        (HEAD + "latex = 'x = x'\nsetting = 'none'", ":5: claim 'a': unknown setting 'none'"),
        (HEAD + "latex = 'x = x'\nerratum = { cause = 'misprnt', latex = 'x' }", "Did you mean 'misprint'"),
        (HEAD + "latex = 'x = x'\nerratum = { cause = 'misprint' }", "needs the correction"),
        (
            HEAD + "latex = 'x = x'\n" + HEAD[11:] + "latex = 'y = y'",
            ":6: claim 'a': an earlier claim has the same id",
        ),
        (HEAD + "table = { columns = ['x'], rows = [[0.80]] }", "row 1: put each decimal in quotes"),
        (HEAD + "table = { columns = ['x'], rows = [['1', '2']] }", "row 1 needs"),
        ("format = 1\n[define]\n'x + y' = '1'", ":3: 'x \\+ y' is not a name"),
        (
            "format = 1\n[define]\nd = { quantity = 'ndc.suport_ratio' }",
            ":3: .*Did you mean 'ndc.support_ratio'",
        ),
        (
            "format = 1\n[define]\nd = { quantity = 'ndc.support_ratio', with = { lambda = '1' } }",
            "Did you mean 'lam'",
        ),
        (b"\x89PNG\0\0\0\r", "not a text file"),
    ],
    ids=range(23),
)
def test_a_fault_names_the_file_the_line_and_the_cause(claims_file, text, message):
    with pytest.raises(BadInput, match=message) as refusal:
        verify.check(claims_file(text))
    assert "claims.toml" in str(refusal.value)


def test_a_file_past_the_size_limit(claims_file):
    with pytest.raises(BadInput, match="larger than the limit"):
        verify.check(claims_file("#" * (text_files.MAX_BYTES + 1)))


def test_inner_settings_replace_definitions_and_add_assumptions(claims_file):
    text = """format = 1
        assume = 'x > 0'
        define = { k = '1' }
        setting.two = { define = { k = '2' }, assume = ['y > 0'] }
        [[claim]]
        id = 'inner'
        setting = 'two'
        latex = 'k |x y| = 2 x y'
        [[claim]]
        id = 'outer'
        latex = 'k |x y| = x y'
    """
    assert [result.verdict for result in verify.check(claims_file(text)).results] == ["proved", "refuted"]
