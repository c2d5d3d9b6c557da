"""Runs the benchmark, and writes the table and the plot of docs/performance.md into build/.

    python bench/run.py [--update-docs]

The peers appear if bench/peers.py has been run.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import flint
import matplotlib
from ladder import LADDER
from matplotlib import pyplot
from peers import RESULTS

BENCH = Path(__file__).parent
BUILD, DOCS = BENCH.parent / "build", BENCH.parent / "docs"
PASSES = 4
MEMORY = """
import re, sys
from ladder import LADDER, decide
solution = decide(LADDER[int(sys.argv[1])].text)
peak = lambda: print(int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) // 1024)
peak()
solution.to_json("group,riccati,klein,darboux")
peak()
"""


def timings() -> dict[str, dict]:
    """Each timing from the pass in which it was best. Passes lie apart in time, and so outlast a busy spell."""
    report, entries = BUILD / "benchmark.json", []
    options = ["-q", "-o", f"pythonpath={BENCH}", "--benchmark-quiet", "--benchmark-max-time=0.25"]
    for _ in range(PASSES):
        if subprocess.run([sys.executable, "-m", "pytest", BENCH, *options, f"--benchmark-json={report}"]).returncode:
            sys.exit("the benchmark failed")
        entries += json.loads(report.read_text())["benchmarks"]
    return {entry["name"]: entry for entry in sorted(entries, key=lambda entry: -entry["stats"]["min"])}


def peak_memory(index: int) -> str:
    """Megabytes of a fresh process after the Riccati polynomial, and after everything else. Linux only."""
    done = subprocess.run([sys.executable, "-c", MEMORY, str(index)], cwd=BENCH, capture_output=True, text=True)
    return " / ".join(done.stdout.split())


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f}"


def peer_cell(found: dict) -> str:
    if found["verdict"] in ("time-out", "error"):
        return found["verdict"]
    return milliseconds(found["seconds"]) + ("" if found["verdict"] == "right" else f" {found['verdict']}")


def table(entries: dict[str, dict], peers: dict[str, dict]) -> str:
    def best(stage: str, name: str) -> float | None:
        return entries.get(f"test_{stage}[{name}]", {"stats": {"min": None}})["stats"]["min"]

    heads = ["equation", "**Riccati**", "÷ recurrence", "Klein", "Darboux", "printing", "characters", "peak MB", *peers]
    lines = [heads, ["---", *["---:"] * (len(heads) - 1)]]
    for index, (name, _, group) in enumerate(LADDER):
        own, stages = best("riccati", name), [""] * 5
        if group == "A5":
            stages = [f"{own / best('recurrence', name):.1f}"]
            stages += [milliseconds(best(stage, name)) for stage in ("klein", "darboux", "printing")]
            stages.append(f"{entries[f'test_printing[{name}]']['extra_info']['characters']:,}")
        lines.append(
            [
                name,
                f"**{milliseconds(own)}**",
                *stages,
                peak_memory(index),
                *(peer_cell(p[name]) for p in peers.values()),
            ]
        )
    start_up = [milliseconds(best("process", name)) for name in ("kovacic", "sympy")]
    processor = json.loads((BUILD / "benchmark.json").read_text())["machine_info"]["cpu"].get(
        "brand_raw", platform.machine()
    )
    return (
        "\n".join(f"| {' | '.join(line)} |" for line in lines)
        + f"\n\nThe whole `kovacic solve` process with `--show group,riccati,klein` takes {start_up[0]} ms;\n"
        f'`python -c "import sympy"` takes {start_up[1]} ms.\n\n'
        f"Hardware: {processor}, {os.cpu_count()} cores, one used; {platform.system()}, "
        f"Python {platform.python_version()}, python-flint {flint.__version__}.\n"
    )


def plot(entries: dict[str, dict], peers: dict[str, dict], path: Path) -> None:
    matplotlib.use("agg")
    names = [rung.name for rung in LADDER]
    figure, axes = pyplot.subplots(figsize=(10, 5.5), layout="constrained")
    axes.scatter(
        names, [entries[f"test_riccati[{name}]"]["stats"]["min"] for name in names], color="black", label="kovacic"
    )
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
    axes.set(yscale="log", ylabel="seconds", title="From the equation to the Riccati polynomial, or to a refutation")
    axes.tick_params(axis="x", labelrotation=90)
    axes.grid(axis="y", alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--update-docs", action="store_true", help="put the results into docs/performance.md")
    options = parser.parse_args()
    BUILD.mkdir(exist_ok=True)
    entries, peers = timings(), json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
    written = table(entries, peers)
    print(written)
    (BUILD / "performance.md").write_text(written)
    plot(entries, peers, (DOCS if options.update_docs else BUILD) / "performance.png")
    if options.update_docs:
        page = DOCS / "performance.md"
        page.write_text(re.sub(r"(?s)(?<=<!-- table -->\n).*(?=<!-- end -->)", lambda _: written, page.read_text()))


if __name__ == "__main__":
    main()
