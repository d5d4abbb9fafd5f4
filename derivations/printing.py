"""Formulas as one line of text, which a terminal can wrap, and as LaTeX."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE, precedence
from sympy.printing.pretty.pretty_symbology import pretty_symbol
from sympy.printing.str import StrPrinter

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Held(sp.Expr):
    """An integral that is a number. SymPy would evaluate it to put the terms of a sum in order."""

    is_commutative = True
    is_number = False


def _held(expr: sp.Basic) -> sp.Basic:
    return expr.replace(lambda node: isinstance(node, sp.Integral | sp.Sum) and not node.free_symbols, _Held)


class _Rising:
    """Prints a sum as an economist writes it: 1 + x, never -x + 1, and a series by its powers."""

    small: tuple[sp.Symbol, ...] = ()
    order: Any
    _print: Any

    def _print__Held(self, held: _Held) -> str:
        return self._print(held.args[0])

    def _as_ordered_terms(self, expr: sp.Add, order: Any = None) -> list[sp.Expr]:
        if "none" in (order, self.order):
            return list(expr.args)
        terms = sorted(expr.as_ordered_terms(), key=_weight)
        if not expr.free_symbols.isdisjoint(self.small):
            return sorted(terms, key=lambda term: sum(term.as_coeff_exponent(own)[1] for own in self.small))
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

    _print_UnvouchedRoot = _print_Root

    def _print_Optimum(self, node: sp.Expr) -> str:
        objective, variable, low, high = map(self.doprint_apart, node.args)
        return f"(the {variable} in [{low}, {high}] that maximises {objective})"

    def _print_Let(self, node: sp.Expr) -> str:
        body, variable, value = map(self.doprint_apart, node.args)
        return f"{variable} := {value}; {body}"

    def _print_Sum(self, total: sp.Sum) -> str:
        text = self.parenthesize(total.function, PRECEDENCE["Add"], strict=False)
        for index, low, high in total.limits:
            text = f"Σ[{self._print(index)} = {self._print(low)}..{self._print(high)}] {text}"
        return f"({text})" if self._print_level > 1 else text

    def _print_Product(self, node: sp.Expr) -> str:
        factor, index, first, last = map(self.doprint_apart, node.args)
        return f"(Π[{index} = {first}..{last}] ({factor}))"

    def _print_Cases(self, cases: sp.Expr) -> str:
        rows = (
            f"{self.doprint_apart(value)} {_conditions(tests, self.doprint_apart, ' and ') or 'otherwise'}"
            for value, *tests in cases.args
        )
        return f"{{{'; '.join(rows)}}}"

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        rows = []
        for value, test in cases.args:
            when = "otherwise" if test is sp.true else f"if {self.doprint_apart(test)}"
            rows.append(f"{self.doprint_apart(value)} {when}")
        return f"{{{'; '.join(rows)}}}"

    def _print_Max(self, call: sp.Expr) -> str:
        return f"{call.func.__name__.lower()}({', '.join(map(self.doprint_apart, call.args))})"

    _print_Min = _print_Max

    def _print_uppergamma(self, call: sp.Expr) -> str:
        return f"Γ({', '.join(map(self.doprint_apart, call.args))})"

    def _print_expint(self, call: sp.Expr) -> str:
        return f"{pretty_symbol(f'E_{call.args[0]}')}({self.doprint_apart(call.args[1])})"

    def _print_Tabled(self, node: sp.Expr) -> str:
        return self._print(_as_call(node))

    def _print_Sampled(self, node: sp.Expr) -> str:
        return f"({float(node.args[0]):.4g} ± {float(node.args[1]):.2g})"

    def _print_Slope(self, slope: sp.Expr) -> str:
        body, variable, point, order = map(self._print, slope.args)
        power = "" if order == "1" else order.translate(_RAISED)
        derivative = f"∂{power}/∂{variable}{power} [{body}]"
        if slope.args[1] != slope.args[2]:
            return f"({derivative} at {variable} = {point})"
        return f"({derivative})" if self._print_level > 1 else derivative

    def _print_Infinity(self, _: sp.Expr) -> str:
        return "∞"

    def _print_NegativeInfinity(self, _: sp.Expr) -> str:
        return "-∞"

    def _print_Pi(self, _: sp.Expr) -> str:
        return "π"

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "e"


def _as_call(node: sp.Expr) -> sp.Expr:
    """A table's value, by age and, where there are several, by cohort."""
    return sp.Function(node.letter)(*node.args[1 : 2 if node.args[2] == 0 else 3])


