"""Writes one pickle of each kind of result, with its text, using whichever version of the library is imported.

    python tests/data/write_pickles.py FILE [later]

results-format-1.pickle was written by this script with commit 1d021cd, and later-results-format-1.pickle, with the
kinds of result that came after it, with commit ff8d9c1. They must never be written again.
"""

import pickle
import sys

import sympy

import kovacic
import pullback
import riccati

ELLIPTIC, NUMBERS = "x*(1-x)*y'' + (3/5 - 19/15*x)*y' + y/100", ("3/10", "-1/30", "3/5")


def solved(equation):
    """A solution with every part that it has computed."""
    solution = kovacic.solve(equation)
    solution.to_json()
    if solution.group.liouvillian:
        solution.riccati_polynomials()
    if solution.group.algebraic and solution.group.projective != "A5":
        solution.radicals()
        solution.minimal_polynomial()
    return solution


def raised(call, *arguments):
    try:
        call(*arguments)
    except kovacic.KovacicError as error:
        return error


def results():
    x, w, y = sympy.Symbol("x", real=True), sympy.Symbol("w", positive=True), sympy.Function("y")
    solution = solved(ELLIPTIC)
    curve, pulled = solution.darboux(), pullback.pull_back_to_curve(ELLIPTIC, solution.darboux())
    assert pulled.exponents and pulled.solutions
    assert solution.equation.singular_points[0].exponents
    invariant = riccati.semi_invariants("48x(1-x) y'' + (32 - 56x) y' + y", 4)[1]
    return {
        "icosahedral": solution,
        "tetrahedral": solved("x(1-x) y'' + (1/2 - 7x/6) y' + y/48 = 0"),
        "octahedral of genus 2 or more": solved(pullback.pull_back("x(1-x) y'' + (3/4 - 3x/2) y' + 7y/144", "x^2 + 2")),
        "dihedral": solved("(27x^2 + 4) y'' + 27x y' = 3y"),
        "cyclic": solved("3x y'' + y'"),
        "algebraic constants": solved("(x^3 - x - 1) y'' + sqrt(2) y'"),
        "symbols": solved(y(x).diff(x, 2) + w * y(x)),
        "unsolvable": solved("y'' + (e - x^2) y"),
        "bare": kovacic.solve(ELLIPTIC),
        "stored": kovacic.from_json(solution.to_json()),
        "group": solution.group,
        "failure": next(kovacic.solve_many(["y'' + y^2"])),
        "equation": solution.equation,
        "singular point": solution.equation.singular_points[0],
        "rational function": solution.equation.p,
        "formula": solution.basis_formulas()[1],
        "riccati": solution.riccati(),
        "exponential solution": riccati.exponential_solutions("y'' + y")[0],
        "semi-invariant": invariant,
        "klein": solution.klein(),
        "darboux": curve,
        "function field": curve.function_field,
        "function": curve.x,
        "place": curve.model.place(0, 0),
        "divisor": curve.x.divisor(),
        "radical": curve.radicals[0],
        "elliptic curve": curve.elliptic_curve,
        "point": curve.elliptic_curve(0, 0),
        "curve pull-back": pulled,
        "minimal polynomial": kovacic.solve("(27x^2 + 4) y'' + 27x y' = 3y").minimal_polynomial(),
        "evaluation": kovacic.hyp2f1(*NUMBERS),
        "schwarz type": pullback.schwarz_type(*NUMBERS),
        "contiguous relation": pullback.contiguous_relation(("13/10", "29/30", "3/5"), NUMBERS),
        "kummer solution": pullback.kummer_solutions(*NUMBERS)[5],
        "input error": raised(kovacic.solve, "y'' + y^2"),
        "unsupported": raised(kovacic.dsolve, y(x).diff(x, 3)),
        "not liouvillian": raised(kovacic.dsolve, y(x).diff(x, 2) - x * y(x)),
    }


def later_results():
    family, bessel = kovacic.solve("y'' + (e - x^2) y"), kovacic.solve("y'' + exp(x) y")
    bessel.to_json("closed_form")
    return {
        "classical pull-back": kovacic.solve("y'' + x^3 y").classical_pullback(),
        "algebraic form": bessel.algebraic_form,
        "solution with an algebraic form": bessel,
        "system": solved("[[0, 1], [2/x^2, 0]]"),
        "special values": family.special_values(),
        "locus": family.special_values().loci[0],
        "exact monodromy": kovacic.solve(ELLIPTIC).monodromy(),
        "monodromy in balls": kovacic.solve("x y'' + y' + x y").monodromy(),
        "finite family": solved(pullback.pull_back("48x(1-x) y'' + (32 - 56x) y' + y", "x^2 + a")),
    }


if __name__ == "__main__":
    with open(sys.argv[1], "wb") as file:
        found = later_results() if sys.argv[2:] else results()
        pickle.dump({name: (pickle.dumps(result), str(result)) for name, result in found.items()}, file)
