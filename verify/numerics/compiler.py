"""Compiles expressions into straight-line steps over numbered slots.

Equal subexpressions share a slot, and each step stands in the outermost loop that can compute it,
so an inner integral repeats only what its own variable changes.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import sympy as sp

from derivations.calculus.differentiation import differentiate, take_slopes
from derivations.calculus.domain import Condition
from derivations.calculus.nodes import (
    COUNTING,
    Cases,
    Joined,
    Let,
    Limit,
    Optimum,
    Root,
    Sampled,
    UnvouchedRoot,
    bound,
    branches,
    is_explicit,
    opened,
    rebound,
)
from derivations.demography.mortality import Mortality
from derivations.demography.tabled import Tabled
from derivations.errors import Intractable
from verify.numerics.arithmetic import PLAIN_FUNCTIONS
from verify.numerics.lines import as_line, frozen_at, linear_tests
from verify.numerics.program import TABLE, Loop, Program, Step
from verify.numerics.rewriting import (
    by_its_logarithm,
    from_the_singular_end,
    wave_by_wave,
    with_one_exponential,
)
from verify.numerics.tables import as_exponential, whole_lines

_FUNCTIONS = {
    *PLAIN_FUNCTIONS,
    *("polylog", "uppergamma", "lowergamma", "Ei", "expint", "LambertW", "factorial"),
    *("zeta", "polygamma", "besselj", "Si", "Ci", "li", "erfinv", "binomial", "RisingFactorial"),
    *("Abs", "sign", "floor", "ceiling"),
}
_CONSTANTS = {sp.pi: "pi", sp.E: "e", sp.EulerGamma: "euler", sp.Catalan: "catalan"}


def compile_expressions(expressions: Sequence[sp.Expr]) -> Program:
    compiler = _Compiler()
    outputs = tuple(compiler.slot(take_slopes(expr)) for expr in expressions)
    return Program(
        compiler.inputs,
        compiler.constants,
        compiler.main,
        outputs,
        len(compiler.owners),
        compiler.main.depth,
        compiler.tables,
    )


class _Compiler:
    def __init__(self) -> None:
        self.inputs: dict[sp.Symbol, int] = {}
        self.constants: dict[int, Fraction] = {}
        self.main = Loop(-1)
        self.open: list[Loop] = [self.main]
        self.owners: list[Loop] = []
        self.known: list[dict[sp.Basic, int]] = [{}]  # one for each open loop
        self.emitted: dict[tuple, int] = {}
        self.tables: dict[str, tuple[Mortality, str]] = {}

    def slot(self, expr: sp.Basic) -> int:
        for known in reversed(self.known):
            if expr in known:
                return known[expr]
        slot = self._compile(expr)
        self.known[self._level(slot)][expr] = slot
        return slot

    def _level(self, slot: int) -> int:
        return self.open.index(self.owners[slot])

    def _new(self, loop: Loop) -> int:
        self.owners.append(loop)
        return len(self.owners) - 1

    def _emit(self, operation: str, *arguments: int) -> int:
        key = (operation, *arguments)
        if key not in self.emitted:
            loop = self.open[max(map(self._level, arguments), default=0)]
            self.emitted[key] = self._new(loop)
            loop.steps.append(Step(self.emitted[key], operation, arguments))
            loop.reads.update(arguments)
        return self.emitted[key]

    def _fold(self, operation: str, slots: list[int]) -> int:
        total, *others = sorted(slots, key=self._level)
        for other in others:
            total = self._emit(operation, total, other)
        return total

    def _compile(self, expr: sp.Basic) -> int:
        if expr.is_Rational:
            slot = self._new(self.main)
            self.constants[slot] = Fraction(expr.p, expr.q)
            return slot
        if expr.is_Symbol:
            self.inputs[expr] = self._new(self.main)
            return self.inputs[expr]
        if expr.is_NumberSymbol and expr not in _CONSTANTS:
            raise Intractable(f"no numerical method for the constant {expr}")
        if expr.is_Atom:
            return self._emit(_CONSTANTS.get(expr, "undefined"))
        if expr.is_Add:
            return self._fold("add", [self.slot(term) for term in expr.args])
        if expr.is_Mul or (expr.is_Pow and expr.exp is sp.S.NegativeOne):
            return self._product(sp.Mul.make_args(expr))
        if expr.is_Pow:
            return self._emit("power", self.slot(expr.base), self.slot(expr.exp))
        if isinstance(expr, sp.Integral):
            return self._integral(expr)
        if isinstance(expr, Tabled):
            operation = f"{TABLE}{expr.letter} {expr.mortality.digest}"
            self.tables[operation] = expr.mortality, expr.letter
            return self._emit(operation, *map(self.slot, expr.args[1:]))
        if isinstance(expr, Root):
            return self._root(expr)
        if isinstance(expr, Optimum):
            return self._optimum(*expr.args)
        if isinstance(expr, Let):
            names: dict[sp.Dummy, sp.Dummy] = {}
            while isinstance(expr, Let):
                expr, variable, value = expr.args
                names[variable] = self._named(self.slot(value.xreplace(names)))
            return self.slot(expr.xreplace(names))
        if isinstance(expr, COUNTING):
            return self._counted(expr)
        if isinstance(expr, Cases | sp.Heaviside):
            return self._cases(expr)
        if isinstance(expr, Limit | Sampled):
            raise Intractable("a limit or a simulated number cannot be computed to many digits")
        if isinstance(expr, sp.Max | sp.Min):
            return self._fold(type(expr).__name__, [self.slot(part) for part in expr.args])
        if isinstance(expr, sp.hyper) and (len(expr.ap), len(expr.bq)) == (2, 1):
            return self._emit("hyp2f1", *map(self.slot, (*expr.ap, *expr.bq, expr.argument)))
        if isinstance(expr, sp.hyper) and (len(expr.ap), len(expr.bq)) == (1, 0):
            return self.slot((1 - expr.argument) ** -expr.ap[0])
        if isinstance(expr, sp.hyper):
            return self._emit(f"hyper {len(expr.ap)}", *map(self.slot, (*expr.ap, *expr.bq, expr.argument)))
        if isinstance(expr, sp.floor | sp.ceiling) and is_explicit(expr):
            # k/3 is exactly whole where k times a third is not.
            top, bottom = map(self.slot, expr.args[0].as_numer_denom())
            return self._emit(type(expr).__name__, self._emit("divide", top, bottom))
        if isinstance(expr, sp.Piecewise):
            return self._choice(list(expr.args))
        name = type(expr).__name__
        if isinstance(expr, sp.core.function.AppliedUndef):
            raise Intractable(f"the function {name} is left unspecified, so it has no value")
        if isinstance(expr, sp.DiracDelta):
            raise Intractable("a derivative is taken across a kink or a jump")
        if name not in _FUNCTIONS:
            raise Intractable(f"no numerical method for {name}")
        if name == "LambertW" and len(expr.args) > 1:
            if expr.args[1] != -1:
                raise Intractable("no numerical method for other branches of Lambert's W")
            return self._emit("lower_lambert", self.slot(expr.args[0]))
        return self._emit(name, *map(self.slot, expr.args))

    def _product(self, factors: Sequence[sp.Expr]) -> int:
        parts = []
        for factor in factors:
            divides = factor.is_Pow and factor.exp is sp.S.NegativeOne
            if divides and isinstance(factor.base, sp.gamma | sp.factorial):  # which makes 1/(-1)! zero
                argument = factor.base.args[0] + int(isinstance(factor.base, sp.factorial))
                parts.append(("multiply", self._emit("rgamma", self.slot(argument))))
            else:
                parts.append(
                    ("divide", self.slot(factor.base)) if divides else ("multiply", self.slot(factor))
                )
        parts.sort(key=lambda part: (self._level(part[1]), part[0] == "divide"))
        total = parts.pop(0)[1] if parts[0][0] == "multiply" else self.slot(sp.S.One)
        for operation, slot in parts:
            total = self._emit(operation, total, slot)
        return total

    def _counted(self, node: sp.Expr) -> int:
        term, index, first, last = opened(node)
        adds = isinstance(node, sp.Sum)
        if first != -sp.oo:
            return self._loop("sum" if adds else "product", term, index, first, last)
        if last != sp.oo:
            return self.slot(rebound(node, term.xreplace({index: -index}), index, -last, sp.oo))
        halves = (
            self.slot(rebound(node, term, index, *ends)) for ends in ((first, -sp.S.One), (sp.S.Zero, last))
        )
        return self._emit("add" if adds else "multiply", *halves)

    def _cases(self, node: sp.Expr) -> int:
        *tested, last = branches(node)
        # The last branch of a maximum needs no test, which rounding could leave open.
        found = self.slot(last[0]) if isinstance(node, Joined) else self._emit("undefined")
        for value, tests in reversed(tested if isinstance(node, Joined) else [*tested, last]):
            chosen = self.slot(value)
            for test in tests:
                excess = {">=": -test.excess, "!=": sp.Abs(test.excess, evaluate=False)}.get(
                    test.relation, test.excess
                )
                ways = (found, chosen) if test.relation == ">=" else (chosen, found)
                chosen = self._emit("if_positive", self.slot(excess), *ways)
            found = chosen
        return found

    def _root(self, root: Root) -> int:
        residual, unknown, low, high, *guess = root.args
        if (low, high) == (-sp.oo, sp.oo) and (line := as_line(residual, unknown)):
            return self.slot(-line[0] / line[1])
        return self._loop(
            "sole root" if isinstance(root, UnvouchedRoot) else "root", residual, unknown, low, high, *guess
        )

    def _optimum(self, objective: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> int:
        rate = differentiate(objective, variable)
        if (low, high) == (-sp.oo, sp.oo) and (line := as_line(rate, variable)):
            # On a parabola, one step of Newton's method reaches the peak, however far out that is.
            return self.slot(Cases.of([(-line[0] / line[1], [Condition(-line[1], ">")])]))
        return self._loop("optimum", rate, variable, low, high, height=objective)

    def _named(self, slot: int) -> sp.Dummy:
        """A symbol that stands for a slot."""
        symbol = bound("c")
        self.known[self._level(slot)][symbol] = slot
        return symbol

    def _in_pieces(self, integrand: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr) -> int:
        """Cut where a branch changes. Each piece takes the branch of its middle, and so is smooth."""
        first, last = (self._emit(end, self.slot(low), self.slot(high)) for end in ("Min", "Max"))
        cuts = [first]
        for level, rate in linear_tests(integrand, variable):
            if level + rate * low == 0 or level + rate * high == 0:
                continue
            cut = self.slot(-level / rate)
            if not rate.is_number:
                cut = self._emit("if_positive", self._emit("Abs", self.slot(rate)), cut, first)
            cut = self._emit("Min", self._emit("Max", cut, first), last)
            for place, other in enumerate(cuts[1:], start=1):
                cuts[place], cut = self._emit("Min", other, cut), self._emit("Max", other, cut)
            cuts.append(cut)
        pieces = []
        for start, end in pairwise(map(self._named, (*cuts, last))):
            smooth = frozen_at(integrand, variable, (start + end) / 2)
            pieces.append(self._loop("integral", smooth, variable, start, end))
        return self._emit("multiply", self._fold("add", pieces), self._emit("sign", self.slot(high - low)))

    def _choice(self, pieces: list) -> int:
        if not pieces:
            return self._emit("undefined")
        (value, test), *others = pieces
        return self._branch(test, self.slot(value), self._choice(others))

    def _branch(self, test: sp.Basic, chosen: int, otherwise: int) -> int:
        if test is sp.true:
            return chosen
        if isinstance(test, sp.And):
            return self._branch(
                test.args[0], self._branch(sp.And(*test.args[1:]), chosen, otherwise), otherwise
            )
        if isinstance(test, sp.Or):
            return self._branch(test.args[0], chosen, self._branch(sp.Or(*test.args[1:]), chosen, otherwise))
        if isinstance(test, sp.Eq | sp.Ne):
            ways = (otherwise, chosen) if isinstance(test, sp.Eq) else (chosen, otherwise)
            return self._emit("if_positive", self.slot(sp.Abs(test.lhs - test.rhs, evaluate=False)), *ways)
        if isinstance(test, sp.Lt | sp.Gt):
            return self._emit("if_positive", self.slot(test.gts - test.lts), chosen, otherwise)
        if isinstance(test, sp.Le | sp.Ge):
            return self._emit("if_positive", self.slot(test.lts - test.gts), otherwise, chosen)
        raise Intractable(f"no numerical method for the condition {test}")

    def _integral(self, integral: sp.Integral) -> int:
        integrand, variable, low, high = opened(integral)
        outer = next(iter(self.known[-1])) if len(self.open) > 1 else None
        if outer is not None and outer in integral.free_symbols and (line := as_line(integral, outer)):
            return self.slot(line[0] + outer * line[1])  # and so it leaves the enclosing loop
        if integrand.has(Tabled) and (lines := whole_lines(integrand, variable)):
            return self._over_a_table(
                integrand, variable, low, high, *(own for line in lines for own in line)
            )
        if (in_logarithms := by_its_logarithm(integrand, variable, low, high)) is not None:
            return self.slot(in_logarithms)
        if low.is_infinite and high.is_infinite:
            halves = (sp.Integral(integrand, (variable, *ends)) for ends in ((low, 0), (0, high)))
            return self._fold("add", [self.slot(half) for half in halves])
        if low.is_infinite or high.is_infinite:
            start, direction = (high, sp.sign(low)) if low.is_infinite else (low, sp.sign(high))
            outward = -integrand if low.is_infinite else integrand
            rising = direction * outward.xreplace({variable: direction * variable})
            if (waves := wave_by_wave(rising, variable, direction * start)) is not None:
                return self.slot(waves)
            return self._endless(with_one_exponential(outward, variable), variable, start, direction)
        # Inner integrals stay whole, so that they can share one antiderivative.
        if (
            len(self.open) == 1
            and (split := from_the_singular_end(integrand, variable, low, high)) is not None
        ):
            return self.slot(split)
        if linear_tests(integrand, variable):
            return self._in_pieces(integrand, variable, low, high)
        return self._loop("integral", integrand, variable, low, high)

    def _over_a_table(self, integrand: sp.Expr, variable: sp.Dummy, *ends_and_lines: sp.Expr) -> int:
        if any(end.is_infinite for end in ends_and_lines):
            raise Intractable("a life table has a last age, so an integral over it needs finite ends")
        if parts := as_exponential(integrand, variable):
            return self._loop("exponential pieces", parts[0], variable, *ends_and_lines, height=parts[1])
        return self._loop("pieces", integrand, variable, *ends_and_lines)

    def _endless(self, integrand: sp.Expr, variable: sp.Dummy, start: sp.Expr, direction: sp.Expr) -> int:
        """Up to where the integrand has died out, and then on with infinity at u = 0, where there is room."""
        u = bound("u")
        outward = integrand.xreplace({variable: start + direction * u})
        reach = self._named(self._loop("reach", outward, u, sp.S.Zero, sp.S.One))
        cut = start + direction * reach
        near = self.slot(sp.Integral(integrand, (variable, start, cut)))
        scale = self._named(
            self._emit("if_positive", self.slot(reach), self.slot(reach), self.slot(sp.S.One))
        )
        mapped = (
            integrand.xreplace({variable: cut + direction * scale * (1 / u - 1)}) * direction * scale / u**2
        )
        return self._emit("add", near, self._loop("tail", mapped, u, sp.S.Zero, sp.S.One, self._named(near)))

    def _loop(
        self,
        operation: str,
        body: sp.Expr,
        variable: sp.Symbol,
        *ends: sp.Expr,
        height: sp.Expr | None = None,
    ) -> int:
        limits = tuple(self._emit(str(end)) if end in (sp.oo, -sp.oo) else self.slot(end) for end in ends)
        if any(variable in known for known in self.known):
            inner = bound(variable.name)
            body, height = (
                part if part is None else part.xreplace({variable: inner}) for part in (body, height)
            )
            variable = inner
        loop = Loop(len(self.owners))
        self._new(loop)
        self.open.append(loop)
        self.known.append({variable: loop.variable})
        loop.result = self.slot(body)
        loop.height = loop.result if height is None else self.slot(height)
        self.open.pop()
        self.known.pop()
        if operation == "integral" and self.owners[loop.result] is not loop:
            width = self._emit(
                "add", limits[1], self._emit("multiply", self.slot(sp.S.NegativeOne), limits[0])
            )
            return self._emit("multiply", loop.result, width)
        outside = (loop.reads | {loop.result, loop.height}) - loop.slots
        parent = self.open[max(map(self._level, (*outside, *limits)))]
        imports = tuple(sorted(slot for slot in outside if self.owners[slot] is parent))
        target = self._new(parent)
        parent.steps.append(Step(target, operation, limits, loop, imports))
        parent.reads.update(outside, limits)
        return target
