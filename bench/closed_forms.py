"""Equations with closed forms in special functions, and the times of SymPy's dsolve and Maxima's odelin on them."""

import re
import shutil
import sys

from peers import output

import pullback
import riccati

BESSEL = "x^2 y'' + x y' + (x^2 - 4/25) y"
FAMILY = {
    "Airy": "y'' = x y",
    "Bessel, order n": "x^2 y'' + x y' + (x^2 - n^2) y",
    "Kummer": "x y'' + (b - x) y' - a y",
    "Legendre": "(1 - x^2) y'' - 2x y' + n(n + 1) y",
    "Airy, f of degree 3": pullback.pull_back("y'' = x y", "(x^3 + 2)/(x - 1)"),
    "Bessel, f of degree 4": pullback.pull_back(BESSEL, "(x^2 + 1)^2/(x - 2)"),
    "Airy, with a gauge": "(x - 1) y'' - y' - (x^2 - x + 1) y",
    "Franel numbers": "x(x + 1)(8x - 1) y'' + (24x^2 + 14x - 1) y' + (8x + 2) y",
    "Apéry numbers": "x(x^2 + 11x - 1) y'' + (3x^2 + 22x - 1) y' + (x + 3) y",
    "Heun (none)": "x(x - 1)(x - 3) y'' + (x^2 + 1) y' + (x + 1/5) y",
}
SYMPY = """
import sys, time, riccati, sympy
equation = riccati.Equation(sys.argv[1]).to_sympy()
start = time.perf_counter()
try:
    found = sympy.dsolve(equation)
except NotImplementedError:
    found = None
print("SECONDS", time.perf_counter() - start)
print("ANSWER", "false" if found is None or found.has(sympy.Order) else found)
"""


def cell(printed: str | None) -> str:
    if printed is None:
        return "time-out"
    seconds, answer = (re.search(rf"^{word} (.+?) *$", printed, re.MULTILINE) for word in ("SECONDS", "ANSWER"))
    if not seconds or not answer or answer[1] == "found":  # Maxima goes on after an error, with the name unset
        return "error"
    return f"{float(seconds[1]) * 1000:,.0f}" + (" none" if answer[1] in ("false", "{}") else "")


def odelin(text: str, timeout: float) -> str | None:
    a2, a1, a0 = (str(c).replace("**", "^") for c in riccati.Equation(text).coefficients)
    script = (
        "display2d:false$ linel:1000000$ load(odelin)$ start:elapsed_real_time()$"
        f"found:odelin(({a2})*'diff(y,x,2)+({a1})*'diff(y,x)+({a0})*y,y,x)$"
        'print("SECONDS",elapsed_real_time()-start)$ print("ANSWER",found)$'
    )
    return output(["maxima", "--very-quiet", f"--batch-string={script}"], timeout)


def peer_cells(timeout: float) -> dict[str, list[str]]:
    """Each time is taken inside the system's own process, after its start-up."""
    return {
        name: [
            cell(output([sys.executable, "-c", SYMPY, str(equation)], timeout)),
            cell(odelin(str(equation), timeout)) if shutil.which("maxima") else "not run",
        ]
        for name, equation in FAMILY.items()
    }
