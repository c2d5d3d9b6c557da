"""Names that would pass for parameters, and the rules of other systems: each text has one right reading, or none."""

import pytest
import sympy

import kovacic
from kovacic.dsolver.typed_problems import typed_problem
from riccati import Equation, InputError

SAME = r"""
\mathcal{L} = \theta^2 - 12 z(6\theta+1)                 | theta^2 - 12*z*(6*theta + 1)
L2 = x*Dx^2 + Dx - 1                                     | x*y'' + y' - y
H = -\frac{d^2}{dx^2} + x^2                              | -y'' + x^2*y
expr = y(x).diff(x,2) + y(x)                             | y'' + y
F = m y''                                                | F - m*y''
z^2*D^2 + z*D + z                                        | z^2*y'' + z*y' + z*y
12. y'' - 4y' = 0                                        | y'' - 4*y'
a) y'' = y                                               | y'' - y
2. y'' + 3. y = 0                                        | 2*y'' + 3*y
y'' + y = e^{ix}                                         | y'' + y - exp(I*x)
i\hbar y' = y                                            | I*hbar*y' - y
y'' + i(i+1) y = 0                                       | y'' + Symbol('i')*(Symbol('i') + 1)*y
EI \frac{d^4 y}{dx^4} = q                                | E*Symbol('I')*y^(4) - q
y' = \cos(\varpi) y                                      | y' - cos(varpi)*y
y' = e^x + e                                             | y' - exp(x) - exp(1)
y' = \mathrm{e}^2 y                                      | y' - exp(2)*y
y'' + (e - x^2) y = 0                                    | y'' + (Symbol('e') - x^2)*y
y'[x] == E i y[x] + Sin[30 Degree]                       | y' - exp(1)*Symbol('i')*y - 1/2
m y'' = mg - ky                                          | m*y'' - m*g + k*y
y'' + (a + ab + b) y = 0                                 | y'' + (a + a*b + b)*y
(x-x1)(x-x2) y'' + y = 0                                 | (x - Symbol('x1'))*(x - Symbol('x2'))*y'' + y
diff(y(x),x,x) + kx*y(x) = 0                             | y'' + Symbol('kx')*y
y''_{xx} + a y'_x + b y = 0                              | y'' + a*y' + b*y
desolve(diff(y,x) == e*y + i, y)                         | y' - exp(1)*y - I
desolve(diff(y,x,3) == y, y, ics=[0, 2, 1, 3])           | y^(3) - y = 0, y(0) = 2, y'(0) = 1, y''(0) = 3
desolve(diff(y,x,2) == y, y, ics=[0, 2, 1, 3])           | y'' - y = 0, y(0) = 2, y(1) = 3
dsolve(diff(y(x),x) = log[2](x) + arccot(x), y(x))       | y' - log(x)/log(2) - pi/2 + atan(x)
diff(y,x,2) == jacobiSN(x,1/2)*y                         | y'' - jacobi_sn(x, 1/2)*y
dsolve('D2y = x*y')                                      | y''(t) - x*y(t)
dsolve(diff(y,t) == 2i*y + 1j)                           | y'(t) - 2*I*y(t) - I
ode2('diff(y,x) = I*y + %i, y, x)                        | y' - Symbol('I')*y - sqrt(-1)
y(x).diff(x, 2) + x*y(x).diff()                          | y'' + x*y'
y' = y, y(1) = e                                         | y' - y = 0, y(1) = exp(1)
"""
REFUSED = r"""
L[y] = y'' + x y                      | name the operator
(12) y'' + y = 0                      | equation's number
Example 3. y'' = y                    | no formula
y' = e^{j\omega t}                    | imaginary unit
diff(y(x),x) + i*y(x)                 | imaginary unit
y'' + (3/16x^2)y = 0                  | above or below
y' = x^1/2                            | part of the exponent
(1 − x2)y′′ + 6y = 0                  | may be a power
(x − 1)2 y′′ + y = 0                  | operator is missing
y' + y = 3e2x                         | power of e
m*x'' + kx = 0                        | name or a product
y'' + ka^2 y = 0                      | name or a product
dsolve('D2y = x^2^3*y', 'x')          | power of a power
y' = floor(x)                         | cannot stand
y'[x] == Gamma[x]                     | cannot stand
y' = log_2 x                          | may be a function
desolve(diff(y,x) == y, y, [0, 2, 1]) | ics must be
"""


def rows(table):
    return [[cell.strip() for cell in line.split(" | ")] for line in table.strip().splitlines()]


@pytest.mark.parametrize(("pasted", "plain"), [*rows(SAME), ("2\ty'' = y", "y'' - y")])
def test_it_is_read_as(pasted, plain):
    found, meant = (typed_problem(text, None) for text in (pasted, plain))
    assert (found.unknowns, found.ics) == (meant.unknowns, meant.ics)
    assert sympy.expand(found.equations[0] - meant.equations[0]) == 0


@pytest.mark.parametrize(("text", "cause"), rows(REFUSED))
def test_it_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        typed_problem(text, None)


def test_known_functions_are_those_functions():
    (found,) = typed_problem("y' = arcsinh(x) + acos(x) + heaviside(x - 1) + bessel_J(0, x)", None).equations
    assert {f.func for f in found.atoms(sympy.Function)} >= {sympy.asinh, sympy.acos, sympy.Heaviside, sympy.besselj}


@pytest.mark.parametrize("name", ["i", "e", "E", "kx", "x2", "L_cal"])
def test_a_symbol_stays_a_parameter_in_a_stored_answer(name):
    x, c = sympy.symbols(["x", name])
    record = kovacic.solve((1, 0, c * x**2)).to_dict("closed_form")
    record["coefficients"] = [text.replace("Symbol('i')", "i") for text in record["coefficients"]]  # as it was stored
    stored = kovacic.from_json(record)
    assert stored.equation.parameters == (name,) and stored.verify()


def test_a_parameter_named_i_reads_back():
    equation = Equation((1, 0, sympy.Symbol("i")))
    assert Equation(str(equation)).parameters == ("i",)


@pytest.mark.parametrize("at", ["-oo", -sympy.oo, "-Infinity", float("inf")])
def test_infinity_has_no_sign(at):
    airy = kovacic.solve("y'' = x y")
    assert airy.series(at, 2) == airy.series("oo", 2)
    with pytest.raises(InputError, match="infinity"):
        airy.series("2*oo", 2)
