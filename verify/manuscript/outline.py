"""Walks through a manuscript: what each link is, and what is known when it comes."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from derivations.errors import BadInput
from verify.latex.syntax import Node, printed_number
from verify.latex.tokens import Unread
from verify.manuscript import cues, ranges, scope
from verify.manuscript.atoms import atoms, bare, is_atom, unplaced
from verify.manuscript.cues import Offer
from verify.manuscript.document.blocks import FORMULA
from verify.manuscript.document.chains import IMPLIES, Chain, Member
from verify.manuscript.document.layout import DEFINED_AS
from verify.manuscript.formulas import Formula, notation_of
from verify.manuscript.memory import Memory
from verify.manuscript.notation import Notation
from verify.manuscript.reader import Reader
from verify.manuscript.steps import Fact, Step
from verify.results import Place, Result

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


@dataclass
class _Walk:
    notation: Notation
    matrices: frozenset[str]
    memory: Memory = field(default_factory=Memory)
    entries: list[Entry] = field(default_factory=list)
    ids: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    last: list[Member] = field(
        default_factory=list
    )  # the members of the chain that the next display may carry on
    displays: int = 0
    chains: int = 0

    def formula(self, formula: Formula, number: int) -> None:
        block = formula.block
        self.displays += block.is_display
        before = len(self.entries)
        if formula.is_told("skip"):
            self._note(formula, block.place, "unchecked", "a comment says to skip it", "skipped")
            return
        if formula.fault:
            self._note(formula, block.place, "unread", formula.fault, "unread")
        previous: Chain | None = None
        for chain, members in formula.chains:
            if chain.relations:
                self.chains += 1
                self._chain(formula, number, chain, members, previous)
                previous = chain
            elif chain.lead == IMPLIES or not previous:
                self.last = members if block.is_display and len(formula.chains) == 1 else self.last
        if len(self.entries) == before:
            cause = scope.outside(formula.text, self.matrices)
            kind = "premise" if cause == scope.OPTIMISATION else "out of scope" if cause else "no claim"
            self._note(
                formula, block.place, "unchecked", cause or "it has no relation, so nothing is claimed", kind
            )

    def _chain(
        self, formula: Formula, number: int, chain: Chain, members: list[Member], previous: Chain | None
    ) -> None:
        block = formula.block
        carried = [] if members[0].text or not block.is_display else self.last
        members = [carried[-1], *members[1:]] if carried else members
        sides = [self._read(formula, own) for own in members]
        words = cues.lead_in(block.before)
        around = f"{words} {chain.lead} {chain.remark} {cues.explanation(block.after)}"
        if formula.is_told("derived"):
            offer = Offer.CHAIN
        elif previous and chain.lead:
            offer = cues.offer(chain.lead)
        else:
            offer = (
                cues.offer(words)
                if not previous or chain.row == previous.row or r"\begin{array}" in formula.text
                else Offer.REWRITTEN
            )
        is_aside = (
            not block.is_display
            or bool(cues.explanation(chain.lead if previous else words))
            or bool(previous and chain.row == previous.row and chain.lead != IMPLIES)
        )
        equal: list[tuple[Member, Node | None]] = [(members[0], sides[0][0])]
        for place, relation in enumerate(chain.relations):
            (left, fault), (right, other_fault) = sides[place : place + 2]
            one, other = members[place : place + 2]
            where = other.place() if other.text else one.place() if one.text else block.place
            result = self._result(
                formula, where, chain.label, f"{one.text} {chain.signs[place]} {other.text}".strip()
            )
            equal = [*equal, (other, right)] if relation in _EQUALITIES else [(other, right)]
            if relation == "in" and left and is_atom(left) and (found := ranges.of_interval(other.text)):
                self.memory.narrow(left.text, found, formula.is_stated)
            if relation in ("in", "other"):
                self._add(
                    formula,
                    replace(
                        result,
                        verdict="unchecked",
                        reason="a condition is taken as a premise",
                        kind="premise",
                    ),
                )
                continue
            if left is None or right is None:
                fault = fault or other_fault
                assert fault
                if formula.is_stated:
                    raise BadInput(f"{block.place}: the assumption is not understood: {fault.reason}")
                at = one if left is None else other
                at_fault = at.place(fault.position or 0) if at.text else where
                self._add(
                    formula,
                    replace(
                        result,
                        verdict=fault.verdict,
                        reason=fault.reason,
                        kind=fault.kind,
                        unread_text=fault.unread_text,
                        position=fault.position,
                        file=at_fault.file,
                        line=at_fault.line,
                    ),
                )
                left = next((node for _, node in equal[:-1] if node), None)
                if left and right:
                    self.memory.learn(
                        Fact(
                            unplaced(left),
                            unplaced(right),
                            where,
                            result.id,
                            number,
                            self.displays,
                            self.chains,
                            block.section,
                            place,
                            is_approximate="~" in chain.relations,
                        )
                    )
                continue
            fact = Fact(
                unplaced(left),
                unplaced(right),
                where,
                result.id,
                number,
                self.displays,
                self.chains,
                block.section,
                place,
                is_aside,
                relation == "~",
                is_stated=formula.is_stated,
            )
            is_later = (place > 0 and chain.relations[place - 1] in _EQUALITIES) or bool(carried)
            step = Step(
                one,
                relation,
                chain.signs[place],
                other,
                fact,
                Offer.CHAIN if is_later else offer,
                tuple(own for own, node in equal[-3::-1] if node)[:3] + tuple(carried[-2::-1][:2]),
                members[place + 2]
                if chain.relations[place + 1 : place + 2] == ["="] and sides[place + 2][0]
                else None,
                cues.is_hedged(around) and not formula.is_told("derived"),
                cues.is_premise(f"{words} {chain.lead}") and not formula.is_told("derived"),
                bool({place, place + 1} & chain.unsure),
                cues.is_special(around) and not formula.is_told("derived"),
                bool(previous) and (chain.lead == IMPLIES or not chain.lead),
                bool(previous) and not chain.lead and not is_later,
                cues.references(words),
            )
            self._link(formula, result, step)
            first = equal[0][1]
            if relation in _EQUALITIES and first and len(equal) > 2:
                self.memory.learn(
                    replace(fact, left=unplaced(first), is_approximate="~" in chain.relations[: place + 1])
                )
        if block.is_display:
            self.last = [own for own, _ in equal]

    def _link(self, formula: Formula, result: Result, step: Step) -> None:
        fact = step.itself
        if step.relation not in _EQUALITIES:
            if found := ranges.of_inequality(fact.left, step.relation, fact.right):
                self.memory.narrow(*found, formula.is_stated)
            reason = "an inequality is taken as a condition" * (
                step.offer != Offer.CHAIN and any(atoms(Node("sum", (fact.left, fact.right))))
            )
        else:
            reason = self._why_not_checked(formula, step)
        if reason:
            self._add(
                formula,
                replace(result, verdict="unchecked", reason=reason, kind="premise"),
                fact=fact if step.relation in _EQUALITIES else None,
            )
        else:
            self.entries.append(Entry(result, step, fact))
        if step.relation in _EQUALITIES:
            self.memory.learn(fact)

    def _why_not_checked(self, formula: Formula, step: Step) -> str:
        left, right = bare(step.itself.left), bare(step.itself.right)
        is_new = any(
            is_atom(own)
            and not self.memory.knows(own.text)
            and own.text not in {a.text for a in atoms(other)}
            for own, other in ((left, right), (right, left))
        )
        if formula.is_stated or (step.relation == DEFINED_AS and (is_atom(left) or is_atom(right))) or is_new:
            return "a definition is taken as a premise"
        is_value = is_atom(left) and (is_atom(right) or printed_number(right))
        is_aside = (
            not formula.block.is_display
            and step.offer != Offer.CHAIN
            and (is_value or (is_atom(left) and step.offer == Offer.NONE))
        )
        return "a value is taken as a premise" * bool(is_aside)

    def _read(self, formula: Formula, member: Member) -> tuple[Node | None, Result | None]:
        if cause := scope.outside(member.text, self.matrices):
            kind = "premise" if cause == scope.OPTIMISATION else "out of scope"
            return None, Result(verdict="unchecked", reason=cause, kind=kind)
        if not member.text:
            return None, Result(
                verdict="unchecked", reason="one side of the relation is empty", kind="no claim"
            )
        try:
            reader = Reader(member.text, self.notation)
            node = reader.whole()
        except Unread as error:
            return None, Result(
                verdict="unread",
                reason=error.cause,
                kind="unread",
                unread_text=error.text,
                position=error.position,
            )
        self.memory.slopes |= reader.slopes
        return node, None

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

    def _note(self, formula: Formula, place: Place, verdict: str, reason: str, kind: str) -> None:
        if formula.block.is_display:
            self._add(
                formula,
                replace(
                    self._result(formula, place, "", formula.text), verdict=verdict, reason=reason, kind=kind
                ),
            )

    def _add(self, formula: Formula, result: Result, fact: Fact | None = None) -> None:
        if formula.block.is_display:
            self.entries.append(Entry(result, fact=fact))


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
    words = cues.explanation(found[number].block.after)
    last = min(number + words.count(FORMULA), len(found) - 1)
    runs_on = (
        words and found[number].block.after.strip(" ¶").endswith(words.strip()) and last + 1 < len(found)
    )
    return last + bool(runs_on and found[last + 1].block.is_display)
