"""The benchmark: `pytest bench`. Every round starts from the equation's text, with the library's caches emptied.

pytest-benchmark's own options apply: --benchmark-autosave keeps a run, and --benchmark-compare sets it beside the last.
"""

import shutil
from statistics import median

import peers
import pytest
from closed_forms import FAMILY
from higher_order import FACTORED, THIRD_ORDER, factor_orders
from jobs import JOBS
from ladder import DEMANDING, LADDER, PULLBACKS, SOLVABLE, bare_recurrence, decide
from measure import answer, warm_up

import kovacic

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
def test_third_order(cold, benchmark, row):
    """To the printed Riccati polynomial, of degree 9, 21 or 36."""
    found = cold(lambda: kovacic.solve(row.text).to_dict("riccati"), SLOW_ROUNDS)["riccati"]
    benchmark.extra_info["characters"] = sum(map(len, found["coefficients"]))
    assert found["degree"] == row.expected


@pytest.mark.benchmark(group="closed form")
@pytest.mark.parametrize("name", FAMILY)
def test_closed_form(cold, name):
    text = str(FAMILY[name])
    found = cold(lambda: kovacic.solve(text).to_dict("closed_form"), SLOW_ROUNDS)["closed_form"]
    assert (found is None) == name.endswith("(none)")


@pytest.mark.benchmark(group="jobs")
@pytest.mark.parametrize("name", JOBS)
def test_jobs(cold, name):
    assert cold(JOBS[name], 3)
