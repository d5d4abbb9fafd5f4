"""The names that a claim may use, and what they stand for."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from math import factorial

import sympy as sp
from sympy.core.symbol import Str

from derivations import catalogue
from derivations.calculus.domain import Condition
from derivations.calculus.expansion import joint_taylor, taylor
from derivations.calculus.nodes import (
    BINDING_A_RANGE,
    Cases,
    Joined,
    Limit,
    Optimum,
    Slope,
    UnvouchedRoot,
    bound,
    in_fixed_order,
    is_explicit,
    opened,
    slope,
)
from derivations.calculus.unspecified import shape_of, unspecified
from derivations.errors import BadInput, Intractable
from derivations.quantity import Quantity
from verify.claims import Definition, Setting
from verify.latex.calls import bare_letters
from verify.latex.functions import TWO_FACED
from verify.latex.meaning import meaning, variable
from verify.latex.parser import Vocabulary
from verify.latex.statements import read_chains, read_declaration, read_expression
from verify.latex.syntax import Node
from verify.latex.tokens import Cursor, Unread


class Provided(sp.Expr):
    """A quantity together with its range, so that a substitution reaches both.

    The range is a tuple of (excess, relation), and of (value, choices) for a parameter such as chi.
    """

    is_commutative = True


class Scope:
    def __init__(self, setting: Setting, formulas: tuple[str, ...] = ()) -> None:
        self.setting = setting
        self.definitions: dict[str, tuple[tuple[str, ...], Definition | None]] = {}
        for head, definition in [
            *((h, None) for h in setting.declare),
            *((d.head, d) for d in setting.definitions),
        ]:
            name, parameters = read_declaration(head)
            self.definitions[name] = parameters, definition
        texts = (*setting.assume, *formulas, *(definition.latex for definition in setting.definitions))
        self.vocabulary = Vocabulary(
            {name: len(parameters) for name, (parameters, _) in self.definitions.items()},
            frozenset(letter for text in texts for letter in _bare_letters(text)) | _parameters_used(setting),
            setting.readings,
        )
        self.choices: dict[str, None] = {}  # the words that the setting gave to the quantities used
        self._bodies: dict[str, sp.Expr] = {}
        self._reading: list[str] = []

    def meaning(self, node: Node, text: str, local: tuple[str, ...] = ()) -> sp.Expr:
        return meaning(
            node, text, lambda name, arguments: None if name in local else self._lookup(name, arguments)
        )

    def read(self, text: str, local: tuple[str, ...] = ()) -> sp.Expr:
        """An expression, in which the names `local` are plain variables."""
        return self.meaning(read_expression(text, self._vocabulary(local)), text, local)

    def names_in(self, text: str) -> list[str]:
        """The names in a formula or an expression, in order; none if it is neither."""
        for stated in (text, f"{text} = 0"):
            with suppress(Unread):
                chains = read_chains(stated, self.vocabulary, several=True)
                nodes = (node for chain in chains for member in chain.members for node in member.walk())
                return [node.text for node in nodes if node.kind in ("name", "call")]
        return []

    def _vocabulary(self, local: tuple[str, ...]) -> Vocabulary:
        return replace(self.vocabulary, arities={**self.vocabulary.arities, **dict.fromkeys(local, 0)})

    def centre(self, around: str) -> dict[sp.Symbol, sp.Expr]:
        """The small parameters and their values, from `x = 0`, `x = 0, y = 1` or `x = y = 0`."""
        usage = Unread(
            r"the point of expansion gives each variable a value, as in \gamma = 0, n = 0", around, 0
        )
        if not re.search(r"=|\\to|\\rightarrow|→", around):
            raise usage
        pairs = []
        for chain in read_chains(
            re.sub(r"\\to(?![a-z])|\\rightarrow|→", "=", around), self.vocabulary, several=True
        ):
            if any(member.kind == "constant" for member in chain.members[:-1]):
                raise Unread(
                    "this is read as a constant. Declare it, or give it a range of its own", around, 0
                )
            *smalls, value = (self.meaning(member, around) for member in chain.members)
            if set(chain.relations) != {"="} or not all(small.is_Symbol for small in smalls):
                raise usage
            pairs += [(small, value) for small in smalls]
        values = dict(pairs)
        if len(values) < len(pairs) or any(value.has(*values) for value in values.values()):
            raise usage
        if len(values) > 1 and any(value.is_infinite for value in values.values()):
            raise Unread("an expansion at infinity is in one variable alone", around, 0)
        return values

    def _lookup(self, name: str, arguments: list[sp.Expr]) -> sp.Expr | None:
        parameters, definition = self.definitions.get(name, ((), None))
        if definition is None:
            return unspecified(name)(*arguments) if parameters else None
        if definition.shape is not None:
            return unspecified(name, shape_of(definition.shape))(*arguments)
        if name not in self._bodies:
            if name in self._reading:
                circle = " uses ".join([*self._reading[self._reading.index(name) :], name])
                raise BadInput(f"the definition of {name} goes in a circle: {circle}")
            self._reading.append(name)
            self._bodies[name] = self._body(definition, parameters)
            self._reading.pop()
        body, given = self._bodies[name], sp.Tuple(*arguments)
        # In F(F(x)), the inner F needs bound variables of its own.
        shared = (body.atoms(sp.Dummy) & given.atoms(sp.Dummy)) - given.free_symbols
        given = given.xreplace({own: bound(own.name) for own in in_fixed_order(shared)})
        return body.xreplace(dict(zip(map(variable, parameters), given, strict=True)))

    def _body(self, definition: Definition, parameters: tuple[str, ...]) -> sp.Expr:
        if definition.quantity:
            return self._quantity(definition, parameters)
        if definition.seek:
            return self._sought(definition, parameters)
        body = self.read(definition.latex, parameters)
        if not definition.around:
            return body
        centre = self.centre(definition.around)
        if any(value.is_infinite for value in centre.values()):
            raise Unread("a Taylor polynomial is about a finite point", definition.around, 0)
        if len(centre) > 1:
            # Derivatives in one variable after another may exist where there is no such polynomial.
            found = joint_taylor(take_ranges(body, [], []), centre, definition.order)
            if is_explicit(body) and not body.has(Provided):
                return found
        return _taylor_polynomial(body, centre, definition.order)

    def _sought(self, definition: Definition, local: tuple[str, ...]) -> sp.Expr:
        usage = Unread("the range names the unknown between its ends, as in 0 < x < 1", definition.within, 0)
        if re.search(r"\\in\b|∈", definition.within):
            raise usage
        (span,) = read_chains(definition.within, self._vocabulary(local))
        signs = {"<"} if definition.seek == "root" else {"<", "<="}
        if len(span.members) != 3 or span.members[1].kind != "name" or set(span.relations) - signs:
            raise usage
        low, high = (self.meaning(end, definition.within, local) for end in span.members[::2])
        name, text = span.members[1].text, definition.latex
        if sp.Tuple(low, high).has(variable(name), sp.zoo, sp.nan):
            raise Unread(
                f"the ends of the range must have values, and be free of {name}", definition.within, 0
            )
        own, local = {variable(name): (unknown := bound(name))}, (*local, name)
        if definition.seek != "root":
            height = self.read(text, local).xreplace(own)
            if any(own.has(unknown) for own in height.atoms(Cases, sp.sign, sp.floor) - height.atoms(Joined)):
                raise Intractable("an objective may not have cases. Use max or min, or split the range")
            return Optimum(height if definition.seek == "argmax" else -height, unknown, low, high)
        if "=" not in text:
            raise Unread("a root is that of an equation, such as x^2 = 2", text, 0)
        (equation,) = read_chains(text, self._vocabulary(local))
        if equation.relations != ("=",):
            raise Unread("a root is that of one equation", text, 0)
        left, right = (self.meaning(member, text, local).xreplace(own) for member in equation.members)
        return UnvouchedRoot(left - right, unknown, low, high)

    def _quantity(self, definition: Definition, local: tuple[str, ...]) -> sp.Expr:
        quantity, given = catalogue.find(definition.quantity), {}
        texts = with_files(quantity, {**self.setting.arguments, **definition.arguments}, self.setting.folder)
        for parameter in quantity.parameters:
            text = texts.get(
                parameter.name, parameter.latex if parameter.is_required and not parameter.is_word else None
            )
            if text is not None:
                given[parameter.name] = text if parameter.is_word else self.read(text, local)
            is_chosen = parameter.name in self.setting.arguments.keys() - definition.arguments.keys()
            if is_chosen and (parameter.is_word or parameter.name == "year") and text is not None:
                self.choices[f"{parameter.name} = {self.setting.arguments[parameter.name]}"] = None
        values = quantity.resolve(given)
        ranges = [(condition.excess, Str(condition.relation)) for condition in quantity.conditions(values)]
        ranges += [
            (values[p.name], sp.Tuple(*p.choices))
            for p in quantity.parameters
            if p.whole or (p.choices and not p.is_word)
        ]
        return Provided(quantity(**given).definition, sp.Tuple(*ranges))


def with_files(quantity: Quantity, texts: Mapping[str, str], folder: str) -> dict[str, str]:
    """A data file's name counts from `folder`. Without a file, what would choose from it is dropped."""
    files = {
        own.name: os.path.join(folder, text)
        for own in quantity.parameters
        if own.reads and (text := texts.get(own.name)) and text not in own.choices
        if own.names_a_file(text) or os.path.isfile(os.path.join(folder, text))
    }
    idle = {own.name for own in quantity.parameters if own.selects and not files}
    return {name: text for name, text in texts.items() if name not in idle} | files


