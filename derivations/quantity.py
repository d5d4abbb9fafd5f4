"""Quantities: a definition, with named parameters that have ranges and defaults."""

import inspect
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial, wraps
from numbers import Integral, Real
from typing import Any

import sympy as sp

from derivations import data_files
from derivations.calculus.domain import Condition, condition
from derivations.calculus.nodes import Named, adopt, is_explicit
from derivations.derivation import Derivation
from derivations.errors import BadInput, Intractable, unknown
from derivations.printing import as_latex
from derivations.steps import Step

MAX_NUMBER_LENGTH = 1000
_NUMBER = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?"

Values = Mapping[str, Any]
Definition = tuple[Named, Callable[[], list[Step]]]  # the quantity, and the primitives to show before it


@dataclass(frozen=True)
class Parameter:
    """`default` is a value, or a function of the values of the other parameters."""

    name: str
    meaning: str
    shown: str = ""  # the name of its symbol, if that differs
    default: Any = None
    choices: tuple[Any, ...] = ()  # words, or numbers
    whole: bool = False
    optional: bool = False  # if it is left out, its value is None
    printed: str = ""  # the paper's LaTeX for it, if that is more than a name
    reads: str = ""  # the kind of file whose name it takes, beside its choices
    selects: bool = False  # whether it is a word that chooses from that file
    is_age: bool = False  # whether a life table must reach it

    @property
    def is_required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def symbol(self) -> sp.Symbol:
        return sp.Symbol(self.shown or self.name, real=True)

    @property
    def latex(self) -> str:
        return as_latex(self.symbol)

    @property
    def is_word(self) -> bool:
        return bool(self.reads or self.selects or (self.choices and isinstance(self.choices[0], str)))

    def names_a_file(self, value: Any) -> bool:
        return bool(self.reads) and value not in self.choices and data_files.is_a_path(value)


@dataclass(frozen=True)
class Restriction:
    """A chain such as 0 < psi < 1, in the symbols of the parameters. `when` names a choice that it needs."""

    chain: tuple[Any, ...]
    when: tuple[str, ...] | None = None  # a parameter, and the words for it

    @property
    def symbols(self) -> set[sp.Symbol]:
        return sp.Tuple(*self.chain[::2]).free_symbols

    def conditions(self, values: Mapping[sp.Symbol, sp.Expr]) -> list[Condition]:
        members = [sp.sympify(member, strict=True).xreplace(values) for member in self.chain[::2]]
        return [condition(*link) for link in zip(members, self.chain[1::2], members[1:], strict=False)]


def within(*chain: Any, when: tuple[str, ...] | None = None) -> Restriction:
    return Restriction(chain, when)


