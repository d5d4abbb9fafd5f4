"""What the names in a claim stand for: the definitions that it uses, and the quantities behind them."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

from derivations import catalogue
from derivations.errors import BadInput
from verify.checks.scope import Scope, with_files
from verify.claims import Claim, Definition
from verify.latex.tokens import Ambiguous, Unread
from verify.results import Origin

_MOST_CASES = 3  # of a claim that varies a word, such as the system


def origins(claims: Sequence[Claim], provisional: Callable) -> list[tuple[Origin, ...]]:
    return [tuple(own for known in _used(claim) for own in _origins(known, claim)) for claim in claims]


def _used(claim: Claim) -> list[Definition]:
    columns = [column.latex for column in claim.table.columns] if claim.table else []
    corrected = [claim.erratum.corrected.latex] if claim.erratum else []
    waiting = list(filter(None, [claim.latex, *claim.solves, *columns, *corrected]))
    found: dict[str, Definition] = {}
    with suppress(Unread, Ambiguous, BadInput):
        scope = Scope(claim.setting, tuple(waiting))
        for text in waiting:
            for name in scope.names_in(text):
                if name not in found and (definition := scope.definitions.get(name, ((), None))[1]):
                    found[name] = definition
                    waiting += filter(
                        None, [definition.latex, definition.within, *definition.arguments.values()]
                    )
    return list(found.values())


def _origins(definition: Definition, claim: Claim) -> Iterator[Origin]:
    if not definition.quantity:
        yield Origin(definition)
        return
    quantity = catalogue.find(definition.quantity)
    varied = {name: list(values) for name, values in claim.each.items()}
    if table := claim.table:
        varied |= {
            name: list(dict.fromkeys(row[k] for row in table.rows)) for k, name in enumerate(table.given)
        }
    given = {name: [text] for name, text in {**claim.setting.arguments, **definition.arguments}.items()}
    choices = {}
    for parameter in quantity.parameters:
        fixed = parameter.name in definition.arguments or not parameter.is_word
        texts = given.get(parameter.name) if fixed else varied.get(parameter.name, given.get(parameter.name))
        if texts and parameter.is_word:
            choices[parameter.name] = texts
        elif texts and not parameter.is_required:
            # A whole number may be a special case of the algebra. Any other value stays a symbol.
            choices[parameter.name] = [texts[0] if re.fullmatch(r"-?\d+", texts[0]) else parameter.name]
    symbols = {own.name: own.latex for own in quantity.parameters if not own.is_word}
    for values in islice(product(*choices.values()), _MOST_CASES):
        written = dict(zip(choices, values, strict=True))
        found = with_files(quantity, written, claim.setting.folder)
        shown = tuple((name, written[name]) for name in found)
        yield Origin(definition, shown, symbols, quantity.summary, tuple(found.items()))