def _taylor_polynomial(body: sp.Expr, centre: dict[sp.Symbol, sp.Expr], order: int) -> sp.Expr:
    if not centre:
        return body
    (small, value), *others = centre.items()
    if not others and is_explicit(body) and not body.has(Provided):
        return taylor(body, small, order, value)
    # Left as derivatives of the definition, so that the numeric route does not depend on our series.
    return sp.Add(
        *(
            _taylor_polynomial(slope(body, small, value, k), dict(others), order - k)
            * (small - value) ** k
            / factorial(k)
            for k in range(order + 1)
        )
    )


def take_ranges(expr: sp.Basic, conditions: list[Condition], choices: list[tuple[sp.Expr, tuple]]) -> sp.Expr:
    """The expression without its `Provided` wrappers, whose ranges are added to the lists."""
    if not expr.has(Provided):
        return expr
    if isinstance(expr, Provided):
        for value, allowed in take_ranges(expr.args[1], conditions, choices):
            if isinstance(allowed, Str):
                conditions.append(Condition(value, allowed.name))
            else:
                choices.append((value, tuple(allowed)))
        return take_ranges(expr.args[0], conditions, choices)
    first = len(conditions)
    plain = expr.func(*(take_ranges(part, conditions, choices) for part in expr.args))
    # What is asked of a bound variable is asked of the values that it runs between.
    for inner, ends in _bindings(plain):
        conditions[first:] = [found for known in conditions[first:] for found in _at_ends(known, inner, ends)]
    return plain


