"""Texts that invite a misreading: each has one right reading, or is refused."""

import pytest

import kovacic
from riccati import Equation, InputError, LimitError

SAME = r"""
y'' + a_{0} y = 0                                                  | y'' + a_0*y
\ddot x_1 + \omega^2_0 x_1 = 0                                     | y''(t) + omega_0^2*y(t)
y''_1 + 4 y_1 = 0                                                  | y'' + 4*y
(r-r_+)(r-r_-)\frac{d^2R}{dr^2} + R = 0                            | (r-r_plus)*(r-r_minus)*y''(r) + y(r)
y'' + (r-r_+)(x-r_-) y                                             | y'' + (r-r_plus)*(x-r_minus)*y
y'' + a_1y' + a_0xy = 0                                            | y'' + a_1*y' + a_0*x*y
y'' + \epsilon x y + \varepsilon y + \tilde\epsilon y'             | y'' + (epsilon*x + varepsilon)*y + epsilon_tilde*y'
{\displaystyle (1-x^{2})P_{n}''(x)-2xP_{n}'(x)+n(n+1)P_{n}(x)=0.}  | (1-x^2)*y'' - 2*x*y' + n*(n+1)*y
\begin{align} y'' &+ x y' \\[2mm] &+ 3y = 0\,. \end{align}         | y'' + x*y' + 3*y
y'' + \frac{d(xy)}{dx} = 0                                         | y'' + x*y' + y
x^2d^2y/dx^2 + xdy/dx + y = 0                                      | x^2*y'' + x*y' + y
\frac{d^2y}{dx^2}(x) + 3y(x) = 0                                   | y'' + 3*y
\frac{d^{2}}{d x^{2}} y{\left(x \right)} + x y{\left(x \right)}    | y'' + x*y
\left(\frac{\partial^{2}}{(\partial x)^{2}}y(x)\right) x + y(x)    | x*y'' + y
\frac{1}{r^2}\frac{d}{dr}r^2\frac{d}{dr}R + k^2R = 0               | y''(r) + 2/r*y'(r) + k^2*y(r)
\left(\frac{d}{dx} + x\right)\left({d \over dx} - x\right) y = 0   | y'' - (x^2 + 1)*y
\left(x\partial_x\right)^2 \psi = E\psi                            | x^2*y'' + x*y' - E*y
y'' + \frac{d}{x} y' + \frac{ax+b}{cx+d} y = 0                     | y'' + d/x*y' + (a*x+b)/(c*x+d)*y
u_{xx} + x u_x + u = 0                                             | y'' + x*y' + y
D^2y + xDy + y = 0                                                 | y'' + x*y' + y
L = x^2Dx^2 + xDx + x^2                                            | x*y'' + y' + x*y
D[0, 0](y)(x) + x*y(x) == 0                                        | y'' + x*y
D''(t) + t D(t) = 0                                                | y''(t) + t*y(t)
L\ddot I + I/C = 0                                                 | L*y''(t) + y(t)/C
mu'' + cu' + ku = 0                                                | m*y'' + c*y' + k*y
y'' + sqrt2 x y = 0                                                | y'' + sqrt(2)*x*y
(2.3)   y'' = x y                                                  | y'' - x*y
y'' - \\ - x y = 0 \;\;\;(A.4)                                     | y'' - x*y
mẍ + cẋ + kx = 0                                                   | m*y''(t) + c*y'(t) + k*y(t)
y''[x] + 1.5` xmax y[x] + 2.*^-1 y'[x] == 0                        | y'' + 3/2*xmax*y + y'/5
(y^\[Prime]\[Prime])[x] + Subscript[a, 1] y[x] == 0                | y'' + a_1*y
Solve: y'' + xy = 0   (2.1)                                        | y'' + x*y
y'' + 2 sech^2(x) y = 0                                            | y'' + 2*sech(x)^2*y
y'' + tanx y' + cos²x y = 0                                        | y'' + tan(x)*y' + cos(x)^2*y
y'' + \lambda cos(2x) y = 0                                        | y'' + lambda*cos(2*x)*y
y'' + ye^x = 0                                                     | y'' + exp(x)*y
y'' = (x^2 + log(2^71)/log(2))*y                                   | y'' = (x^2 + 71)*y
"""
REFUSED = r"""
y'' + y(x-1) = 0                              | applied to something other
y''(x) + y(1-x) = 0                           | applied to something other
y''[x] + V[2 x] y[x] == 0                     | not a known function
y'' + f(x+1) y = 0                            | may be a function
\ddot x + \omega^2(t) x = 0                   | not a known function
y'' = 2\operatorname{sn}^2 x\, y              | arguments in brackets
y'' + \cos 2(x+1)\, y = 0                     | needs brackets
y'' + \sin\alpha\, k^2 y = 0                  | needs brackets
y'' = x y \quad a                             | factor or a remark
y'' + a_12\, y = 0                            | factor or an index
y'' + sh x y = 0                              | may be a function
-\hbar^2/2m \psi'' = E\psi                    | above or below
y'' + e^2x y = 0                              | part of the exponent
y'' + 2\frac{1}{2} y = 0                      | mixed number
\frac{d}{dx}(1-x^2)\frac{dy}{dx} + 2y = 0     | may or may not act
\frac{d^2y}{dx^2} + \frac{dy}{x\,dx} = y      | no derivative
\ddot y + y' + y = 0                          | two variables
u_t = u_{xx}                                  | may be a derivative
y'' + a^{(1)} y = 0                           | label
y'' + (a)_n y = 0                             | subscript
x2y'' + xy' + y = 0                           | may be a power
(xy)''(x) + y = 0                             | factor or an argument
y'' + log(x, 2) y = 0                         | argument
y'' + inf y = 0                               | infinity
Find the solution of y'' + xy = 0             | no formula
desolve(diff(y,x,2) == y, y, ics=[0, 1, 0])   | dsolve takes
dsolve(diff(y(x),x$2) = y(x), y(x), series)   | not understood
"""


def rows(table):
    return [[cell.strip() for cell in line.split(" | ")] for line in table.strip().splitlines()]


@pytest.mark.parametrize(("pasted", "plain"), rows(SAME))
def test_it_is_read_as(pasted, plain):
    found, meant = kovacic.solve(pasted).equation, kovacic.solve(plain).equation
    assert (found, found.variable) == (meant, meant.variable)


@pytest.mark.parametrize(("text", "cause"), rows(REFUSED))
def test_it_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        kovacic.solve(text)


def test_an_error_in_latex_points_into_the_text():
    with pytest.raises(InputError) as caught:
        Equation(r"\frac{d^2y}{dx^2} + \left(x + 1 y = 0")
    _, line, caret = str(caught.value).split("\n")
    assert line[caret.index("^") :].startswith("(x + 1")


def test_a_product_of_too_many_factors():
    with pytest.raises(LimitError, match="factors"):
        Equation("y'' = " + "(x)" * 20_000 + "y")
