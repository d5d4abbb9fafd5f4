"""Formulas as one line of text, which a terminal can wrap, and as LaTeX."""

from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE, precedence
from sympy.printing.pretty.pretty_symbology import pretty_symbol
from sympy.printing.str import StrPrinter

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Rising:
    """Prints a sum as an economist writes it: 1 + x, never -x + 1, and a series by its powers."""

    small: sp.Symbol | None = None
    order: Any

    def _as_ordered_terms(self, expr: sp.Add, order: Any = None) -> list[sp.Expr]:
        if "none" in (order, self.order):
            return list(expr.args)
        terms = sorted(expr.as_ordered_terms(), key=_weight)
        if self.small in expr.free_symbols:
            return sorted(terms, key=lambda term: term.as_coeff_exponent(self.small)[1])
        lead = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
        return [lead, *(term for term in terms if term is not lead)]


def _weight(term: sp.Expr) -> tuple[int, bool]:
    """Low degrees first, and among them the date t."""
    factors = (factor.as_base_exp() for factor in sp.Mul.make_args(term) if not factor.is_Number)
    weights = [abs(int(power)) if base.is_Symbol and power.is_Integer else 100 for base, power in factors]
    return sum(weights), str(term) != "t"


class _Text(_Rising, StrPrinter):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return _name(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: sp.Function) -> str:
        name = {"log": "ln"}.get(call.func.__name__, call.func.__name__)
        shown = _name(name) if isinstance(call, sp.core.function.AppliedUndef) else name
        return f"{shown}({', '.join(map(self.doprint_apart, call.args))})"

    def doprint_apart(self, expr: sp.Basic) -> str:
        """For a place that has brackets of its own."""
        return type(self)().doprint(expr)

    def _print_Mul(self, expr: sp.Mul) -> str:
        return super()._print_Mul(expr).replace("*", "·")

    def _print_Pow(self, expr: sp.Pow, rational: bool = False) -> str:
        if expr.exp.is_Integer and expr.exp < 0:
            return "1/" + self.parenthesize(sp.Pow(expr.base, -expr.exp), PRECEDENCE["Mul"], strict=False)
        base = self.parenthesize(expr.base, precedence(expr), strict=False)
        base = f"({base})" if isinstance(expr.base, sp.log) else base  # ln(x)² could be ln(x²)
        if expr.exp.is_Integer:
            return base + str(expr.exp).translate(_RAISED)
        return f"{base}^{self.parenthesize(expr.exp, precedence(expr), strict=False)}"

    def _print_Integral(self, integral: sp.Integral) -> str:
        text = self.parenthesize(integral.function, PRECEDENCE["Add"], strict=False)
        for variable, *ends in integral.limits:
            span = f"[{self.stringify(ends, ', ')}]" if ends else ""
            text = f"∫{span} {text} d{self._print(variable)}"
        return f"({text})" if self._print_level > 1 else text

    def _print_hyper(self, call: sp.hyper) -> str:
        tops, bottoms = (self.stringify(parts, ", ") for parts in (call.ap, call.bq))
        return f"{len(call.ap)}F{len(call.bq)}({tops}; {bottoms}; {self._print(call.argument)})"

    def _print_polylog(self, call: sp.polylog) -> str:
        return f"{pretty_symbol(f'Li_{call.args[0]}')}({self._print(call.args[1])})"

    def _print_Root(self, root: sp.Expr) -> str:
        return f"(the {self._print(root.args[1])} at which {self._print(root.args[0])} = 0)"

    def _print_Slope(self, slope: sp.Expr) -> str:
        body, variable, point, order = map(self._print, slope.args)
        power = "" if order == "1" else order.translate(_RAISED)
        return f"(∂{power}/∂{variable}{power} [{body}] at {variable} = {point})"

    def _print_Infinity(self, _: sp.Expr) -> str:
        return "∞"

    def _print_NegativeInfinity(self, _: sp.Expr) -> str:
        return "-∞"

    def _print_Pi(self, _: sp.Expr) -> str:
        return "π"

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "e"


def _name(name: str) -> str:
    plain = name.replace("\\", "").replace("{", "").replace("}", "")
    base, _, raised = plain.partition("^")
    shown = {"lambda": "λ", "vartheta": "ϑ", "varepsilon": "ε"}.get(base) or pretty_symbol(base)
    return shown + {"": "", "*": "∗", "c": "ᶜ", "p": "ᵖ"}.get(raised, f"^{raised}")


class _Latex(_Rising, LatexPrinter):
    def _print_hyper(self, call: sp.hyper, exp: str | None = None) -> str:
        tops, bottoms = (", ".join(map(self._print, parts)) for parts in (call.ap, call.bq))
        name = f"{{}}_{len(call.ap)}F_{len(call.bq)}"
        text = rf"{name}\left({tops}; {bottoms}; {self._print(call.argument)}\right)"
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"

    def _print_log(self, call: sp.log, exp: str | None = None) -> str:
        text = super()._print_log(call)
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"

    def _print_AppliedUndef(self, call: sp.Function, exp: str | None = None) -> str:
        name = call.func.__name__
        head = rf"\mathrm{{{name}}}" if name.isalpha() and _name(name) == name and len(name) > 1 else None
        text = (
            rf"{head or self._deal_with_super_sub(name)}\left({', '.join(map(self._print, call.args))}\right)"
        )
        return text if exp is None else f"{text}^{{{exp}}}"


def as_text(expr: sp.Basic, rising_in: sp.Symbol | None = None) -> str:
    """
    >>> gamma, theta = sp.symbols("gamma theta1")
    >>> as_text(sp.log(1 + gamma) * (1 - gamma) ** theta / gamma**2)
    '(1 - γ)^θ₁·ln(1 + γ)/γ²'
    """
    printer = _Text()
    printer.small = rising_in
    return printer.doprint(expr)


def as_latex(expr: sp.Basic, rising_in: sp.Symbol | None = None) -> str:
    printer = _Latex({"ln_notation": True})
    printer.small = rising_in
    return printer.doprint(expr)