@dataclass(frozen=True, repr=False)
class Quantity:
    """Call it with parameters by keyword. A required one that is left out stays a symbol."""

    name: str
    parameters: tuple[Parameter, ...]
    restrictions: tuple[Restriction, ...]
    define: Callable[..., Definition]

    def __post_init__(self) -> None:
        keywords = [
            inspect.Parameter(p.name, inspect.Parameter.KEYWORD_ONLY, default=self.shown_default(p))
            for p in self.parameters
        ]
        vars(self).update(__doc__=self.define.__doc__, __signature__=inspect.Signature(keywords))

    def __call__(self, **given: Any) -> Derivation:
        values = self.resolve(given)
        named, premises = self.define(**{p.name: values[p.name] for p in self.parameters if not p.selects})
        symbols = {name: value for name, value in values.items() if isinstance(value, sp.Symbol)}
        for value in values.values():
            if isinstance(value, sp.Expr):
                others = value.free_symbols - set(symbols.values())
                symbols.update({symbol.name: symbol for symbol in sorted(others, key=str)})
        conditions = self.conditions(values)
        if self.data(values):  # the parameters of the stylised curves have dropped out
            symbols = {name: own for name, own in symbols.items() if named.args[0].has(own)}
            conditions = [own for own in conditions if own.excess.free_symbols <= set(symbols.values())]
        notation = {own.symbol: own.printed for own in self.parameters if own.printed}
        return Derivation(self.name, symbols, named, premises, tuple(conditions), notation)

    def __repr__(self) -> str:
        return f"<Quantity {self.name}({', '.join(parameter.name for parameter in self.parameters)})>"

    @property
    def summary(self) -> str:
        return " ".join(inspect.cleandoc(self.define.__doc__ or "").split("\n\n")[0].split())

    def parameter(self, name: str) -> Parameter:
        for parameter in self.parameters:
            if parameter.name == name:
                return parameter
        raise BadInput(f"{self.name}: {unknown('parameter', name, (p.name for p in self.parameters))}")

    def resolve(self, given: Values) -> dict[str, Any]:
        """Every parameter's value: exact, with defaults filled in, and inside its range."""
        values = {name: self._value(self.parameter(name), value) for name, value in given.items()}
        # A default that follows other parameters waits for theirs.
        for parameter in sorted(self.parameters, key=lambda own: callable(own.default)):
            if parameter.name not in values:
                if parameter.is_word and parameter.is_required:
                    wanted = ", ".join(parameter.choices) or f"a file with {parameter.reads}"
                    raise BadInput(f"{self.name} needs a value for {parameter.name}: {wanted}")
                default = parameter.default(values) if callable(parameter.default) else parameter.default
                values[parameter.name] = (
                    parameter.symbol if parameter.is_required else self._value(parameter, default)
                )
        values |= self._loaded(values)
        for restriction in self._applying(values):
            for test in restriction.conditions(self._by_symbol(values)):
                if test.is_violated({}):
                    names = [p.name for p in self.parameters if p.symbol in restriction.symbols]
                    found = ", ".join(f"{name}={_spelled(values[name])}" for name in names)
                    raise BadInput(
                        f"{self.name}: {found} is out of range; it needs {self.spell(restriction)}"
                    )
        return {parameter.name: values[parameter.name] for parameter in self.parameters}

    def data(self, values: Values) -> Any:
        """What was read from a file, if resolved values have that."""
        found = (values[own.name] for own in self.parameters if own.reads)
        return next((own for own in found if not isinstance(own, str)), None)

    def _loaded(self, values: Values) -> dict[str, Any]:
        for parameter in (own for own in self.parameters if own.reads):
            if (name := values[parameter.name]) not in parameter.choices:
                return {parameter.name: data_files.load(parameter.reads, name, values)}
            for own in (own for own in self.parameters if own.selects and values[own.name] is not None):
                raise BadInput(f"{self.name}: {own.name} goes with a file, as in {parameter.name}=table.csv")
        return {}

    def conditions(self, values: Values) -> list[Condition]:
        """What the ranges ask of the symbols in resolved values."""
        found = [c for r in self._applying(values) for c in r.conditions(self._by_symbol(values))]
        for parameter in self.parameters:
            if parameter.choices and not parameter.is_word:
                span = within(min(parameter.choices), "<=", parameter.symbol, "<=", max(parameter.choices))
                found += span.conditions(self._by_symbol(values))
        return [test for test in found if test.excess.free_symbols or not is_explicit(test.excess)]

    def unused(self, values: Values) -> set[str]:
        """The parameters whose every range belongs to a choice that was not made."""
        bounded, in_force = (
            set().union(*(r.symbols for r in own)) for own in (self.restrictions, self._chosen(values))
        )
        return {p.name for p in self.parameters if p.symbol in bounded - in_force}

    def without_effect(self, given: Values) -> dict[str, str]:
        """Those given that belong to a choice that was not made, each with that choice."""
        idle = {own for own in self.unused(self.resolve(given)) & given.keys() if self._drops_out(own, given)}
        return {
            own.name: f"{when[0]}={' or '.join(when[1:])}"
            for restriction in self.restrictions
            for own in self.parameters
            if (when := restriction.when) and own.name in idle and own.symbol in restriction.symbols
        }

    def _drops_out(self, name: str, given: Values) -> bool:
        mark = sp.Symbol("idle", real=True)
        with suppress(BadInput, Intractable):
            return not self(**{**given, name: mark}).definition.has(mark)
        return False

    def spell(self, restriction: Restriction) -> str:
        text = " ".join(part if isinstance(part, str) else self._in_names(part) for part in restriction.chain)
        return text + (f" if {when[0]}={' or '.join(when[1:])}" if (when := restriction.when) else "")

    def shown_default(self, parameter: Parameter) -> Any:
        if callable(parameter.default):
            return self._in_names(parameter.default({p.name: p.symbol for p in self.parameters}))
        return parameter.default

    def _in_names(self, expr: Any) -> str:
        names = {parameter.symbol: sp.Symbol(parameter.name) for parameter in self.parameters}
        return str(sp.sympify(expr, strict=True).xreplace(names))

    def _applying(self, values: Values) -> list[Restriction]:
        absent = {p.symbol for p in self.parameters if values[p.name] is None}
        return [restriction for restriction in self._chosen(values) if not restriction.symbols & absent]

    def _chosen(self, values: Values) -> list[Restriction]:
        found = [r for r in self.restrictions if r.when is None or values[r.when[0]] in r.when[1:]]
        table = self.data(values)
        ages = [own.symbol for own in self.parameters if own.is_age and table]
        return found + [within(table.first_age, "<=", own, "<", table.end) for own in ages]

    def _by_symbol(self, values: Values) -> dict[sp.Symbol, sp.Expr]:
        return {p.symbol: values[p.name] for p in self.parameters if not p.is_word}

    def _value(self, parameter: Parameter, value: Any) -> Any:
        if value is None and parameter.optional:
            return None
        if parameter.is_word:
            return self._word(parameter, value)
        if (
            isinstance(value, str)
            and value.isidentifier()
            and value.lower() not in ("inf", "nan", "infinity")
        ):
            named = (p.symbol for p in self.parameters if p.name == value)
            return next(named, sp.Symbol(value, real=True))
        number = exact(value, f"{self.name}: {parameter.name}")
        if parameter.whole and number.is_number and not number.is_Integer:
            raise BadInput(f"{self.name}: {parameter.name}={_spelled(number)} must be a whole number")
        if parameter.choices and number.is_number and number not in parameter.choices:
            allowed = " or ".join(map(str, parameter.choices))
            raise BadInput(
                f"{self.name}: {parameter.name}={_spelled(number)} is out of range; it must be {allowed}"
            )
        return number

    def _word(self, parameter: Parameter, value: Any) -> str:
        if not isinstance(value, str | os.PathLike | Integral):
            hint = ". Give the file's name, and year= and sex= beside it" * bool(parameter.reads)
            raise BadInput(
                f"{self.name}: {parameter.name} takes a word or a path, not a {type(value).__name__}{hint}"
            )
        text = os.fspath(value) if isinstance(value, os.PathLike) else str(value)
        if parameter.choices and text not in parameter.choices and not parameter.names_a_file(value):
            hint = " The name of a file works too." * bool(parameter.reads)
            raise BadInput(f"{self.name}: {unknown(parameter.name, text, parameter.choices)}{hint}")
        return text


