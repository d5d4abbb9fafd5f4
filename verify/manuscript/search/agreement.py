"""Do two sides agree in a context: exactly, or to the digits that are printed?"""

import re
from contextlib import suppress
from dataclasses import dataclass

from verify.latex.syntax import BINDING, Node, printed_number
from verify.manuscript.atoms import atoms
from verify.manuscript.search.calculus import Undefined
from verify.manuscript.search.contexts import Context
from verify.manuscript.search.world import World


@dataclass(frozen=True)
class Numbers:
    """Two sides with no unknown left. `slack` is what their rounding explains, and `doubt` what it might."""

    left: float
    right: float
    slack: float
    doubt: float
    digits: float  # of the rounding of a side that is a printed number, alone

    @property
    def gap(self) -> float:
        return abs(self.left - self.right)


def witnesses(context: Context, left: Node, right: Node, most: int = 2) -> list[tuple[World, float, float]]:
    """The first worlds in which both sides have values."""
    found = []
    for world in context.worlds:
        try:
            found.append((world, world.value(left), world.value(right)))
        except Undefined:
            if world.work > 10_000 or (world.work > 2000 and world.seed > 1):
                break
        if len(found) == most or (found and world.work > 10_000):
            break
    return found


def is_close(world: World, sides: tuple[Node, Node], values: tuple[float, float], is_rough: bool) -> bool:
    gap, size = abs(values[0] - values[1]), max(map(abs, values))
    if gap <= (1e-6 if is_rough else 1e-10) * size:
        return size > 1e-200 or not world.rules or any(own.text == "0" for own in sides)
    if min(map(abs, values)) > 1e-6 * size or size > 1e-5:
        return False
    with suppress(Undefined):  # one side is zero, and the other what is left of its terms
        terms = [
            abs(world.value(own))
            for side in sides
            for own in side.walk()
            if own.kind in ("minus", "name", "call")
        ]
        return gap <= (1e-8 if is_rough else 1e-12) * max(terms, default=1)
    return False


def has_calculus(context: Context, *sides: Node) -> bool:
    return any(
        own.kind in BINDING
        for side in (*sides, *(rule.body for rule in context.rules))
        for own in side.walk()
    )


def exact_in(context: Context, left: Node, right: Node) -> World | None:
    for world, *values in witnesses(context, left, right):
        if abs(values[0] - values[1]) < 1e-5 * (1 + abs(values[0])) and is_close(
            world, (left, right), (values[0], values[1]), has_calculus(context, left, right)
        ):
            return world
    return None


def unshared(context: Context, world: World, sides: tuple[Node, Node], values: list[float]) -> int | None:
    """On how many free unknowns just one side depends; None if neither depends on any.

    A slip leaves few, so this tells the contexts in which one is worth looking for.
    """
    trees = [*sides, *(rule.body for rule in context.rules)]
    moves: list[list[bool]] = []
    with suppress(ArithmeticError, ValueError):
        free = {
            world.key(own): own
            for tree in trees
            for own in atoms(tree)
            if own.text not in context.setup.whole
        }
        for key, own in free.items():
            if (
                not world.rule_for(key)
                and own.text not in context.setup.smooth
                and not own.text.startswith(r"\xi_")
            ):
                moved = {key: 1.003 * world.value(own)}
                moves.append(
                    [
                        abs(world.value(side, moved) - value) > 1e-9 * abs(value) + 1e-13
                        for side, value in zip(sides, values, strict=True)
                    ]
                )
    if not any(map(any, moves)):
        return (
            None
            if not any(
                own.text in context.setup.smooth or own.text in context.setup.whole
                for side in sides
                for own in atoms(side)
            )
            else 0
        )
    is_constant = not all(map(any, zip(*moves, strict=True)))
    return len(context.lonely) if is_constant else sum(one != other for one, other in moves)


def numbers_in(context: Context, left: Node, right: Node, is_approximate: bool) -> Numbers | None:
    trees = (left, right, *(rule.body for rule in context.rules))
    if (
        not any(own.kind == "number" and len(own.text) > 1 for tree in trees for own in tree.walk())
        and any(atoms(Node("sum", (left, right))))
        and not is_approximate
    ):
        return None
    counts = {own.text for tree in trees for own in atoms(tree)} & context.setup.whole.keys()
    found = witnesses(context, left, right) if counts <= {rule.head.text for rule in context.rules} else []
    if len(found) < 2 or any(
        abs(one - other) > 1e-9 * abs(one) for one, other in zip(found[0][1:], found[1][1:], strict=True)
    ):
        return None
    world, one, other = found[0]
    digits = max((_half_unit(side, is_approximate) for side in (left, right)), default=0)
    slack, doubt = 2 * digits, 2 * digits
    inputs = [
        side
        for side in (left, right, *(rule.body for rule in context.rules))
        if not (side in (left, right) and printed_number(side))
    ]
    for text in dict.fromkeys(own.text for side in inputs for own in side.walk() if own.kind == "number"):
        significant = len(text.replace(".", "").lstrip("0"))
        if re.fullmatch(r"\d{1,3}|1\.0?\d\d?|0\.0\d\d?|\d*\.\d?[05]|\d+00(\.0+)?", text) and significant < 6:
            continue  # counts, rates and round amounts are exact
        with suppress(Undefined):
            moved = World(
                context.setup, context.rules, world.seed, (text, 10.0 ** -len(text.partition(".")[2]))
            )
            change = abs(moved.value(left) - moved.value(right) - one + other)
            slack, doubt = slack + change * (significant > 2 and "." in text), doubt + change
    return Numbers(one, other, slack, doubt, digits)


def _half_unit(side: Node, is_approximate: bool) -> float:
    printed = printed_number(side)
    if printed is None or (
        not printed.is_decimal and abs(printed.value) < 10 * printed.unit and not is_approximate
    ):
        return 0.0
    unit = printed.unit
    while (
        not printed.is_decimal
        and printed.value
        and printed.value % (10 * unit) == 0
        and (is_approximate or abs(printed.value) >= 1000 * unit)
    ):
        unit *= 10
    return float(unit) / 2
