"""The Society of Actuaries' XTbML."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from derivations.demography.files.cells import ages_of, period_of
from derivations.demography.files.headings import Q, label_of_title
from derivations.demography.files.records import Cell, Column, Key, Records
from derivations.errors import BadInput

_MORTALITY = re.compile(r"mortality|life|cso|cet|^$", re.IGNORECASE)


def read_xtbml(text: str, name: str) -> Records:
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise BadInput(f"{name}: this is a web page, or XML with a DOCTYPE, which XTbML has not")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise BadInput(f"{name}:{error.position[0]}: this XML is damaged: {error}") from None
    if not root.tag.endswith("XTbML"):
        raise BadInput(f"{name}: this XML is not XTbML, the format of the Society of Actuaries")
    kind, title = _text(root, "ContentType"), _text(root, "TableName")
    if not _MORTALITY.search(kind):
        raise BadInput(f"{name}: it holds no mortality, but {kind[:60]!r}")
    records, sex = Records(name, [title]), label_of_title([title]).sex
    for number, table in enumerate(root.findall("{*}Table"), start=1):
        if _text(table, "ScalingFactor") not in ("", "0"):
            raise BadInput(f"{name}: table {number} has a ScalingFactor, which is not supported")
        axes = [own.get("id", "").lower() for own in table.findall(".//{*}AxisDef")]
        if axes not in (["age"], ["age", "duration"], ["age", "year"]):
            raise BadInput(
                f"{name}: table {number} runs over {' and '.join(axes)[:60] or 'nothing'}, not ages"
            )
        _add(records, table, f"table {number}", axes[-1], Key(_text(table, "Nation"), sex, None))
    return records


def _text(parent: Element, tag: str) -> str:
    return " ".join((parent.findtext(f".//{{*}}{tag}") or "").split())


def _add(records: Records, table: Element, where: str, inner: str, key: Key) -> None:
    for axis in table.findall("{*}Values/{*}Axis"):
        for passed, value in enumerate(axis.findall(".//{*}Y")):
            mark = value.get("t", "")
            age = mark if inner == "age" else axis.get("t", "")
            if not (ages := ages_of(age)) or (inner == "year" and not period_of(mark)):
                raise BadInput(f"{records.name}: {where}: {age[:20]!r} is no age, or {mark[:20]!r} no year")
            place = f"{where}, age {age}" + f", {inner} {mark}" * (inner != "age")
            text = (value.text or "").strip()
            if inner == "duration":
                cells = records.select.setdefault(ages.first, [])
                cells += [Cell(place, str(ages.first + passed), text)] * bool(
                    text and ages_of(str(ages.first + passed))
                )
            else:
                series = records.series.setdefault(key._replace(period=period_of(mark)), {})
                series.setdefault(Q, Column(Q)).cells.append(Cell(place, age, text))
