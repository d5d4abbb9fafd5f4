"""Walks through a manuscript: what each link is, and what is known when it comes."""

from collections import Counter
from dataclasses import dataclass, field, replace

from derivations.errors import BadInput
from verify.latex.syntax import Node, printed_number
from verify.latex.tokens import Unread
from verify.manuscript import ranges, scope
from verify.manuscript.atoms import atoms, bare, is_atom, unplaced
from verify.manuscript.cues import Offer, Wording, explanation, wording
from verify.manuscript.document.blocks import FORMULA
from verify.manuscript.document.chains import Chain
from verify.manuscript.document.layout import DEFINED_AS
from verify.manuscript.document.members import Member
from verify.manuscript.formulas import Formula, notation_of
from verify.manuscript.memory import Memory
from verify.manuscript.notation import Notation
from verify.manuscript.reader import Reader
from verify.manuscript.steps import Fact, Step
from verify.results import Place, Result

_NOTHING = Node("dots")
_EQUALITIES = ("=", DEFINED_AS, "~")


@dataclass
class Entry:
    """A link, with its verdict if that needs no check."""

    result: Result
    step: Step | None = None
    fact: Fact | None = None

    @property
    def id(self) -> str:
        return self.result.id


@dataclass(frozen=True)
class _Side:
    """A member, and its tree or else the result that says why it has none."""

    member: Member
    node: Node | None
    fault: Result | None = None


@dataclass
class _Walk:
    notation: Notation
    matrices: frozenset[str]
    memory: Memory = field(default_factory=Memory)
    entries: list[Entry] = field(default_factory=list)
    ids: Counter[str] = field(default_factory=Counter)
    last: list[Member] = field(default_factory=list)  # the chain that the next display may carry on
    displays: int = 0
    chains: int = 0

    def formula(self, formula: Formula, number: int) -> None:
        block, before = formula.block, len(self.entries)
        self.displays += block.is_display
        whole, previous = _left_alone(formula, self.matrices), None
        for chain, members in formula.chains if whole.kind != "skipped" else ():
            if chain.relations:
                self.chains += 1
                words = (
                    Wording(Offer.CHAIN) if formula.is_told("derived") else wording(block, chain, previous)
                )
                self._chain(formula, number, chain, members, words)
                previous = chain
            elif block.is_display and len(formula.chains) == 1:
                self.last = members
        if len(self.entries) == before and block.is_display:
            self._add(formula, self._result(formula, block.place, "", formula.text), whole)

    def _chain(
        self, formula: Formula, number: int, chain: Chain, members: list[Member], words: Wording
    ) -> None:
        block = formula.block
        carried = [] if members[0].text or not block.is_display else self.last
        sides = [self._read(own) for own in (*(carried[-1:] or members[:1]), *members[1:])]
        equal = sides[:1]  # those that are said to be equal so far
        for place, relation in enumerate(chain.relations):
            left, right = sides[place : place + 2]
            where = next((own.member.place() for own in (right, left) if own.member.text), block.place)
            latex = f"{left.member.text} {chain.signs[place]} {right.member.text}".strip()
            result = self._result(formula, where, chain.label, latex)
            is_later = len(equal) > 1 or bool(carried)
            equal = [*equal, right] if relation in _EQUALITIES else [right]
            fact = Fact(
                unplaced(left.node or _NOTHING),
                unplaced(right.node or _NOTHING),
                place=where,
                id=result.id,
                formula=number,
                display=self.displays,
                chain=self.chains,
                section=block.section,
                link=place,
                is_aside=words.is_aside,
                is_approximate=relation == "~",
                is_stated=formula.is_stated,
            )
            if relation in ("in", "other"):
                self._condition(formula, result, left.node if relation == "in" else None, right.member)
            elif faulty := next((own for own in (left, right) if own.fault), None):
                self._fault(formula, result, faulty)
            else:
                earlier = (*[own.member for own in equal[-3::-1] if own.node][:3], *carried[-2::-1][:2])
                own_words = replace(words, offer=Offer.CHAIN, is_next_row=False) if is_later else words
                is_unsure = bool({place, place + 1} & chain.unsure)
                step = Step(
                    left.member,
                    relation,
                    chain.signs[place],
                    right.member,
                    fact,
                    own_words,
                    earlier,
                    is_unsure,
                )
                self._link(formula, result, step)
            if right.node and (first := next((own.node for own in equal[:-2] if own.node), None)):
                is_approximate = "~" in chain.relations[: place + 1]
                self.memory.learn(replace(fact, left=unplaced(first), is_approximate=is_approximate))
        if block.is_display:
            self.last = [own.member for own in equal]

    def _condition(self, formula: Formula, result: Result, element: Node | None, among: Member) -> None:
        if element and is_atom(element) and (found := ranges.of_interval(among.text)):
            self.memory.narrow(element.text, found, formula.is_stated)
        self._add(formula, result, _premise("a condition"))

    def _fault(self, formula: Formula, result: Result, side: _Side) -> None:
        assert side.fault
        if formula.is_stated:
            raise BadInput(f"{formula.block.place}: the assumption is not understood: {side.fault.reason}")
        if side.member.text:
            file, line = side.member.place(side.fault.position or 0)
            result = replace(result, file=file, line=line)
        self._add(formula, result, side.fault)

    def _link(self, formula: Formula, result: Result, step: Step) -> None:
        fact, is_equation = step.itself, step.relation in _EQUALITIES
        if not is_equation and (found := ranges.of_inequality(fact.left, step.relation, fact.right)):
            self.memory.narrow(*found, formula.is_stated)
        if premise := self._kind_of_premise(formula, step):
            self._add(formula, result, _premise(premise), fact if is_equation else None)
        else:
            self.entries.append(Entry(result, step, fact))
        if is_equation:
            self.memory.learn(fact)

    def _kind_of_premise(self, formula: Formula, step: Step) -> str:
        """Empty if only a check can tell."""
        left, right = bare(step.itself.left), bare(step.itself.right)
        offer = step.words.offer
        if step.relation not in _EQUALITIES:
            return "an inequality" * (formula.is_stated or (offer != Offer.CHAIN and bool(step.itself.texts)))
        is_new = any(
            is_atom(own)
            and not self.memory.knows(own.text)
            and all(own.text != known.text for known in atoms(other))
            for own, other in ((left, right), (right, left))
        )
        if formula.is_stated or is_new or (step.relation == DEFINED_AS and (is_atom(left) or is_atom(right))):
            return "a definition"
        is_given = is_atom(right) or printed_number(right) or offer == Offer.NONE
        return "a value" * bool(
            not formula.block.is_display and offer != Offer.CHAIN and is_atom(left) and is_given
        )

    def _read(self, member: Member) -> _Side:
        if fault := _out_of_scope(member.text, self.matrices):
            return _Side(member, None, fault)
        if not member.text:
            return _Side(
                member, None, Result(verdict="unchecked", reason="one side is empty", kind="no claim")
            )
        try:
            reader = Reader(member.text, self.notation)
            node = reader.whole()
        except Unread as error:
            fault = Result(verdict="unread", reason=error.cause, kind="unread")
            return _Side(member, None, replace(fault, unread_text=error.text, position=error.position))
        self.memory.slopes |= reader.slopes
        return _Side(member, node)

    def _result(self, formula: Formula, place: Place, label: str, latex: str) -> Result:
        stem = label or f"line-{place.line}"
        self.ids[stem] += 1
        return Result(
            id=stem + f"/{self.ids[stem]}" * (self.ids[stem] > 1),
            latex=latex,
            file=place.file,
            line=place.line,
            display=self.displays if formula.block.is_display else None,
        )

    def _add(self, formula: Formula, place: Result, verdict: Result, fact: Fact | None = None) -> None:
        """Inline formulas are reported only if they are checked."""
        if formula.block.is_display:
            where = {name: getattr(place, name) for name in ("id", "latex", "file", "line", "display")}
            self.entries.append(Entry(replace(verdict, **where), fact=fact))


