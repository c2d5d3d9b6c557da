"""LaTeX, the operator θ, Mathematica's escapes and whole calls."""

import random

import pytest

import kovacic
from riccati import Equation

GAUSS = Equation("48x(1-x) y'' + (32 - 56x) y' + y")
SAME = [
    (
        r"\[ x(1-x)\,\frac{d^2 y}{d x^2} + \left(\frac{2}{3} - \frac76 x\right)\frac{dy}{dx} + \frac{y}{48} &= 0, \]",
        GAUSS,
    ),
    (r"$48x(1-x)y^{\prime\prime} + \Bigl(32 - 56x\Bigr) y^\prime + y = 0$", GAUSS),
    (r"\theta\left(\theta - \tfrac13\right) - x(\theta + \tfrac14)(\theta - \tfrac1{12})", GAUSS),
    ("DSolve[48 x (1 - x) y''[x] + (32 - 56 x) y'[x] + y[x] == 0, y[x], x]", GAUSS),
    ("dsolve(48*x*(1-x)*diff(y(x),x$2) + (32-56*x)*diff(y(x),x) + y(x) = 0, y(x));", GAUSS),
    ("ode2('diff(y,s,2) = s*x*y, y, s);", "y''(s) = s*x*y(s)"),
    (r"\[Psi]''[x] == \[CapitalOmega] x \[Psi][x]", "y'' = Omega*x*y"),
    (r"\ddot q(t) + \omega_0^2 q(t) = 0", "y''(t) + omega_0^2*y(t)"),
    (r"y'' + kx\,y' + a_{12}\frac{1}{2x} y = 0", "y'' + k*x*y' + a_12/(2*x)*y"),
    (r"y'' = x/\frac{a}{b} y + \sqrt[3]{2}\, y' + 1\,000 y", "y'' = x*b/a*y + 2^(1/3)*y' + 1000*y"),
    (
        r"\frac{\partial}{\partial r}\left(r^2 \frac{\partial R}{\partial r}\right) = \ell(\ell+1) R",
        "r^2*y''(r) + 2*r*y'(r) = ell*(ell+1)*y(r)",
    ),
    ("y^{(2)} + x^{(2)} y^{(1)} = y", "y'' + x^2*y' = y"),
    (r"x^23 y'' + \gamma(x + 1) y", "3*x^2*y'' + gamma*(x+1)*y"),
]


@pytest.mark.parametrize(("pasted", "plain"), SAME)
def test_it_is_read_as(pasted, plain):
    assert Equation(pasted) == Equation(plain)


def test_functions_without_brackets():
    found = kovacic.solve(r"y'' + \tan x\, y' + \cos^2 x\, y + 0 \sin 2x \cdot y e^{x} = 0")
    assert found.basis() == kovacic.solve("y'' + tan(x) y' + cos(x)^2 y").basis()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"y'' + \frac{1}{x y = 0", "never closed"),
        (r"y'' + \int y\,dx", r"\\int"),
        (r"y'' + \sin^{-1} x\, y", "inverse"),
        (r"y'' + \[Wolf] y", "escape"),
        ("DSolve[{y''[x] == y[x], y[0] == 1}, y[x], x]", "dsolve takes"),
        (r"\frac{d^2y}{dx^3} = y", "orders"),
        (r"y'' = " + r"\frac{" * 200, "nesting"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(kovacic.KovacicError, match=cause):
        Equation(text)


def test_damaged_text_gets_an_answer_or_a_clear_error():
    rng, refused = random.Random(0), 0
    pieces = [
        r"\frac",
        "{",
        "}",
        "^",
        "_",
        r"\sin",
        r"\left(",
        "]",
        ",",
        "=",
        r"\dot",
        r"\\",
        "theta",
        "[",
        "e^x",
        "wp(",
    ]
    for _ in range(1500):
        text = rng.choice(SAME)[0]
        at = rng.randrange(len(text))
        try:
            kovacic.solve(text[:at] + rng.choice(["", rng.choice(pieces)]) + text[at + rng.randrange(4) :])
        except kovacic.KovacicError:
            refused += 1
    assert 500 < refused < 1500
