"""The work behind `eval` and `derive`, as tasks for a worker. Each returns what `--json` prints."""

from collections.abc import Callable, Mapping
from typing import Any

import mpmath
import sympy as sp

from derivations import catalogue
from derivations.calculus.nodes import Sampled
from derivations.derivation import Derivation
from derivations.errors import BadInput, Intractable
from derivations.printing import as_latex, as_text
from derivations.steps import Step
from verify.numerics.evaluation import agreement, checked_run, decimal, run_mpmath
from verify.provenance import versions
from verify.results import FORMAT

Answer = dict[str, Any]

# mpmath is some four times as slow as flint. Past these numbers of operations it checks fewer digits.
_LIGHTER = ((12_000_000, 12), (3_000_000, 20))


def evaluate_quantity(
    name: str, values: Mapping[str, str], digits: int, provisional: Callable[[Answer], None]
) -> Answer:
    derivation = catalogue.find(name)(**values)
    missing = [own for own, symbol in derivation.symbols.items() if derivation.definition.has(symbol)]
    for own in missing:
        if own in values:
            raise BadInput(
                f"{name}: {own}: {values[own]!r} is not a number. Write it like 0.25, 3/4 or 1e-3."
            )
    if missing:
        raise BadInput(f"{name} needs a value for {', '.join(missing)}. Give each as NAME=VALUE.")
    answer: Answer = {"format": FORMAT, "quantity": name, **_inputs(name, values)}
    if isinstance(derivation.definition, Sampled):
        value, error, drawn = derivation.definition.args
        return answer | {
            "value": f"{float(value):.6g}",
            "standard_error": f"{float(error):.2g}",
            "drawn": drawn.name,
        }
    try:
        run = checked_run(derivation, {}, digits)
    except Intractable as error:
        return answer | {"reason": str(error)}
    (estimate,) = run.estimates
    answer |= {"value": decimal(estimate, digits, strip_zeros=False), "digits": digits}
    if not estimate.digits:
        answer["zero_within"] = mpmath.nstr(2 * estimate.error, 2)
    provisional(answer)
    lighter = min(digits, next((fewer for work, fewer in _LIGHTER if run.work > work), digits))
    lost = max(0, run.precision.digits - min(estimate.digits, run.precision.digits)) if estimate.digits else 0
    # Floats carry no error bound, so they may lose digits that the balls did not.
    for spare in (2, lighter):
        (other,) = run_mpmath(run, max(lighter + spare + lost, 16))
        reached = min(digits, agreement(estimate, other, None if estimate.digits else 1))
        if reached >= lighter - 2:
            break
    else:
        del answer["value"], answer["digits"]
        return answer | {
            "reason": f"flint gives {decimal(estimate, digits)}, but mpmath {mpmath.nstr(other, lighter)}"
        }
    return answer | {"mpmath_digits": reached}


def derive_quantity(
    name: str,
    values: Mapping[str, str],
    series: str | None,
    order: int,
    provisional: Callable[[Answer], None],
) -> Answer:
    quantity, values = catalogue.find(name), dict(values)
    small = [] if series is None else list(dict.fromkeys(own.strip() for own in series.split(",")))
    for own in small:
        if quantity.parameter(own).is_word or not values.setdefault(own, own).isidentifier():
            raise BadInput(f"{name}: {own} has a value, so there is nothing to expand in. Leave it out.")
    derivation = quantity(**values)
    label = derivation.defining_steps[-1].left
    answer: Answer = {
        "format": FORMAT,
        "quantity": name,
        "summary": quantity.summary,
        **_inputs(name, values),
        "label": _formula(label, derivation),
        "definition": _formula(derivation.definition, derivation),
        "steps": [_step(step, "definition") for step in derivation.defining_steps],
    }
    provisional(answer)
    answer["steps"] += [_step(step, "working") for step in derivation.working_steps]
    closed = derivation.closed_form
    answer["closed_form"] = None if closed is None else _formula(closed, derivation)
    answer["singular"] = [_formula(factor, derivation) for factor in derivation.singular]
    if series is not None:
        provisional(answer)
        answer["series"] = _series(derivation, small, order)
    return answer


def _series(derivation: Derivation, parameters: list[str], order: int) -> Answer:
    *steps, whole = derivation.series_steps(parameters, order)
    small = whole.small
    return {
        "variable": _formula(small[0] if len(small) == 1 else sp.Tuple(*small), derivation),
        "order": order,
        "steps": [_step(step, "series") for step in steps],
        "coefficients": [_formula(term, derivation) for term in derivation.series_terms(parameters, order)],
        "text": as_text(whole.right, small),
        "latex": as_latex(whole.right, small, whole.notation),
    }


def _inputs(name: str, given: Mapping[str, str]) -> Answer:
    quantity = catalogue.find(name)
    values = quantity.resolve(given)
    shown = (own for own in values if own in given or own not in quantity.unused(values))
    parameters = {own: str(values[own]) for own in shown if not isinstance(values[own], sp.Symbol | None)}
    data, idle = quantity.data(values), quantity.without_effect(given)
    return (
        {"versions": versions(), "parameters": parameters}
        | ({"data": data.notes} if data else {})
        | ({"without_effect": idle} if idle else {})
    )


def _formula(expr: sp.Expr, derivation: Derivation) -> Answer:
    return {"text": as_text(expr), "latex": as_latex(expr, (), derivation._notation)}


def _step(step: Step, stage: str) -> Answer:
    return {"stage": stage, "title": step.title, "text": str(step), "latex": step.latex()}
