"""Values for all of a manuscript's unknowns: arbitrary ones, except where a rule gives them."""

import math
import operator
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from verify.latex.syntax import Node
from verify.manuscript.ranges import Range
from verify.manuscript.search import calculus
from verify.manuscript.search.calculus import Undefined

Key = tuple  # an unknown's pattern, and the values of its arguments
Local = Mapping[Key, float]

SEEDS = range(8)
_MOST_WORK = 40_000  # nodes for one value
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{
        name: getattr(math, name)
        for name in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "gamma")
    },
    **{f"arc{name}": getattr(math, f"a{name}") for name in ("sin", "cos", "tan")},
    "ln": math.log,
    "log": math.log,
    "log_base": lambda base, x: math.log(x, base),
    "abs": abs,
    "max": max,
    "min": min,
    "floor": math.floor,
    "ceiling": math.ceil,
    "factorial": lambda n: math.gamma(n + 1),
    "binomial": lambda n, k: math.gamma(n + 1) / math.gamma(k + 1) / math.gamma(n - k + 1),
}
_CONSTANTS = {"e": math.e, r"\pi": math.pi, r"\infty": math.inf}
_TESTS = {
    "<": float.__lt__,
    "<=": float.__le__,
    ">": float.__gt__,
    ">=": float.__ge__,
    "=": float.__eq__,
    "!=": float.__ne__,
}


@dataclass(frozen=True)
class Rule:
    """`head` is an unknown. A `general` rule has names for its arguments, and holds for all their values."""

    head: Node
    body: Node
    general: bool = False


@dataclass(frozen=True)
class Setup:
    """What all worlds of one step share."""

    ranges: Mapping[str, Range] = field(default_factory=dict)
    whole: Mapping[str, int] = field(default_factory=dict)  # the ends of sums, each with its least value
    smooth: frozenset[str] = frozenset()  # the patterns that are integrated, summed or differentiated
    spent: list[int] = field(default_factory=lambda: [0], compare=False)  # nodes evaluated so far


@lru_cache(maxsize=50_000)
def _draw(*key: object) -> float:
    mixed = zlib.crc32(repr(key).encode(errors="replace")) * 2654435761 % 2**32
    return (mixed ^ mixed >> 15) * 2246822519 % 2**32 / 2**32


