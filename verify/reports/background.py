"""What a page shows beside a verdict: definitions, derivations and error plots. Workers compute them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from verify.reports.facts import Fact
from verify.reports.prose import Math, Part, Verbatim, joined
from verify.results import Curves, Origin, Report, Result
from verify.run import Progress
from verify.workers import Task, run_tasks

Key = tuple[str, tuple[tuple[str, str], ...]]  # a quantity, and the values at which it is derived

_LIMIT = 20.0  # seconds for one derivation or plot; a page does without what takes longer
_SOUGHT = {
    "root": "the root of",
    "argmax": "the place of the maximum of",
    "argmin": "the place of the minimum of",
}


@dataclass(frozen=True)
class Background:
    """`origins` and `curves` are by the place of the result in the report."""

    origins: Mapping[int, tuple[Origin, ...]] = field(default_factory=dict)
    curves: Mapping[int, Curves] = field(default_factory=dict)
    derivations: Mapping[Key, Mapping[str, Any]] = field(default_factory=dict)


def background(report: Report, jobs: int, progress: Progress = lambda done, total: None) -> Background:
    origins = origins_of(report)
    keys = list(
        dict.fromkeys(key_of(own) for used in origins.values() for own in used if own.definition.quantity)
    )
    drawn = [place for place, result in enumerate(report.results) if _has_an_error(result)]
    tasks = [
        Task("verify.quantities:derive_quantity", (name, dict(values), None, 0)) for name, values in keys
    ]
    tasks += [
        Task("verify.checks.curves:curves", (report.results[k]._claim, report.results[k], True))
        for k in drawn
    ]
    done = count(1)
    values = [own.value for own in run_tasks(tasks, jobs, _LIMIT, lambda: progress(next(done), len(tasks)))]
    return Background(
        origins,
        {place: own for place, own in zip(drawn, values[len(keys) :], strict=True) if own},
        {key: own for key, own in zip(keys, values, strict=False) if own},
    )


def origins_of(report: Report) -> dict[int, tuple[Origin, ...]]:
    claims = {
        k: own._claim for k, own in enumerate(report.results) if own._claim and own._claim.setting.definitions
    }
    tasks = [Task("verify.checks.origins:origins", (list(claims.values()),))] * bool(claims)
    found = [own for outcome in run_tasks(tasks, 1, 30 * _LIMIT) for own in outcome.value or ()]
    return dict(zip(claims, found, strict=False))


def glossary(origins: Iterable[Origin]) -> list[Fact]:
    """For a report that has no derivations to link to."""
    found: list[Part] = []
    listed = list(origins)
    for head in dict.fromkeys(own.definition.head for own in listed):
        origin, *others = (own for own in listed if own.definition.head == head)
        # The claim itself says which words it varies.
        common = [pair for pair in origin.values if all(pair in own.values for own in others)]
        origin = replace(origin, values=tuple(common))
        summary = re.sub(r"^[A-Z](?=[a-z ])", lambda first: first[0].lower(), origin.summary.rstrip("."))
        meant: list[Part] = [Verbatim(own) if k % 2 else own for k, own in enumerate(summary.split("`"))]
        found += ["; ", *described(origin), *([" (", *meant, ")"] if summary else [])]
    return [Fact("where", tuple(found[1:]))] if found else []


def key_of(origin: Origin) -> Key:
    return origin.definition.quantity, origin.located


def described(origin: Origin) -> Iterator[Part]:
    own = origin.definition
    if own.quantity:
        words = [f"{name}={value}" for name, value in origin.values if name not in origin.symbols]
        given = [
            (origin.symbols[name], text) for name, text in own.arguments.items() if name in origin.symbols
        ]
        changed = [Math(f"{symbol} = {text}") for symbol, text in given if symbol != text]
        yield from (Math(own.head), " is ", Verbatim(" ".join([own.quantity, *words])))
        yield from (" at " * bool(changed), *joined(changed))
    elif own.shape is not None:
        yield from (Math(own.head), " is any function", f" that is {', '.join(own.shape)}" * bool(own.shape))
    elif own.seek:
        yield from (Math(own.head), f" is {_SOUGHT[own.seek]} ", Math(own.latex), " in ", Math(own.within))
    elif own.around:
        yield from (Math(own.head), " is the Taylor polynomial of ", Math(own.latex))
        yield from (" about ", Math(own.around), f", to order {own.order}")
    else:
        yield Math(f"{own.head} = {own.latex}")


def _has_an_error(result: Result) -> bool:
    claim = result._claim
    is_approximation = result.around or result.verdict == "approximate"
    return bool(
        claim and claim.is_one_formula and is_approximation and result.verdict in ("approximate", "refuted")
    )