def _selectors(parameters: list[Parameter]) -> list[Parameter]:
    names = (name for own in parameters if own.reads for name in data_files.SELECTORS[own.reads])
    return [
        Parameter(
            name,
            data_files.MEANINGS[name],
            choices=data_files.PROJECTIONS if name == "projection" else (),
            optional=True,
            selects=True,
        )
        for name in names
    ]


def quantity(
    model: str, parameters: list[Parameter], restrictions: list[Restriction]
) -> Callable[[Callable[..., Definition]], Quantity]:
    """Make a defining function a quantity. It keeps those restrictions whose parameters it has."""
    symbols = {parameter.symbol for parameter in parameters}
    names = {parameter.name for parameter in parameters}

    def applicable(restriction: Restriction) -> Restriction:
        return (
            restriction
            if restriction.when and restriction.when[0] in names
            else replace(restriction, when=None)
        )

    own = tuple(applicable(r) for r in restrictions if r.symbols <= symbols)
    return lambda define: Quantity(
        f"{model}.{define.__name__}", (*parameters, *_selectors(parameters)), own, define
    )


def part(
    model: str,
    name: str,
    summary: str,
    parameters: list[Parameter],
    restrictions: list[Restriction],
    define: Callable[..., Definition],
) -> Quantity:
    """An inner part of a model, for claims to refer to. It is a step of its own even if it has no title."""

    def titled(**values: Any) -> Definition:
        named, premises = define(**values)
        body, shown, title = named.args
        return Named(body, shown, title.name or "the definition"), premises

    titled.__name__, titled.__doc__ = name, summary
    return quantity(model, parameters, restrictions)(titled)


def from_primitives(
    primitives: Callable[..., Any],
    build: Callable[..., Named],
    own: Sequence[Parameter] = (),
    premises: Callable[[Any, Named], list[Step]] = lambda made, definition: [],
) -> Callable[..., Definition]:
    """A defining function. `build` gets what `primitives` makes of the other values, and then `own`."""

    @wraps(build)
    def define(**values: Any) -> Definition:
        given = [values.pop(parameter.name) for parameter in own]
        made = primitives(**values)
        definition = build(made, *given)
        return definition, partial(premises, made, definition)

    return define


def exact(value: Any, what: str) -> sp.Expr:
    """A number or a SymPy expression, with decimals taken as written. Text is never evaluated.

    >>> exact(0.1, "x"), exact("3/4", "x"), exact("1e-3", "x")
    (1/10, 3/4, 1/1000)
    """
    if isinstance(value, sp.Expr) and not value.has(sp.nan, sp.zoo) and value.is_finite is not False:
        if value.is_real is not False:
            return adopt(value)
    elif isinstance(value, Integral | Fraction) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    elif isinstance(value, str | Real | Decimal) or hasattr(value, "_mpf_"):
        text = str(value).strip().replace("−", "-")
        if len(text) <= MAX_NUMBER_LENGTH and re.fullmatch(rf"{_NUMBER}(\s*/\s*{_NUMBER})?", text, re.ASCII):
            top, bottom = (Fraction(part) for part in (text + "/1").split("/")[:2])
            if bottom:
                return sp.Rational(top / bottom)
    raise BadInput(f"{what}: {str(value)[:40]!r} is not a real number. Write it like 0.25, 3/4 or 1e-3.")


def _spelled(value: sp.Expr) -> str:
    short = f"{float(value):.12g}" if value.is_Rational and abs(value) < 10**300 else ""
    return short if short and sp.Rational(short) == value else str(value)
