"""Runs `pytest bench`, and writes the tables and the plot of docs/performance.md into build/.

    python bench/run.py [--peers] [--saved RUN.json] [--update-docs]

giac is timed in the same run if it is installed. The peers' other results are those of the last run with --peers.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

import closed_forms
import flint
import higher_order
import matplotlib
from jobs import JOBS
from ladder import DEMANDING, LADDER, PULLBACKS
from matplotlib import pyplot
from measure import peak_memory, start_up, throughput
from peers import on_the_ladder

BENCH = Path(__file__).parent
BUILD, DOCS = BENCH.parent / "build", BENCH.parent / "docs"
PEERS, TIMEOUT = BUILD / "peers.json", 10

Times = dict[str, float]


def medians(saved: Path) -> dict[str, Times]:
    """For each equation of a run that pytest-benchmark has saved, its median times and its further figures."""
    found = defaultdict(dict)
    for row in json.loads(saved.read_text())["benchmarks"]:
        name = row["param"].encode().decode("unicode_escape")  # pytest escapes what is not ASCII
        found[name] |= {row["group"]: row["stats"]["median"]} | row["extra_info"]
    return found


def milliseconds(seconds: float | None) -> str:
    return "" if seconds is None else f"{seconds * 1000:,.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f}"


def peer_cell(found: dict) -> str:
    if found["verdict"] in ("time-out", "error"):
        return found["verdict"]
    return milliseconds(found["seconds"]) + ("" if found["verdict"] == "right" else f" {found['verdict']}")


def table(heads: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in (heads, ["---", *["---:"] * (len(heads) - 1)], *rows))


def headline(times: dict[str, Times]) -> str:
    types = [found for found in times.values() if "giac" in found]
    if not types:
        return "giac is not installed."
    first, second = (median(found["giac"] / found[key] for found in types) for key in ("polynomial", "printed"))
    return (
        f"On the ten icosahedral types, the median ratio of giac's time to ours is **{first:.0f}** for the polynomial\n"
        f"in memory, and **{second:.0f}** for the printed answer."
    )


def ladder_table(times: dict[str, Times], peers: dict[str, dict]) -> str:
    rows = []
    for name, _, _ in LADDER:
        found = times[name]
        ratio = f"{found['printed'] / found['recurrence']:.1f}" if "recurrence" in found else ""
        own = [milliseconds(found["polynomial"]), f"**{milliseconds(found['printed'])}**", ratio]
        later = [f"{found['characters']:,.0f}", milliseconds(found["parts"]), milliseconds(found["verify"])]
        rows.append([name, *own, *later, peak_memory(name), *(peer_cell(results[name]) for results in peers.values())])
    heads = ["equation", "polynomial", "**printed**", "÷ recurrence", "characters", "five parts", "verify", "MB"]
    return table([*heads, *peers], rows)


def pullback_table(times: dict[str, Times]) -> str:
    rows = [
        [name, group, *(milliseconds(times[name][key]) for key in ("parts", "verify"))]
        + [f"{times[name][key]:,}" for key in ("curve", "basis")]
        for name, _, group in PULLBACKS
    ]
    return table(["pull-back", "group", "five parts", "verify", "curve", "basis"], rows)


def demanding_table(times: dict[str, Times]) -> str:
    rows = [
        [name, group, *(milliseconds(times[name].get(key)) for key in ("parts", "verify")), peak_memory(name)]
        for name, _, group in DEMANDING
    ]
    return table(["equation", "group", "answer", "verify", "MB"], rows)


def other_tables(times: dict[str, Times], peers: dict[str, dict]) -> dict[str, str]:
    """By their marks in the manual."""

    def beside(mark: str, name: str, width: int) -> list[str]:
        return [f"**{milliseconds(times[name][mark])}**", *peers.get(mark, {}).get(name, ["not run"] * width)]

    forms = [[name, *beside("closed form", name, 2)] for name in closed_forms.FAMILY]
    factors = [[name, str(orders)[1:-1], *beside("factors", name, 1)] for name, _, orders in higher_order.FACTORED]
    third = [
        [name, str(degree), milliseconds(times[name]["order 3"]), f"{times[name]['characters']:,}"]
        for name, _, degree in higher_order.THIRD_ORDER
    ]
    return {
        "closed forms": table(["equation", "**kovacic**", "SymPy", "Maxima"], forms),
        "factors": table(["operator", "orders", "**kovacic**", "FriCAS"], factors),
        "order 3": table(["equation", "degree", "polynomial", "characters"], third),
        "jobs": table(["job", "time"], [[name, milliseconds(times[name]["jobs"])] for name in JOBS]),
    }


def timed_peers(python: str) -> dict[str, dict]:
    found = {"ladder": on_the_ladder(python, TIMEOUT), "closed form": closed_forms.peer_cells(TIMEOUT)}
    return found | {"factors": higher_order.peer_cells(TIMEOUT)}


def whole_processes() -> str:
    command = Path(sys.executable).with_name("kovacic"), "solve", LADDER[1].text, "--show", "group,riccati,klein"
    own, sympy = start_up(*command), start_up(sys.executable, "-c", "import sympy")
    (size, one), (_, two) = throughput(1), throughput(2)
    return (
        f"A batch of {size} Gauss equations with five parts runs at {size / one:.0f} a second on one core, and at "
        f"{size / two:.0f} on two.\nThe whole `kovacic solve` process with `--show group,riccati,klein` takes "
        f'{milliseconds(own)} ms;\n`python -c "import sympy"` takes {milliseconds(sympy)} ms.'
    )


def hardware() -> str:
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    return (
        f"Hardware: {named[1] if named else platform.machine()}, {os.cpu_count()} cores; {platform.system()}, "
        f"Python {platform.python_version()}, python-flint {flint.__version__}."
    )


def plot(times: dict[str, Times], peers: dict[str, dict], path: Path) -> None:
    matplotlib.use("agg")
    names = [rung.name for rung in LADDER]
    figure, axes = pyplot.subplots(figsize=(10, 5.5), layout="constrained")
    axes.scatter(names, [times[name]["printed"] for name in names], color="black", label="kovacic")
    markers = {"time-out": "^", "wrong": "x"}
    for k, (peer, results) in enumerate(peers.items()):
        for place, name in enumerate(names):
            if seconds := results[name]["seconds"]:
                axes.scatter(
                    place + (k - 1) / 4, seconds, color=f"C{k}", marker=markers.get(results[name]["verdict"], "o"), s=25
                )
        axes.scatter([], [], color=f"C{k}", label=peer)
    for label, marker in markers.items():
        axes.scatter([], [], color="grey", marker=marker, label=label)
    axes.set(
        yscale="log", ylabel="seconds", title="From the text to the printed Riccati polynomial, or to a refutation"
    )
    axes.tick_params(axis="x", labelrotation=90)
    axes.grid(axis="y", alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--saved", type=Path, help="a whole run that pytest-benchmark has saved, in place of a new one")
    parser.add_argument("--peers", action="store_true", help="time the other systems too")
    parser.add_argument("--python", default=sys.executable, help="the interpreter that has odeanalysis")
    parser.add_argument("--update-docs", action="store_true", help="put the results into docs/performance.md")
    options = parser.parse_args()
    BUILD.mkdir(exist_ok=True)
    if options.peers:
        PEERS.write_text(json.dumps(timed_peers(options.python), indent=1))
    saved = options.saved or BUILD / "benchmark.json"
    if options.saved is None:
        subprocess.run([sys.executable, "-m", "pytest", "-q", BENCH, f"--benchmark-json={saved}"], check=True)
    times, others = medians(saved), json.loads(PEERS.read_text()) if PEERS.exists() else {}
    peers = others.get("ladder", {})
    for name, found in times.items():
        if "giac" in found and "giac" in peers:
            peers["giac"][name]["seconds"] = found["giac"]
    tables = ladder_table(times, peers), pullback_table(times), demanding_table(times)
    parts = headline(times), *tables, whole_processes(), hardware()
    sections = {"table": "\n\n".join(parts)} | other_tables(times, others)
    print(written := "\n\n".join(sections.values()) + "\n")
    (BUILD / "performance.md").write_text(written)
    plot(times, peers, (DOCS if options.update_docs else BUILD) / "performance.png")
    if options.update_docs:
        page, marked = DOCS / "performance.md", r"(?s)<!-- (.*?) -->\n.*?<!-- end -->"
        page.write_text(re.sub(marked, lambda m: f"<!-- {m[1]} -->\n{sections[m[1]]}\n<!-- end -->", page.read_text()))


if __name__ == "__main__":
    main()