def _conditions(tests: list[sp.Tuple], write: Callable[[sp.Expr], str], joint: str) -> str:
    """Each `excess relation 0` with its negative terms moved to the right."""
    written = []
    for excess, relation in tests:
        below = sp.Add(*(-term for term in sp.Add.make_args(excess) if term.could_extract_minus_sign()))
        written.append(f"{write(excess + below)} {relation.name} {write(below)}")
    return f"if {joint.join(written)}" if written else ""


def _name(name: str) -> str:
    name = re.sub(r"\\(bar|hat|tilde|dot)\{(\\?[A-Za-z]+)\}", r"\2\1", name)
    plain = name.replace(r"\infty", "∞").replace("\\", "").replace("{", "").replace("}", "")
    base, _, raised = plain.partition("^")
    shown = {"ell": "ℓ", "lambda": "λ", "vartheta": "ϑ", "varepsilon": "ε"}.get(base) or pretty_symbol(base)
    return shown + {"": "", "*": "∗", "c": "ᶜ", "p": "ᵖ"}.get(raised, f"^{raised}")


class _Latex(_Rising, LatexPrinter):
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        text = super()._print_Symbol(symbol, style)
        return rf"\mathrm{{{text}}}" if text.isalpha() and len(text) > 3 else text

    def _print_Root(self, root: sp.Expr) -> str:
        residual, unknown = map(self._print, root.args[:2])
        return rf"\operatorname*{{root}}_{{{unknown}}}\left[{residual}\right]"

    def _print_Optimum(self, node: sp.Expr) -> str:
        objective, variable, low, high = map(self._print, node.args)
        return rf"\operatorname*{{arg\,max}}_{{{low} \le {variable} \le {high}}}\left[{objective}\right]"

    def _print_Let(self, node: sp.Expr) -> str:
        body, variable, value = map(self._print, node.args)
        return rf"{variable} := {value};\; {body}"

    def _print_Limit(self, node: sp.Expr) -> str:
        body, variable, point = map(self._print, node.args[:3])
        side = ("", "^+", "^-")[node.args[3]]
        return rf"\lim_{{{variable} \to {point}{side}}}\left[{body}\right]"

    def _print_Product(self, node: sp.Expr) -> str:
        factor, index, first, last = map(self._print, node.args)
        return rf"\prod_{{{index}={first}}}^{{{last}}}\left[{factor}\right]"

    def _print_Slope(self, node: sp.Expr) -> str:
        body, variable, point, order = map(self._print, node.args)
        power = "" if order == "1" else f"^{{{order}}}"
        operator = rf"\frac{{\partial{power}}}{{\partial {variable}{power}}}"
        if node.args[1] == node.args[2]:
            return rf"{operator}\left[{body}\right]"
        return rf"\left.{operator}\left[{body}\right]\right|_{{{variable}={point}}}"

    def _print_Cases(self, cases: sp.Expr) -> str:
        rows = []
        for value, *tests in cases.args:
            when = _conditions(tests, self._print, ", ").replace(">=", r"\ge").replace("!=", r"\ne")
            rows.append(
                f"{self._print(value)} & " + (when.replace("if", r"\text{if}\ ", 1) or r"\text{otherwise}")
            )
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

    def _print_Tabled(self, node: sp.Expr) -> str:
        return self._print(_as_call(node))

    def _print_Sampled(self, node: sp.Expr) -> str:
        return rf"\left({float(node.args[0]):.6f} \pm {float(node.args[1]):.6f}\right)"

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


def as_text(expr: sp.Basic, rising_in: tuple[sp.Symbol, ...] = ()) -> str:
    """
    >>> gamma, theta = sp.symbols("gamma theta1")
    >>> as_text(sp.log(1 + gamma) * (1 - gamma) ** theta / gamma**2)
    '(1 - γ)^θ₁·ln(1 + γ)/γ²'
    """
    printer = _Text()
    printer.small = rising_in
    return printer.doprint(_held(expr))


def as_latex(
    expr: sp.Basic, rising_in: tuple[sp.Symbol, ...] = (), notation: Mapping[sp.Symbol, str] | None = None
) -> str:
    printer = _Latex({"ln_notation": True, "symbol_names": dict(notation or {})})
    printer.small = rising_in
    return printer.doprint(_held(expr))


def latex_of_node(node: sp.Expr) -> str:
    printer = _Latex({"ln_notation": True})
    method = next(name for kind in type(node).__mro__ if hasattr(printer, name := f"_print_{kind.__name__}"))
    return getattr(printer, method)(_held(node))
