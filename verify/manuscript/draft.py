"""A claims file of a manuscript's definitions and steps, for its user to complete."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence

from verify.claims import Claim, Definition
from verify.manuscript.as_claim import posed
from verify.manuscript.atoms import bare, is_atom
from verify.manuscript.outline import Entry
from verify.manuscript.search.rules import general_rule
from verify.manuscript.search.world import Rule, World, setup_for
from verify.manuscript.steps import Fact
from verify.results import FORMAT, Result

MARK = "# A paygcheck draft"
_OPENING = f"""{MARK}. Each checked step has the definitions and ranges that it was checked with.
# A step that is `unchecked` needs them from you: name the definitions below, as in setting = ["line-12"],
# add what to `assume` or what it `solves`, and delete its line `unchecked`.
format = {FORMAT}"""


def draft(name: str, entries: Sequence[Entry], results: Iterable[Result]) -> str:
    verdicts = {own.id: own for own in results}
    blocks = [f"{_OPENING}\ntitle = {_text(name)}"]
    facts = [
        (entry, entry.fact, verdicts[entry.id]) for entry in entries if entry.fact and entry.id in verdicts
    ]
    blocks += filter(None, (_setting(fact, result) for _, fact, result in facts if result.kind == "premise"))
    for entry, fact, result in facts:
        relation = (
            entry.step.relation
            if entry.step and entry.step.relation != ":="
            else "~"
            if fact.is_approximate
            else "="
        )
        claim = result._claim or posed(fact.left, relation, fact.right, _world(fact)).claims[0]
        open_because = "" if result.kind == "step" else result.reason or "it is not settled"
        blocks.append("\n".join(_claim(claim, result, open_because)))
    if not facts:
        blocks.append("[[claim]]\nid = 'first'\nunchecked = 'no equation of the manuscript was read'")
    return "\n\n".join(blocks) + "\n"


def _world(fact: Fact, *rules: Rule) -> World:
    return World(setup_for([fact.left, fact.right], {}), rules, 0)


def _setting(fact: Fact, result: Result) -> str:
    head = bare(fact.left)
    if not is_atom(head) or head in fact.right.walk() or fact.is_approximate:
        return ""
    rule = (head.text.endswith("#)") and general_rule(head, fact.right)) or Rule(head, fact.right)
    setting = posed(head, "=", head, _world(fact, rule)).claims[0].setting
    lines = [
        f"[setting.{_text(result.id)}]  # {_comment(result.where or '')}",
        *_names(setting.declare, setting.definitions),
    ]
    return "\n".join(lines)


def _claim(claim: Claim, result: Result, open_because: str) -> Iterator[str]:
    yield from ("[[claim]]", f"id = {_text(result.id)}", f"where = {_text(result.where or '')}")
    yield f"latex = {_text(claim.latex)}"
    yield from _names(claim.setting.declare, claim.setting.definitions)
    yield from [f"assume = [{', '.join(map(_text, claim.setting.assume))}]"] * bool(claim.setting.assume)
    yield from [f"tolerance = {_text(claim.tolerance)}"] * bool(claim.tolerance) + [
        "rounded = true"
    ] * claim.rounded
    yield from [f"note = {_text('It uses ' + ', '.join(result.uses) + '.')}"] * bool(result.uses)
    yield from [f"unchecked = {_text(open_because)}"] * bool(open_because)


def _names(declared: Sequence[str], definitions: Sequence[Definition]) -> Iterator[str]:
    yield from [f"declare = [{', '.join(map(_text, declared))}]"] * bool(declared)
    for own in definitions:
        body = _text(own.latex) if own.shape is None else f"{{ any = [{', '.join(map(_text, own.shape))}] }}"
        yield f"define.{_text(own.head)} = {body}"


def _text(text: str) -> str:
    is_literal = text.isprintable() and "'" not in text
    return f"'{text}'" if is_literal else json.dumps(text, ensure_ascii=False).replace("\x7f", " ")


def _comment(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]", " ", text)
