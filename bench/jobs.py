"""One job for each of the other functions, and for each input that is small but could be slow."""

from higher_order import KLEIN, VALENTINER

from kovacic import dsolve, power_series, solve
from pullback import pull_back, pull_back_to_curve
from riccati import Operator

HEUN = "(x - a) (x - b) (x - c) y'' + x y' + (n x + m) y"
LAME = "4x (x - 1) (x - m) y'' + 2 (3x^2 - 2 (1 + m) x + m) y' = (n (n + 1) x - 2) y"
SEXTIC = "18x (x^6 - x^4 - x^2 + 1) y'' + (99x^6 - 117x^4 + 81x^2 - 63) y' - 374x (x^2 + 1) y"
ICOSAHEDRAL = "x(1-x) y'' + (4/5 - 13/10 x) y' + 19/3600 y"
ELLIPTIC = "x(1-x) y'' + (2/3 - 19/15 x) y' + 13/180 y"
H4 = "θ (θ - 9/10) (θ - 1/2) (θ - 1/10) - x (θ + 1/30) (θ + 11/30) (θ + 19/30) (θ + 29/30)"
WAVES = " + ".join(f"sin({k}x)/{k}" for k in range(1, 51))
GAUGE = Operator("y' + x y")

JOBS = {
    "continuation to 100 digits": lambda: solve(SEXTIC).continued((1, 0), ("1/3 + I/7", "1/5 + 2I/3"), 100),
    "the quintic's monodromy": lambda: solve("θ^4 - 5x(5θ+1)(5θ+2)(5θ+3)(5θ+4)").monodromy(),
    "a group of order 7,200 behind a pull-back": lambda: solve(pull_back(H4, "(x^2 + 3)/5")).group.order,
    "a 4×4 system in cosh": lambda: solve("[[0,1,0,0], [1/cosh(t)^2,0,1,0], [0,0,0,1], [1,0,2,0]]").group,
    "Gessel's series": lambda: power_series([1], "(3n + 5)(n + 2) a(n + 1) = 4(6n + 5)(2n + 1) a(n)").to_json(),
    "a first integral": lambda: solve("48x(1-x)(u' + u^2) + (32 - 56x) u + 1 = 0").first_integral(),
    "a first integral over a cubic field, verified": lambda: (
        solve(pull_back(ICOSAHEDRAL, "x^2 + 2^(1/3) x")).first_integral().verify()
    ),
    "five parts on an elliptic curve": lambda: solve("s^2 y'' + s s' y' = 5/16 x y", curve="s^2 = 4x^3 - 4").to_json(),
    "divisors on a curve of degree 4": lambda: [y.divisor() for y in solve(SEXTIC).darboux(4).radicals],
    "the coordinates of an elliptic curve in x and u": lambda: solve(ELLIPTIC).darboux().coordinates,
    "u on a curve of degree 60": lambda: solve(ELLIPTIC).darboux(60).u,
    "a triangular group on a cubic": lambda: (
        solve(pull_back_to_curve("y'' = (x^2 + 3) y", "s + 2t", "s^3 = t^2 + t").pulled_back).group
    ),
    "a minimal polynomial with a parameter": lambda: solve(pull_back(ICOSAHEDRAL, "x (x - a)")).minimal_polynomial(),
    "a minimal polynomial of degree 360, verified": lambda: (
        solve("225x(x-2) y'' + (1005x - 1200) y' - 53y").minimal_polynomial().verify()
    ),
    "order 3 with two parameters": lambda: solve("(x^2 - a)^3 y''' = b y").group.liouvillian,
    "a square with five parameters": lambda: solve(Operator(HEUN).symmetric_power(2)).to_json("closed_form"),
    "G168 with a parameter": lambda: solve(pull_back(KLEIN, "a x")).riccati(),
    "G168's curve of degree 24": lambda: solve(KLEIN).darboux(24),
    "A6 with a gauge transformation": lambda: solve(Operator(VALENTINER).lclm(GAUGE) // GAUGE).riccati(),
    "the special values of Lamé's equation": lambda: solve(LAME).special_values().loci,
    "dsolve with 50 sines": lambda: dsolve(f"y'' + 2y = {WAVES}, y(0) = 0, y'(0) = 0").rhs.args,
}
