"""The shape of the project: imports, public names and start-up."""

import ast
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from importlib.metadata import version
from pathlib import Path

import pytest

import kovacic
import pullback
import riccati
from riccati.homes import HOMES, named

ROOT = Path(__file__).parent.parent
FOLDERS = {
    "riccati": "errors foreign limits numbers homes pickles formula algebra reading operators integration "
    "algebraic_forms gauge symmetric_powers cases orbits factors third_order any_order bridges",
    "pullback": "function_field models transformations klein on_curves darboux hypergeometric closed_forms third_order "
    "pictures bridges",
    "kovacic": "monodromy galois values verification solvers solution one_series storage workers dsolver "
    "bridges batches cli __main__",
}
LAYERS = [f"{package}.{name}" for package, names in FOLDERS.items() for name in names.split()]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for package in FOLDERS
    for path in (ROOT / package).rglob("*.py")
    if path.name != "__init__.py"
}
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


def imports(path):
    """Each module of the project that a file imports, and whether that is for annotations alone."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    guards = (node for node in ast.walk(tree) if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")
    annotating = {inner for guard in guards for inner in guard.body}
    for node in ast.walk(tree):
        for alias in node.names if isinstance(node, (ast.Import, ast.ImportFrom)) else ():
            whole = f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
            name = whole if whole in MODULES else whole.rpartition(".")[0]
            if name in MODULES:
                yield name, node in annotating


def layer(module):
    return next(k for k, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def test_imports_run_down_the_layers():
    assert {".".join(name.split(".")[:2]) for name in MODULES} == set(LAYERS)
    edges = [(name, other) for name, path in MODULES.items() for other, _ in imports(path)]
    assert len(edges) > 500
    assert [(name, other) for name, other in edges if layer(other) > layer(name)] == []


def test_no_circle_of_imports():
    """Only the function field's classes name each other, and only in annotations."""
    graph = {
        name: {other for other, annotating in imports(path) if not (annotating and "function_field" in name)}
        for name, path in MODULES.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_only_conversions_and_methods_on_request_reach_upward():
    sources = "".join(path.read_text(encoding="utf-8") for path in MODULES.values())
    targets = {name.split(".")[1] for name in re.findall(r'upward\(\s*"([\w.]+)"', sources)}
    assert targets == {"bridges", "darboux", "models", "operators", "pictures", "reading", "solution"}


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in MODULES.values())
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_every_name_is_at_its_home():
    assert [name for name, module in HOMES.items() if named(name).__module__ != module] == []


def test_the_architecture_page_shows_every_layer():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    assert all(name.split(".")[1] in page for name in LAYERS if "__" not in name)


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
