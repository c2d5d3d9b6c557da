"""Writes one pickle of each kind of result, and JSON answers, using whichever version of the library is imported.

    python tests/data/write_pickles.py FILE SET...

These files were written so, and must never be written again:

    results-format-1.pickle         commit 1d021cd   first
    later-results-format-1.pickle   commit ff8d9c1   later
    results-8cd2f6e.pickle          commit 8cd2f6e   first later answers
    results-647d19d.pickle          commit 647d19d   first later answers higher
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


def answers():
    """Each as its text, which `from_json` reads."""
    shown = {
        ELLIPTIC: "riccati,klein,darboux,basis,monodromy",
        "(x^3 - x) y'' + (3x^2 - 1)/2 y' - 3/16 x y": "riccati,klein,darboux,basis",
        "y'' + (e - x^2) y": "values,closed_form",
        "y'' + exp(x) y": "closed_form",
        "[[0, 1], [2/x^2, 0]]": "basis",
        "y'' + (i + kx^2 + x2*x)*y": "closed_form",
    }
    return {f"answer to {equation}": kovacic.solve(equation).to_json(show) for equation, show in shown.items()}


def higher_results():
    from riccati import Operator

    def higher(equation, show):
        solution = kovacic.solve(equation)
        solution.to_json(show)
        return solution

    tetrahedral = "theta*(theta - 2/3)*(theta - 1/3) - x*(theta - 1/6)*(theta + 1/6)*(theta + 1/2)"
    finite = higher(tetrahedral, "riccati,darboux,factors,closed_form,series")
    reducible = higher(Operator("y'' = x y") * "y' = y", "factors,closed_form,series")
    system, roots = higher("[[0,1,0],[0,0,1],[x,0,0]]", "group"), higher("y^(5) + a y' + y", "factors,closed_form")
    solutions = {"finite": finite, "reducible": reducible, "system": system, "roots": roots}
    return {
        **{f"{name} of higher order": solution for name, solution in solutions.items()},
        **{f"answer of higher order, {name}": s.to_json("factors,closed_form") for name, s in solutions.items()},
        "answer of higher order with a curve": finite.to_json(),
        "bare of higher order": kovacic.solve("y^(4) = x y"),
        "stored of higher order": kovacic.from_json(finite.to_json()),
        "group of higher order": finite.group,
        "riccati of higher order": finite.riccati(),
        "darboux of higher order": finite.darboux(),
        "equation of higher order": finite.equation,
        "invariant of higher order": riccati.invariants(tetrahedral, 2)[0],
        "exponential solution of higher order": riccati.exponential_solutions("y^(4) = y")[0],
        "operator": Operator("x y' = y"),
        "series and factors": higher("x y'' + y' = y", "series,factors"),
        "gauge transformation": pullback.smallest_equation("x(1-x) y'' + (5/3 - 19x/6) y' - 55y/48"),
        "beyond limits": raised(kovacic.dsolve, "y^(5) = (x^3 + 1) y'' + y"),
        "sign needed": raised(kovacic.dsolve, "y'' = k y, y(0) = 1, y(oo) = 0"),
    }


if __name__ == "__main__":
    sets = {"first": results, "later": later_results, "answers": answers, "higher": higher_results}
    found = {name: result for chosen in sys.argv[2:] for name, result in sets[chosen]().items()}
    with open(sys.argv[1], "wb") as file:
        pickle.dump({name: (pickle.dumps(result), str(result)) for name, result in found.items()}, file)