def _premise(what: str) -> Result:
    return Result(verdict="unchecked", reason=f"{what} is taken as a premise", kind="premise")


def _out_of_scope(text: str, matrices: frozenset[str]) -> Result | None:
    if cause := scope.outside(text, matrices):
        return Result(verdict="unchecked", reason=f"{cause} are out of scope", kind="out of scope")
    return _premise("an optimisation problem") if scope.is_an_optimum(text) else None


def _left_alone(formula: Formula, matrices: frozenset[str]) -> Result:
    """What is said of a formula that yields no link."""
    if formula.is_told("skip"):
        return Result(verdict="unchecked", reason="a comment says to skip it", kind="skipped")
    if formula.fault:
        return Result(verdict="unread", reason=formula.fault, kind="unread")
    nothing = Result(verdict="unchecked", reason="it has no relation, so nothing is claimed", kind="no claim")
    return _out_of_scope(formula.text, matrices) or nothing


def outline(found: list[Formula]) -> list[Entry]:
    walk = _Walk(notation_of(found), scope.matrices_in((own.block, own.text) for own in found))
    for number, formula in enumerate(found):
        walk.formula(formula, number)
    for entry in walk.entries:
        if step := entry.step:
            facts = walk.memory.bearing_on(step.itself, _last_explaining(found, step.itself.formula))
            entry.step = replace(
                step, facts=facts, ranges=walk.memory.ranges_at(step.itself, facts), notation=walk.notation
            )
    return walk.entries


def _last_explaining(found: list[Formula], number: int) -> int:
    """The last formula of a "where ..." that follows this one."""
    words = explanation(found[number].block.after)
    last = min(number + words.count(FORMULA), len(found) - 1)
    runs_on = (
        words and found[number].block.after.strip(" ¶").endswith(words.strip()) and last + 1 < len(found)
    )
    return last + bool(runs_on and found[last + 1].block.is_display)
