import pytest
import sympy as sp

from fishlab import InputError
from fishlab.course import derive, prove

a, b, c = SYMBOLS = sp.symbols("a b c", positive=True)


def test_a_proof_fails_unless_it_holds_for_all_values():
    x, y = sp.symbols("x y", real=True)
    assert "Proved" in repr(prove(sp.sin(x + y), sp.sin(x) * sp.cos(y) + sp.cos(x) * sp.sin(y)))
    for left, right in [
        (sp.sqrt(x**2), x),
        (x + y, x * y),
        (x + sp.Rational(1, 10**30), x),
        (sp.nan, x),
    ]:
        with pytest.raises(AssertionError, match="Not proved"):
            prove(left, right)
    with pytest.raises(InputError):
        prove("x", x)


def test_a_proof_shows_both_sides():
    note = prove((a + b) ** 2, a**2 + 2 * a * b + b**2, "It expands.")
    assert r"$$\left(a + b\right)^{2} = a^{2} + 2 a b + b^{2}$$" in note.message
    assert repr(note).endswith("It expands.\n(a + b)**2 = a**2 + 2*a*b + b**2")
    assert r"\text{right side} = 2 a$$" in prove((a**2).diff(a), 2 * a).message


def test_matrices():
    square = sp.Matrix([[a, b], [0, c]])
    assert "matrix" in prove(square * square.inv(), sp.eye(2)).message
    assert "Proved" in repr(prove(square - square, 0))
    for other in (square.T, square[:, 0], a):
        with pytest.raises(AssertionError, match="Not proved"):
            prove(square, other)


def test_a_chain_names_its_first_false_line():
    steps = [
        ((a + b) * (a + b), "Write it out."),
        (a**2 + b**2, "Multiply."),
        (b**2 + a**2, "Swap."),
    ]
    with pytest.raises(AssertionError, match=r"Line 3 \(Multiply.\)"):
        derive("Squares add.", (a + b) ** 2, *steps)
    assert "| Write it out. |" in derive("So far.", (a + b) ** 2, steps[0]).message


def test_equations_follow_by_what_is_done_to_both_sides():
    steps = [("log(a) = -b * c", "Logs.", sp.log), ("b = -log(a) / c", "Divide.", lambda x: -x / c)]
    assert "Proved" in repr(derive("Solved.", "a = exp(-b * c)", *steps, symbols=SYMBOLS))
    assert "Proved" in repr(derive("Moved.", sp.Eq(a + b, c), (sp.Eq(a, c - b), "Take b.")))
    for line in [("log(a) = b * c", "Logs.", sp.log), ("log(a) = -b * c", "Logs."), ("a = a", "?")]:
        with pytest.raises(AssertionError, match="does not follow"):
            derive("Solved.", "a = exp(-b * c)", line, symbols=SYMBOLS)


def test_a_definition_must_be_given():
    step = ("exp(-c)", "Name the sum.")
    assert "Proved" in repr(derive("Sum.", "exp(-a - b)", step, symbols=[a, b], given={c: a + b}))
    with pytest.raises(AssertionError):
        derive("Sum.", "exp(-a - b)", step, symbols=SYMBOLS)


@pytest.mark.parametrize(
    ("line", "latex"),
    [
        ("c + a - b", "c + a - b"),
        ("-(b + a) * c", r"- \left(b + a\right) \, c"),
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("a - (-b)", r"a - \left(-1\right) \, b"),
        ("a / (b * c)", r"\frac{a}{b \, c}"),
        ("1 / a", r"\frac{1}{a}"),
        ("2 * 3 * a / a", r"\frac{2 \cdot 3 \, a}{a}"),
        ("-a**2", "- a^{2}"),
        ("(-a)**2", r"\left(- a\right)^{2}"),
        ("(a * b)**-c", r"\left(a \, b\right)^{- c}"),
        ("1 - exp(-a * (b - c))", r"1 - e^{- a \, \left(b - c\right)}"),
    ],
)
def test_a_line_is_shown_as_it_was_written(line, latex):
    assert f" {latex}$ |" in derive("Same.", line, (line, "Again."), symbols=SYMBOLS).message


@pytest.mark.parametrize("line", ["a +", "d", "f(a)", "a = b = c", "a = b", [a]])
def test_a_line_that_cannot_be_used_is_refused(line):
    with pytest.raises(InputError):
        derive("No.", "a", (line, "Why."), symbols=SYMBOLS)
