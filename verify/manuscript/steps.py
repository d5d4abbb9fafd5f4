"""A link of a manuscript, with all that the text has said by then that may bear on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from verify.latex.syntax import Node
from verify.manuscript.atoms import atoms, bare, shown
from verify.manuscript.cues import Wording
from verify.manuscript.document.members import Member
from verify.manuscript.notation import Notation
from verify.manuscript.ranges import Range
from verify.results import Place


@dataclass(frozen=True)
class Fact:
    """An equation of the text, premise or result. `formula` counts displays and inline formulas alike."""

    left: Node
    right: Node
    place: Place
    id: str
    formula: int
    display: int  # how many displays have started by then
    chain: int
    section: int
    link: int = 0
    is_aside: bool = False  # it stands in a line of prose, or after a "where"
    is_approximate: bool = False
    is_implied: bool = False  # it is the derivative of what is printed
    is_latest: bool = False  # for a step: it is the last formula given for its left side
    is_stated: bool = False  # in a comment

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """The patterns of its unknowns."""
        return tuple(dict.fromkeys(own.text for side in (self.left, self.right) for own in atoms(side)))

    @cached_property
    def sides(self) -> frozenset[str]:
        return frozenset(shown(bare(own)) for own in (self.left, self.right))


@dataclass(frozen=True)
class Step:
    left: Member
    relation: str
    sign: str  # the relation as written
    right: Member
    itself: Fact
    words: Wording
    earlier: tuple[Member, ...] = ()  # those before `left` that are said to equal it, the nearest first
    is_unsure: bool = False  # where a member starts or ends is a guess
    facts: tuple[Fact, ...] = ()  # the nearest first
    ranges: Mapping[str, Range] = field(default_factory=dict)
    notation: Notation = field(default_factory=Notation)
