"""The HTML report: one file, which needs no network and no script."""

import base64
import hashlib
import io
import logging
import re
from collections import Counter
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from verify.reports import facts, markup, models, plots
from verify.reports.background import Background, described, key_of
from verify.reports.prose import Math
from verify.results import VERDICTS, Report, Result

_PARTS = Path(__file__).with_name("page")
_LONGEST_STEP = 2000  # characters of LaTeX
_FONT_HERE = "/* font */"
# What the style, the script and the browser itself put into formulas.
_ALWAYS = "".join(
    map(chr, [*range(0x20, 0x7F), *range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C), 0x210E, 0x221A])
)


@dataclass(frozen=True)
class _Entry:
    place: int
    result: Result
    anchor: str


def web_page(report: Report, background: Background) -> str:
    environment = Environment(
        loader=FileSystemLoader(_PARTS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"prose": markup.prose, "picture": _picture}
    entries = _entries(report)
    script, style = ((_PARTS / name).read_text(encoding="utf-8") for name in ("report.js", "report.css"))
    page = environment.get_template("report.html").render(
        report=report,
        entries=entries,
        findings=[own for own in entries if facts.is_finding(own.result)],
        verdicts=[verdict for verdict in VERDICTS if any(own.verdict == verdict for own in report.results)],
        background=background,
        numbers={key: place for place, key in enumerate(background.derivations, 1)},
        facts=facts,
        described=described,
        key_of=key_of,
        sections=models.typeset_sections,
        gist=facts.gist,
        Math=Math,
        longest_step=_LONGEST_STEP,
        style=Markup(style),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return page.replace(_FONT_HERE, f"src: url(data:font/woff;base64,{_font(page)});", 1)


def _entries(report: Report) -> list[_Entry]:
    seen: Counter[str] = Counter()
    entries = []
    for place, result in enumerate(report.results):
        anchor = quote(f"{result.source}:{result.id}".replace("\\", "/"), safe=":/", errors="replace")
        seen[anchor] += 1
        entries.append(_Entry(place, result, anchor + f"~{seen[anchor]}" * (seen[anchor] > 1)))
    return entries


def _picture(curves: plots.Curves) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(plots.error_sketch(curves)).decode()}"


def _font(page: str) -> str:
    """STIX Two Math, cut to the page's characters. Without a math font, brackets would not grow."""
    from fontTools import subset

    package = find_spec("ziamath")
    assert package and package.origin
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    options = subset.Options(
        flavor="woff", layout_features=["ssty", "dtls", "flac"], hinting=False, name_IDs=["*"]
    )
    cutter, saved = subset.Subsetter(options), io.BytesIO()
    cutter.populate(text=_ALWAYS + "".join(set(re.findall(r"[^\x00-\x7f]", page))))
    with subset.load_font(Path(package.origin).parent / "fonts" / "STIXTwoMath-Regular.ttf", options) as font:
        cutter.subset(font)
        subset.save_font(font, saved, options)
    return base64.b64encode(saved.getvalue()).decode()
