"""Show a derivation, with a check that fails if any claim in it is false."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from fishlab._errors import InputError
from fishlab.course.notes import GREEN, Note

# Every route keeps the value of the expression, under the assumptions on its symbols.
_ROUTES: tuple[Callable[[sp.Expr], sp.Expr], ...] = (
    sp.expand,
    sp.simplify,
    lambda gap: sp.simplify(sp.expand(sp.expand_trig(sp.expand(gap)))),
    lambda gap: sp.simplify(sp.powsimp(sp.expand_power_base(sp.factor(gap)))),
)
_LONG = 150  # letters of LaTeX that fill about a line


def prove(left: Any, right: Any, claim: str = "The two sides are equal.") -> Note:
    """Show both sides, if `left - right` reduces to zero for general symbols.

    If it does not, raise AssertionError. The sides may be matrices.

    >>> x = sp.Symbol("x")
    >>> prove((x + 1) ** 2, x**2 + 2 * x + 1, "The square expands.")
    ✓ Proved. The square expands.
    (x + 1)**2 = x**2 + 2*x + 1
    """
    sides = _formula(left), _formula(right)
    if fault := _difference(*sides):
        raise AssertionError(f"Not proved: {claim}\n{fault}")
    one, other = map(_typeset, sides)
    shown = f"{one} = {other}"
    if one == other:  # SymPy worked the left side out before it came here
        shown = rf"\text{{left side}} = \text{{right side}} = {one}"
    elif len(shown) > _LONG and min(len(one), len(other)) > 30:
        shown = rf"\begin{{aligned}} & {one} \\ &\quad = {other} \end{{aligned}}"
    plain = "{}\n{} = {}".format(claim, *sides)
    return Note("✓ Proved.", f"{claim}\n\n$${shown}$$", GREEN, plain).show()


def derive(
    claim: str,
    first: Any,
    *steps: tuple[Any, ...],
    symbols: Iterable[sp.Symbol] = (),
    given: Mapping[sp.Symbol, Any] | None = None,
) -> Note:
    """Show a chain of lines, each with its reason, or raise AssertionError at the first false one.

    A step is `(line, reason)`. The lines are formulae, each equal to the one before; or equations,
    each the one before rearranged. To do something to both sides, add it: `(line, reason, sp.log)`.
    `given` defines symbols, as in `{Z: M + F}`. A line given as text, in the names of `symbols`, is
    shown just as you wrote it; SymPy would reorder it.

    >>> S, M = sp.symbols("S M", positive=True)
    >>> derive("M from S.", "S = exp(-M)", ("log(S) = -M", "Take logs.", sp.log), symbols=[S, M])
    ✓ Proved. M from S.
    S = exp(-M)
    log(S) = -M    Take logs.
    """
    if not steps or not all(isinstance(s, tuple) and len(s) in (2, 3) for s in steps):
        raise InputError("derive needs a claim, a first line, and then steps: (line, reason).")
    meanings = {symbol: _formula(value) for symbol, value in (given or {}).items()}
    names = {symbol.name: symbol for symbol in (*symbols, *meanings)}
    lines = [first, *(step[0] for step in steps)]
    values = [[side.subs(meanings) for side in _sides(line, names, True)] for line in lines]
    if len({len(sides) for sides in values}) > 1:
        raise InputError("Make every line an equation, or none of them.")
    for number, (_, reason, *action) in enumerate(steps, 1):
        before = [
            _formula(action[0](x)).subs(meanings) if action else x for x in values[number - 1]
        ]
        if fault := _broken_link(before, values[number], bool(action)):
            raise AssertionError(f"Not proved: {claim}\nLine {number + 1} ({reason}): {fault}")
    rows, plain = [], [claim]
    for number, (line, reason) in enumerate(zip(lines, ["", *(s[1] for s in steps)], strict=True)):
        sides = _sides(line, names, False)
        lead = "= " * (number > 0 and len(sides) == 1)
        shown = " = ".join(_typeset(side, as_written=isinstance(line, str)) for side in sides)
        shown = shown.replace("|", r"\vert ")  # a bar would end the table's cell
        rows.append(rf"| $\displaystyle\large {'{}' * bool(lead)}{lead}{shown}$ | {reason} |")
        text = line if isinstance(line, str) else " = ".join(map(str, sides))
        plain.append(f"{lead}{text}    {reason}".rstrip())
    table = "\n".join(["| Line | Reason |", "|:--|:--|", *rows])
    return Note("✓ Proved.", f"{claim}\n\n{table}", GREEN, "\n".join(plain)).show()


def _broken_link(before: list[Any], after: list[Any], acted: bool) -> str:
    if len(after) == 1:
        return (
            "Only an equation has two sides to act on." if acted else _difference(*before, *after)
        )
    gap, new_gap = before[0] - before[1], after[0] - after[1]
    follows = not (_difference(gap, new_gap) and _difference(gap, -new_gap))
    return "" if follows else "It does not follow from the line before."


def _difference(left: Any, right: Any) -> str:
    """Why they cannot be shown to be equal, or nothing."""
    shapes = [getattr(side, "shape", None) for side in (left, right)]
    if any(shapes) and right == 0:
        right = sp.zeros(*left.shape)
    elif shapes[0] != shapes[1]:
        return "The sides have different shapes: {} and {}.".format(
            *(s or "one number" for s in shapes)
        )
    gap = (left - right).doit()
    cells = list(sp.Matrix(gap)) if any(shapes) else [gap]
    if all(any(route(cell) == 0 for route in _ROUTES) for cell in cells):
        return ""
    return f"Left less right is {sp.simplify(gap)}"


def _formula(given: Any) -> Any:
    try:
        formula = sp.sympify(given, strict=True)
    except (sp.SympifyError, TypeError):
        formula = None
    if not isinstance(formula, sp.Expr):
        raise InputError(f"A proof needs SymPy formulae or numbers, not {given!r}.")
    return formula


def _sides(line: Any, names: Mapping[str, sp.Symbol], evaluate: bool) -> list[Any]:
    if not isinstance(line, str):
        return list(line.args) if isinstance(line, sp.Equality) else [_formula(line)]
    text = re.sub(r"(^|[(,=])\s*-", r"\1(-1)*", line)  # or -(M + F) would turn into -F - M
    try:
        sides = [sp.parse_expr(side, dict(names), evaluate=evaluate) for side in text.split("=")]
        whole = sp.Tuple(*map(_formula, sides))
    except Exception as error:  # the parser raises whatever Python would
        raise InputError(f"The line {line!r} cannot be read: {error}") from None
    if len(sides) > 2:
        raise InputError(f"The line {line!r} has more than one equals sign.")
    if strangers := whole.free_symbols - set(names.values()) | whole.atoms(AppliedUndef):
        raise InputError(f"The line {line!r} holds {min(map(str, strangers))}. Add it to symbols.")
    return sides


class _AsWritten(LatexPrinter):
    """Without the factors of 1 and -1 that SymPy leaves in a formula that it did not tidy."""

    def _print_Mul(self, product: sp.Mul) -> str:
        factors, sign = _factors(product), ""
        if factors[0].is_Number and factors[0] < 0:
            factors[0], sign = -factors[0], "- "
        below = [f.base for f in factors if f.is_Pow and f.exp == -1]
        above = [f for f in factors if f != 1 and not (f.is_Pow and f.exp == -1)] or [sp.S.One]
        if below:
            return rf"{sign}\frac{{{self._joined(above)}}}{{{self._joined(below)}}}"
        return sign + self._joined(above, bare=not sign)

    def _joined(self, factors: list[sp.Expr], bare: bool = True) -> str:
        text = ""
        for place, factor in enumerate(factors):
            part = self._print(factor)
            if (factor.is_Add or part.startswith("-")) and (len(factors) > 1 or not bare):
                part = rf"\left({part}\right)"
            text += (r" \cdot " if part[0].isdigit() else r" \, ") * bool(place) + part
        return text

    def _print_Add(self, total: sp.Add, order: Any = None) -> str:
        parts = [
            rf"\left({self._print(x)}\right)" if x.is_Add else self._print(x) for x in total.args
        ]
        return parts[0] + "".join(f" {x}" if x.startswith("-") else f" + {x}" for x in parts[1:])


def _factors(product: sp.Expr) -> list[sp.Expr]:
    return [f for part in product.args for f in _factors(part)] if product.is_Mul else [product]


def _typeset(formula: Any, as_written: bool = False) -> str:
    return str((_AsWritten if as_written else LatexPrinter)({"ln_notation": True}).doprint(formula))
