"""A step and its context as an ordinary claim, in notation that the strict reader knows."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from string import ascii_lowercase

from verify.claims import Claim, Definition, Setting
from verify.latex.printer import RELATION_SIGNS, write
from verify.latex.statements import read_declaration
from verify.latex.syntax import BINDING, Node
from verify.latex.tokens import Unread
from verify.manuscript.atoms import atoms, filled, is_atom
from verify.manuscript.ranges import Range
from verify.manuscript.search.world import Key, World


@dataclass(frozen=True)
class Posed:
    """One step on three domains: its unknowns positive, also below 1, and near the values that were tried."""

    claims: tuple[Claim, ...]
    spellings: Mapping[str, str]  # how the manuscript writes a name that had to be changed

    def restored(self, text: str) -> str:
        return re.sub(r"\\mathrm\{[a-zA-Z]+\}", lambda found: self.spellings.get(found[0], found[0]), text)


@dataclass
class _Names:
    """A value of a function or a sequence is a variable, unless its argument varies in the claim."""

    world: World
    functions: set[str]
    taken: dict[Key, str] = field(default_factory=dict)
    nodes: dict[str, Node] = field(default_factory=dict)
    declared: dict[str, str] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)

    def plain(self, node: Node) -> Node:
        if node.kind == "call" and node.text in self.functions:
            return Node("call", tuple(map(self.plain, node.parts)), self.function(node))
        if (
            node.kind == "call"
            and node.text.endswith("'(#)")
            and node.text.replace("'", "") in self.functions
            and all(node.text != rule.head.text for rule in self.world.rules)
        ):
            *others, point = map(self.plain, node.parts)
            variable = Node("name", text=r"\xi")
            call = Node(
                "call", (*others, variable), self.function(replace(node, text=node.text.replace("'", "")))
            )
            return Node(
                "evaluation",
                (Node("derivative", (call, variable, variable), str(node.text.count("'"))), variable, point),
            )
        if is_atom(node):
            return Node("name", text=self.variable(node))
        return Node(node.kind, tuple(map(self.plain, node.parts)), node.text)

    def variable(self, node: Node) -> str:
        key: Key = (filled(node),)
        with suppress(ArithmeticError, ValueError, TypeError):
            self.world.work = 0
            key = self.world.key(node)
        if key not in self.taken:
            self.taken[key] = name = self._spelled(filled(node))
            self.nodes[name] = node
            if not re.fullmatch(r"(?!e$|\\pi$)(?:[A-Za-z]|\\[A-Za-z]+)(?:_\w|_\{[^{}]*\})?", name):
                self.declared[name] = name
        return self.taken[key]

    def function(self, node: Node) -> str:
        if (key := (node.text, "function")) not in self.taken:
            stem = re.sub(r"\([#, ]*\)$|_\{[#,]*\}", "", node.text)
            self.taken[key] = name = self._spelled(stem)
            self.declared[name] = f"{name}({', '.join(ascii_lowercase[: len(node.parts)])})"
        return self.taken[key]

    def _spelled(self, text: str) -> str:
        with suppress(Unread):
            name, arguments = read_declaration(text)
            if (
                not arguments
                and name not in (*self.taken.values(), "e", "d", r"\xi")
                and not re.search(r"['#]|^[A-Za-z]{2}|mathrm", name)
            ):
                return name
        stem = re.sub(r"\\(?:math[a-z]+|frac|overline)|[^A-Za-z]", "", text)[:12]
        options = (
            rf"\mathrm{{{stem.title()}{''.join(own)}}}"
            for size in (0, 1, 2)
            for own in product("XYZUVW", repeat=size)
        )
        name = next(own for own in options if len(own) > 10 and own not in self.taken.values())
        self.spellings[name] = text.replace("#", r"\cdot ")
        return name


def posed(left: Node, relation: str, right: Node, world: World) -> Posed:
    rules = world.rules
    trees = [left, right, *(rule.body for rule in rules)]
    varying = {own.parts[1] for tree in trees for own in tree.walk() if own.kind in BINDING}
    varying |= {own for rule in rules if rule.general for own in rule.head.parts}
    calls = [own for tree in trees for own in tree.walk() if own.kind == "call"]
    functions = {rule.head.text for rule in rules if rule.general}
    ruled = {rule.head.text for rule in rules}
    functions |= {
        own.text if own.text in ruled else own.text.replace("'(#)", "(#)").replace("'(#)", "(#)")
        for own in calls
        if own not in varying and any(part in varying for argument in own.parts for part in argument.walk())
    }
    names = _Names(
        world,
        functions
        - {rule.head.text for rule in rules if not rule.general and rule.head.text.endswith("'(#)")},
    )
    latex = f"{write(names.plain(left))} {RELATION_SIGNS[relation]} {write(names.plain(right))}"
    definitions = [Definition(write(names.plain(rule.head)), write(names.plain(rule.body))) for rule in rules]
    defined = {names.plain(rule.head).text for rule in rules}
    shapes = [
        Definition(head, shape=("positive",))
        for name, head in names.declared.items()
        if name not in defined and head != name
    ]
    declare = tuple(name for name, head in names.declared.items() if name not in defined and head == name)
    free = {
        names.variable(own)
        for tree in trees
        for own in _free(tree, names.functions)
        if own.text[:5] != r"\xi_{"
    } - defined
    setting = Setting((), declare, (*definitions, *shapes))
    domains = (
        tuple(_assumed(name, names.nodes[name], world, width) for name in sorted(free))
        for width in ("wide", "share", "near")
    )
    return Posed(
        tuple(Claim("step", latex, replace(setting, assume=own)) for own in dict.fromkeys(domains)),
        names.spellings,
    )


def _free(node: Node, functions: set[str]) -> Iterator[Node]:
    """The unknowns that become variables."""
    inside: set[int] = set()
    for own in atoms(node):
        is_function = own.text in functions or (own.text.replace("'", "") in functions and own.kind == "call")
        if is_function:
            yield from (
                part
                for index in own.parts
                for part in index.walk()
                if part.kind == "name" and not _is_bound(part, node)
            )
        elif id(own) not in inside:
            inside.update(id(part) for part in own.walk())
            yield own


def _is_bound(name: Node, node: Node) -> bool:
    return any(
        own.kind in BINDING and own.kind != "derivative" and own.parts[1] == name for own in node.walk()
    )


def _assumed(name: str, node: Node, world: World, width: str) -> str:
    span = world.setup.ranges.get(node.text, Range())
    low, high = (
        span.low if span.low is not None or (span.high is not None and span.high <= 0) else Fraction(0),
        span.high,
    )
    if node.text in world.setup.whole:
        least = world.setup.whole[node.text]
        return f"{name} > 0" if width != "near" else rf"{least} \le {name} \le {least + 2}"
    if width == "share" and high is None and low is not None and low < 1:
        low, high = max(low, Fraction(0)), Fraction(1)
    if width == "near":
        with suppress(ArithmeticError):
            value = world.value(node)
            low, high = sorted(Fraction(f"{value * own:.3g}") for own in (0.97, 1.03))
    ends = [
        None
        if own is None
        else f"{float(own):.12f}".rstrip("0").rstrip(".")
        if own.denominator % 3
        else str(own)
        for own in (low, high)
    ]
    return f"{name} > {ends[0]}" if ends[1] is None else " < ".join(filter(None, (ends[0], name, ends[1])))