def _at_ends(known: Condition, inner: sp.Symbol, ends: list[sp.Expr]) -> list[Condition]:
    if not known.excess.has(inner):
        return [known]
    excesses = [known.excess.xreplace({inner: end}) for end in ends if not end.is_infinite]
    # An integral may start on the edge of a range, and so may a Taylor polynomial. Other derivatives may not.
    return [
        Condition(excess, ">=" if len(ends) > 1 or excess.is_number else known.relation)
        for excess in excesses
    ]


def _bindings(expr: sp.Basic) -> list[tuple[sp.Symbol, list[sp.Expr]]]:
    if isinstance(expr, BINDING_A_RANGE):
        body, inner, *ends = opened(expr)
        return [*_bindings(body), (inner, ends)]
    return [(expr.args[1], [expr.args[2]])] if isinstance(expr, Slope | Limit) else []


def _parameters_used(setting: Setting) -> frozenset[str]:
    """A model's own letter is no special function."""
    quantities = (catalogue.find(own.quantity) for own in setting.definitions if own.quantity)
    return TWO_FACED & {own.latex for quantity in quantities for own in quantity.parameters}


def _bare_letters(text: str) -> frozenset[str]:
    try:
        return bare_letters(Cursor(text))
    except Unread:
        return frozenset()  # it is reported if a claim uses this text
