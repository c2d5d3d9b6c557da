"""The benchmark: `pytest bench`. Every round starts from the equation's text, with the library's caches emptied.

pytest-benchmark's own options apply: --benchmark-autosave keeps a run, and --benchmark-compare sets it beside the last.
"""

import shutil
from statistics import median

import peers
import pytest
from higher_order import FACTORED, THIRD_ORDER, factor_orders
from ladder import DEMANDING, LADDER, PULLBACKS, SOLVABLE, bare_recurrence, decide
from measure import answer, warm_up

import kovacic
from pullback import pull_back
from riccati import Operator

ROUNDS, SLOW_ROUNDS = 15, 5
ALL_PARTS = [row for row in (*LADDER, *PULLBACKS, *DEMANDING) if not row.name.startswith("group")]


def rows(argument, listed):
    return pytest.mark.parametrize(argument, listed, ids=[row.name for row in listed])


@pytest.fixture(scope="session")
def empty_caches():
    return warm_up()


@pytest.fixture
def cold(benchmark, empty_caches):
    """Times `work(*prepare())`, where the caches are emptied and `prepare` runs before each round's clock starts."""

    def timed(work, rounds, prepare=tuple):
        def setup():
            empty_caches()
            return prepare(), {}

        return benchmark.pedantic(work, setup=setup, rounds=rounds)

    return timed


@pytest.mark.benchmark(group="polynomial")
@rows("rung", LADDER)
def test_polynomial(cold, benchmark, rung):
    """To the proved group and the Riccati polynomial. giac runs between the rounds, so both meet the same machine."""
    giac = []

    def prepare():
        if rung.name.startswith("schwarz") and shutil.which("giac"):
            giac.append(peers.outcome(rung, peers.giac(rung, 10), 10)["seconds"])
            benchmark.extra_info["giac"] = median(giac)
        return (rung.text,)

    assert cold(decide, ROUNDS, prepare).group.projective == rung.group


@pytest.mark.benchmark(group="printed")
@rows("rung", LADDER)
def test_printed(cold, benchmark, rung):
    written = cold(lambda: decide(rung.text).to_json("riccati"), ROUNDS)
    benchmark.extra_info["characters"] = len(written)
    assert f'"projective": "{rung.group}"' in written


@pytest.mark.benchmark(group="recurrence")
@rows("rung", SOLVABLE)
def test_recurrence(cold, rung):
    """The floor under `printed`."""
    assert cold(bare_recurrence(rung.text), ROUNDS)


@pytest.mark.benchmark(group="parts")
@rows("row", [*LADDER, *PULLBACKS, *DEMANDING])
def test_parts(cold, benchmark, row):
    solution = cold(lambda: answer(row), SLOW_ROUNDS)
    assert solution.group.projective == row.group
    if row in PULLBACKS:
        found = solution.to_dict("darboux,basis")
        curve = found["darboux"]["curve"] or "", found["darboux"]["covering"], *found["darboux"]["solutions"]
        for name, texts in (("curve", curve), ("basis", found["basis"])):
            benchmark.extra_info[name] = len("".join(texts).replace(" ", "").replace("**", "^"))


@pytest.mark.benchmark(group="verify")
@rows("row", ALL_PARTS)
def test_verify(cold, row):
    assert cold(lambda solution: solution.verify(), SLOW_ROUNDS, lambda: (answer(row),))


@pytest.mark.benchmark(group="factors")
@rows("row", FACTORED)
def test_factors(cold, row):
    assert cold(lambda: factor_orders(row.text), SLOW_ROUNDS) == row.expected


@pytest.mark.benchmark(group="order 3")
@rows("row", THIRD_ORDER)
def test_third_order(cold, row):
    """To the printed Riccati polynomial, of degree 9, 21 or 36."""
    assert cold(lambda: kovacic.solve(row.text).to_dict("riccati"), SLOW_ROUNDS)["riccati"]["degree"] == row.expected


KLEIN = "θ (θ - 1/7) (θ - 3/7) - x (θ - 1/42) (θ + 13/42) (θ + 9/14)"
HEUN = "(x - a) (x - b) (x - c) y'' + x y' + (n x + m) y"
SEXTIC = "18x (x^6 - x^4 - x^2 + 1) y'' + (99x^6 - 117x^4 + 81x^2 - 63) y' - 374x (x^2 + 1) y"
JOBS = {
    "a sum with parameters": lambda: kovacic.solve("(x^2 - a)^3 y''' = b y").group.liouvillian,
    "a square with parameters": lambda: kovacic.solve(Operator(HEUN).symmetric_power(2)).to_json("closed_form"),
    "G168 with a parameter": lambda: kovacic.solve(pull_back(KLEIN, "a x")).riccati(),
    "divisors": lambda: [y.divisor() for y in kovacic.solve(SEXTIC).darboux(4).radicals],
    "continuation": lambda: kovacic.solve(SEXTIC).continued((1, 0), ("1/3 + I/7", "1/5 + 2I/3"), 100),
    "the quintic's monodromy": lambda: kovacic.solve("θ^4 - 5x(5θ+1)(5θ+2)(5θ+3)(5θ+4)").monodromy(),
    "a first integral": lambda: kovacic.solve("48x(1-x)(u' + u^2) + (32 - 56x) u + 1 = 0").first_integral(),
    "on a curve": lambda: kovacic.solve("s^2 y'' + s s' y' = 5/16 x y", curve="s^2 = 4x^3 - 4").to_json(),
    "a series": lambda: kovacic.power_series([1], "(3n + 5)(n + 2) a(n + 1) = 4(6n + 5)(2n + 1) a(n)").to_json(),
}


@pytest.mark.benchmark(group="jobs")
@pytest.mark.parametrize("name", JOBS)
def test_jobs(cold, name):
    assert cold(JOBS[name], SLOW_ROUNDS)
