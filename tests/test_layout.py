"""The shape of the project: imports, public names and start-up."""

import ast
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import kovacic
import pullback
import riccati

ROOT = Path(__file__).parent.parent
ERRORS = "DoesNotExistError InputError KovacicError LimitError VerificationError"
RELEASED = {
    kovacic: f"{ERRORS} Failure GaloisGroup Solution dsolve from_json hyp2f1 hyperexpand load_answers solve solve_many",
    pullback: "CurvePullback DarbouxCurve Divisor EllipticCurve Evaluation Function FunctionField KleinPullback "
    "MinimalPolynomial Place Radical contiguous_relation elliptic_curve hyp2f1 kummer_solutions plane_curve "
    "pull_back pull_back_to_curve schwarz_type",
    riccati: f"{ERRORS} DarbouxPolynomial Equation Formula RationalFunction exponential_solutions invariants "
    "is_darboux minimal_polynomials semi_invariants symmetric_power",
}


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip()


@pytest.mark.parametrize(("package", "forbidden"), [("riccati", {"pullback", "kovacic"}), ("pullback", {"kovacic"})])
def test_imports_run_one_way(package, forbidden):
    imported = set()
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
            elif isinstance(node, ast.Import):
                imported.update(alias.name.split(".")[0] for alias in node.names)
    assert "flint" in imported
    assert not imported & forbidden


@pytest.mark.parametrize("package", RELEASED, ids=lambda package: package.__name__)
def test_released_names_stay(package):
    assert set(RELEASED[package].split()) <= set(package.__all__)
    for name in package.__all__:
        assert getattr(package, name).__doc__


def test_version():
    assert kovacic.__version__ == version("kovacic")


def test_every_part_prints_without_sympy():
    code = "import kovacic, sys; kovacic.solve(('x*(1-x)', '2/3-4*x/3', '11/900')).to_json(); "
    code += "print('sympy' in sys.modules)"
    assert python(code) == "False"


def test_importing_and_using_patches_nothing():
    code = """
import copyreg, sys, flint, sympy
def state():
    return (dict(vars(sympy)), dict(vars(sympy.hyper)), dict(copyreg.dispatch_table), flint.ctx.prec, flint.ctx.cap,
            sys.get_int_max_str_digits(), sys.getrecursionlimit())
before = state()
from kovacic import *
hyp2f1("1/4", "-1/12", "2/3").evaluate("1/100", 50)
print(state() == before)
"""
    assert python(code) == "True"