class World:
    def __init__(
        self, setup: Setup, rules: tuple[Rule, ...], seed: int, nudge: tuple[str, float] = ("", 0)
    ) -> None:
        """`nudge` is a printed number, and what to add to it."""
        self.setup, self.rules, self.seed, self.nudge = setup, rules, seed, nudge
        self._by_text: dict[str, list[Rule]] = {}
        for rule in rules:
            self._by_text.setdefault(rule.head.text, []).append(rule)
        self._known: dict[Key, float] = {}
        self._asking: list[str] = []
        self._mentions: dict[Node, set[str]] = {}
        self.work = 0

    def value(self, node: Node, local: Local | None = None) -> float:
        """Raises Undefined where there is no real value, or none that floats can find quickly."""
        self.work = 0
        try:
            found = self._of(node, local or {})
        except (ArithmeticError, ValueError, TypeError, RecursionError):
            raise Undefined from None
        finally:
            self.setup.spent[0] += self.work
        if not math.isfinite(found):
            raise Undefined
        return found

    def key(self, atom: Node, local: Local | None = None) -> Key:
        try:
            return (atom.text, *(float(f"{self._of(part, local or {}):.11g}") for part in atom.parts))
        except RecursionError:  # two rules that define each other
            raise Undefined from None

    def rule_for(self, key: Key) -> Rule | None:
        if self._asking.count(key[0]) > 3:
            raise Undefined  # the argument of a rule's head depends on that head
        self._asking.append(key[0])
        try:
            return self._rule_for(key)
        finally:
            self._asking.pop()

    def _rule_for(self, key: Key) -> Rule | None:
        return next(
            (rule for rule in self._by_text.get(key[0], ()) if rule.general or self.key(rule.head) == key),
            None,
        )

    def _of(self, node: Node, local: Local) -> float:
        self.work += 1
        if self.work > _MOST_WORK:
            raise Undefined
        kind, parts = node.kind, node.parts
        if kind == "name" or kind == "call":
            return self._unknown(node, local)
        if kind == "number":
            return float(node.text) + (self.nudge[1] if node.text == self.nudge[0] else 0)
        if kind == "product":
            return math.prod([self._of(part, local) for part in parts])
        if kind == "sum":
            return sum([self._of(part, local) for part in parts])
        if kind == "bracket" or kind == "truncated":
            return self._of(parts[0], local)
        if kind == "minus":
            return -self._of(parts[0], local)
        if kind == "fraction":
            return self._of(parts[0], local) / self._of(parts[1], local)
        if kind == "power":
            return math.pow(self._of(parts[0], local), self._of(parts[1], local))
        return self._rarer(node, local)

    def _rarer(self, node: Node, local: Local) -> float:
        kind, parts = node.kind, node.parts
        if kind == "constant":
            return local.get((node.text,), _CONSTANTS[node.text])
        if kind in ("integral", "summation", "multiplication", "derivative", "evaluation", "limit"):
            key = self.key(parts[1], local)
            ends = [self._of(end, local) for end in parts[2:]]
            take = calculus.inner_integral if kind == "integral" and local else calculus.OPERATORS[kind]
            known = (node, *(pair for pair in local.items() if pair[0][0] in self._mentioned(node)))
            if known not in self._known:
                self._known[known] = take(lambda x: self._of(parts[0], {**local, key: x}), node.text, *ends)
            return self._known[known]
        if kind == "cases":
            for value, *tests in (branch.parts for branch in parts):
                if all(
                    _TESTS[test.text](*(float(self._of(side, local)) for side in test.parts))
                    for test in tests
                ):
                    return self._of(value, local)
        values = [self._of(part, local) for part in parts if kind != "cases"]
        if kind == "percent":
            return values[0] / 100
        if kind == "root":
            return math.pow(values[0], 1 / values[1])
        if kind == "function" and node.text in _FUNCTIONS:
            return float(_FUNCTIONS[node.text](*values))
        raise Undefined

    def _mentioned(self, node: Node) -> set[str]:
        """The patterns in it, and in the rules for those."""
        if node not in self._mentions:
            waiting, found = [node], set[str]()
            for tree in waiting:
                for text in {own.text for own in tree.walk()} - found:
                    found.add(text)
                    waiting += [rule.body for rule in self._by_text.get(text, ())]
            self._mentions[node] = found
        return self._mentions[node]

    def _unknown(self, node: Node, local: Local) -> float:
        arguments = [self._of(part, local) for part in node.parts]
        if arguments and node.text in self.setup.smooth and node.text not in self._by_text:
            return self._curve(node.text, arguments)
        key = (node.text, *[float(f"{own:.11g}") for own in arguments]) if arguments else (node.text,)
        if key in local:
            return local[key]
        if node.text in self._by_text and (rule := self.rule_for(key)):
            if rule.general:
                return self._of(
                    rule.body,
                    {**local, **{(own.text,): x for own, x in zip(rule.head.parts, arguments, strict=True)}},
                )
            if local:
                return self._of(rule.body, local)
            if key not in self._known:
                self._known[key] = self._of(rule.body, local)
            return self._known[key]
        if arguments and node.text.replace("'", "") in self.setup.smooth:
            return self._curve(node.text, arguments)
        if key not in self._known:
            self._known[key] = self.free(key)
        return self._known[key]

    def free(self, key: Key) -> float:
        """Mostly shares, since most of a model's parameters are; at some seeds, larger values."""
        share, span = _draw(self.seed, key), self.setup.ranges.get(key[0], Range())
        if key[0] in self.setup.whole:
            return float(self.setup.whole[key[0]] + (int(3 * _draw(key)) + self.seed) % 3)
        is_large = self.seed % 4 == 2 or (self.seed > 2 and self.seed % 2 and _draw(key, self.seed) < 0.5)
        step = 1.2 + 1.6 * share if is_large else 0.12 + 0.72 * share
        low, high = (None if own is None else float(own) for own in (span.low, span.high))
        if high is None:
            return step + max(low or 0, 0)
        low = low if low is not None and (low > 0 or high <= 0) else 0 if high > 0 else high - 1
        return low + (high - low) * (0.12 + 0.72 * share)

    def _curve(self, text: str, arguments: list[float]) -> float:
        total = 0.0
        for height, rates in _curve_of(self.seed, text, len(arguments)):
            total += height * math.exp(-sum(map(operator.mul, rates, arguments)))
        return total


@lru_cache(maxsize=2000)
def _curve_of(seed: int, text: str, count: int) -> list[tuple[float, list[float]]]:
    """Two falling exponentials: positive, and dying out. Primes are derivatives in the last argument."""
    stem = re.sub(r"'+\(#\)$", "(#)", text)
    rates = [
        [0.25 + 0.5 * term + 0.4 * _draw(seed, stem, term, k) for k in range(count)] for term in range(2)
    ]
    return [
        ((0.2 + 0.3 * _draw(seed, stem, term)) * (-own[-1]) ** (len(text) - len(stem)), own)
        for term, own in enumerate(rates)
    ]


def setup_for(sides: list[Node], ranges: Mapping[str, Range]) -> Setup:
    whole: dict[str, int] = {}
    smooth: set[str] = set()
    for node in (node for side in sides for node in side.walk()):
        if node.kind in ("summation", "multiplication"):
            for end, least in zip(node.parts[2:], (1, 8), strict=True):
                less = {own for term in end.walk() if term.kind == "minus" for own in term.walk()}
                for own in (own for own in end.walk() if own.kind == "name"):
                    whole[own.text] = min(1 if own in less else least, whole.get(own.text, least))
        if node.kind in calculus.OPERATORS:
            calls = (own for own in node.parts[0].walk() if own.kind == "call" and own != node.parts[1])
            smooth.update(own.text.replace("'", "") for own in calls if node.parts[1] in own.walk())
    return Setup(ranges, whole, frozenset(smooth))
