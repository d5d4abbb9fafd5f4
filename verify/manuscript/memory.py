"""What a manuscript has said so far, kept by the unknowns that it speaks of."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from verify.latex.syntax import Node
from verify.manuscript.atoms import atoms, bare, is_atom
from verify.manuscript.ranges import Range
from verify.manuscript.steps import Fact

_RECENT, _MOST = 8, 70  # facts for one unknown, and for one step


@dataclass
class Memory:
    facts: dict[str, list[Fact]] = field(default_factory=lambda: defaultdict(list))
    definitions: dict[str, list[Fact]] = field(
        default_factory=lambda: defaultdict(list)
    )  # with it alone on a side
    ranges: dict[str, list[tuple[int, Range]]] = field(default_factory=lambda: defaultdict(list))
    slopes: dict[Node, tuple[Node, Node]] = field(default_factory=dict)
    stated: set[str] = field(default_factory=set)
    latest: int = 0

    def knows(self, text: str) -> bool:
        is_slope = Node("name", text=text) in self.slopes or "'(" in text or text.startswith(r"\dot")
        return bool(self.facts.get(text)) or is_slope

    def learn(self, fact: Fact) -> None:
        self.latest = fact.formula
        for text in fact.texts:
            self.facts[text].append(fact)
        for side, other in ((fact.left, fact.right), (fact.right, fact.left)):
            if is_atom(side := bare(side)):
                self.definitions[side.text].append(replace(fact, left=side, right=other))

    def narrow(self, text: str, found: Range, is_stated: bool) -> None:
        """A comment's range is not replaced by what the text says later."""
        if is_stated or text not in self.stated:
            known = self.ranges[text]
            known.append((self.latest, known[-1][1].narrowed(found) if known else found))
        self.stated |= {text} if is_stated else set()

    def ranges_at(self, step: Fact, facts: Iterable[Fact]) -> dict[str, Range]:
        found = {}
        for text in (text for fact in (step, *facts) for text in fact.texts if text in self.ranges):
            if count := bisect_right(self.ranges[text], step.formula, key=lambda own: own[0]):
                found[text] = self.ranges[text][count - 1][1]
        return found

    def bearing_on(self, step: Fact, last: int) -> tuple[Fact, ...]:
        """Those about its unknowns, about theirs, and so on. Later ones count up to the formula `last`."""

        def usable(known: list[Fact], most: int) -> Iterator[Fact]:
            end = bisect_right(known, last, key=lambda own: own.formula)
            for fact in known[max(0, end - 8 * most) : end][::-1]:
                is_later = (fact.formula, fact.chain, fact.link) >= (step.formula, step.chain, step.link)
                # Of what comes later, only a definition or a value can be what it rests on.
                if most and (not is_later or (fact.chain != step.chain and self._explains(fact, step))):
                    most -= 1
                    yield fact

        found: dict[frozenset[str], Fact] = {}
        latest_ones = set()
        wanted = dict.fromkeys(step.texts)
        waiting = list(wanted)
        for count, text in enumerate(waiting):
            near = [
                *usable(self.facts.get(text, []), _RECENT if count < len(step.texts) else 3),
                *usable(self.definitions.get(text, []), 3),
            ]
            if latest := next(usable(self.definitions.get(text, []), 1), None):
                found[latest.sides] = found.get(latest.sides, latest)
                latest_ones.add(latest.sides)
            for fact in (*near, *self._derived(text, usable)):
                found.setdefault(fact.sides, fact)
                waiting += [own for own in fact.texts if own not in wanted]
                wanted |= dict.fromkeys(fact.texts)
            if len(found) > _MOST:
                break
        marked = (
            replace(own, is_latest=True) if sides in latest_ones else own for sides, own in found.items()
        )
        return tuple(
            sorted(
                marked,
                key=lambda own: (abs(own.formula - step.formula), abs(own.chain - step.chain), -own.link),
            )
        )

    def _explains(self, fact: Fact, step: Fact) -> bool:
        return fact.is_aside and is_atom(bare(fact.left)) and bare(fact.left) != bare(step.left)

    def _derived(self, text: str, usable: Callable[[list[Fact], int], Iterator[Fact]]) -> Iterator[Fact]:
        """A formula for Y also gives dY/dK, one for f(x) gives f'(x), and one for k the dotted k."""
        slope = Node("name", text=text)
        if slope in self.slopes:
            operand, variable = self.slopes[slope]
            for fact in [
                *usable(self.definitions.get(operand.text, []), 2),
                *self._derived(operand.text, usable),
            ]:
                if variable in fact.right.walk() and fact.left == operand:
                    yield replace(fact, left=slope, right=_derivative(fact.right, variable), is_implied=True)
        elif text.endswith("'(#)"):
            lower = text[:-4] + "(#)"
            for fact in [*usable(self.definitions.get(lower, []), 2), *self._derived(lower, usable)]:
                if is_atom(variable := fact.left.parts[-1]) and variable in fact.right.walk():
                    yield replace(
                        fact,
                        left=replace(fact.left, text=text),
                        right=_derivative(fact.right, variable),
                        is_implied=True,
                    )
        elif text.startswith(r"\dot{") and "#" not in text:
            for fact in usable(self.definitions.get(text[5:].replace("}", "", 1), []), 2):
                terms = tuple(
                    Node("product", (_derivative(fact.right, own), Node("name", text=rf"\dot{{{own.text}}}")))
                    for own in dict.fromkeys(atoms(fact.right))
                    if own.kind == "name" and rf"\dot{{{own.text}}}" in self.facts
                )
                if terms:
                    yield replace(
                        fact, left=slope, right=Node("sum", terms) if terms[1:] else terms[0], is_implied=True
                    )


def _derivative(node: Node, variable: Node) -> Node:
    return Node("derivative", (node, variable, variable), "1")
