"""Expanded polynomials are read and printed by a short way, which must agree with the long one."""

import json
import pickle
import random
import re

import pytest
import sympy
from flint import fmpq
from planted import hypergeometric

import kovacic
from riccati import DarbouxPolynomial, Equation, InputError
from riccati.algebra.poly import polynomial, polynomial_formula
from riccati.formula.tree import Formula, symbol


@pytest.mark.parametrize("seed", range(40))
def test_it_is_the_sum_of_its_terms(seed):
    rng = random.Random(seed)
    coefficients = [rng.choice([0, 0, 1, -1, 11, -21, 10**30]) for _ in range(rng.randint(1, 20))]
    coefficients += [rng.choice([1, -1, 31])]
    name = rng.choice(["x", "t", "lambda"])
    short = polynomial_formula(polynomial(coefficients), name)
    written, hashed = str(short), hash(short)
    long = sum((c * symbol(name) ** k for k, c in reversed(list(enumerate(coefficients)))), Formula("number", fmpq(0)))
    assert (written, hashed, short.latex()) == (str(long), hash(long), long.latex())
    assert short == long == pickle.loads(pickle.dumps(short))
    assert str(-2 / short**3) == str(-2 / long**3)
    assert short.substitute({name: symbol("z")}) == long.substitute({name: symbol("z")})
    assert sympy.Poly(short.to_sympy(), sympy.Symbol(name)).all_coeffs() == coefficients[::-1]


@pytest.mark.parametrize(
    "inside", ["3*x^2-x+1", "-x**3 + 20*x", "1+x", "x+x", "x^2-3-4", "2-1", "x^2+x^10", "x - 1", "10*x^1+7", "x^999+1"]
)
@pytest.mark.parametrize("variable", ["x", "t"])
def test_spaces_do_not_change_what_is_read(inside, variable):
    assert Equation(f"y'' + ({inside})^2*y", variable) == Equation(f"y'' + ( {inside} )^2*y", variable)


def test_the_rules_for_names_see_inside_it():
    with pytest.raises(InputError, match="a name or a product"):
        Equation("y'' + (2*x+1) kx y")
    assert Equation("y'' + (x+1) kx y").parameters == ("k",)
    assert Equation("y'' + (x+1) az z y").parameters == ("a", "z")
    with pytest.raises(InputError, match="not homogeneous"):
        Equation("x'' + (x+1)", "t")


def test_a_long_answer_is_json_with_its_singular_factors_apart():
    solution = kovacic.solve(hypergeometric("1/5 13/2 1/3"))
    record = json.loads(solution.to_json("riccati"))
    assert record == solution.to_dict("riccati")
    constant = record["riccati"]["coefficients"][0]
    assert len(constant) > 5_000 and re.search(r"/\(\d+\*x\*\*\d+\*", constant)
    assert kovacic.from_json(record).riccati() == solution.riccati()


def test_a_factor_that_cancels_with_part_of_a_long_denominator():
    shared = "(x^100 + x + 1)"
    u = Equation(f"y'' + (1/({shared}*(x^90 + 3*x + 7)))*y'").p
    found = DarbouxPolynomial.of(Equation("y''"), [u, 1 / Equation(f"y'' + {shared}*y'").p, u**0])
    assert str(found.coefficient_formulas[1]) == "1/(x**100 + x + 1)"
    assert found.cleared().rows[-1] == u.den


def test_sympy_gets_the_roots_in_its_own_order():
    solution = kovacic.solve("(x^4+x+1)*y'' + x*y'")
    assert list(solution.basis()) == [sympy.sympify(str(y)) for y in solution.basis_formulas()]
    assert len(solution.basis()[1].atoms(sympy.CRootOf)) == 4
