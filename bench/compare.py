"""Times semimark beside its peers, checks that the answers agree, and prints Markdown tables."""

import argparse
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import fingerprint
import peers
from families import FAMILIES

TRANSFORMS = [
    ("mesh", 100),
    ("mesh", 200),
    ("k-of-n", 200),
    ("damage", 200),
    ("damage-symbolic", 7),
    ("k-of-n-symbolic", 20),
    ("dense-symbolic", 5),
]
CLOSED_FORMS = [("mesh", 50), ("mesh", 100)]
GROWTH = {
    "mesh": [50, 100, 200, 500],
    "k-of-n": [50, 100, 200, 500],
    "damage": [50, 100, 200, 500],
    "k-of-n-symbolic": [5, 10, 20, 50],
    "damage-symbolic": [5, 6, 7, 8],
    "dense-symbolic": [4, 5, 6, 7],
}
GENERAL_SYSTEMS = ["pari", "giac", "maxima", "sympy"]
OUR_COLUMNS = ["2 threads, s", "1 thread, s", "memory, MB", "answer, kB"]


@dataclass
class Ours:
    """The median time of the whole process for each thread count, and its peak memory."""

    two_threads: float
    one_thread: float
    megabytes: float
    output: str

    def cells(self) -> list[str]:
        sizes = [f"{self.megabytes:.0f}", f"{len(self.output) / 1000:,.1f}"]
        return [seconds(self.two_threads), seconds(self.one_thread), *sizes]

    def answer(self) -> str:
        """The text between the label and any decimal after it."""
        return re.split("[=≈]", self.output)[1]


def seconds(value: float) -> str:
    return f"{value:.3f}" if value < 10 else f"{value:.1f}"


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"the answers differ: {what}")


def heading(title: str, columns: list[str]) -> None:
    print(f"\n### {title}\n")
    row(columns)
    row(["---", *["---:"] * (len(columns) - 1)])


def row(cells: list[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def peer_cell(result: peers.Result | str) -> str:
    return result if isinstance(result, str) else seconds(result.seconds)


class Comparison:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.folder = folder

    def time_ours(self, model: str, quantity: str) -> Ours:
        source, output, memory = (self.folder / name for name in ("model.smp", "output", "memory"))
        source.write_text(f"{model}show {quantity}\n")
        texts: set[str] = set()

        def once(threads: int, wrapper: list[str]) -> float:
            command = [*wrapper, self.options.binary, "run", source, "--threads", str(threads)]
            with output.open("w") as sink:
                began = time.perf_counter()
                subprocess.run(command, stdout=sink, check=True)
                elapsed = time.perf_counter() - began
            texts.add(output.read_text())
            return elapsed

        # A child of this process would report this process's memory as its own peak.
        once(2, ["time", "-f", "%M", "-o", str(memory)])
        two, one = (
            statistics.median(once(n, []) for _ in range(self.options.runs)) for n in (2, 1)
        )
        require(len(texts) == 1, f"{quantity} changes from run to run")
        return Ours(two, one, int(memory.read_text()) * 1024 / 1e6, texts.pop())

    def transform(self, family: str, size: int) -> tuple[Ours, int]:
        """Our R(s), checked against the phase chain, and its fingerprint."""
        problem = FAMILIES[family](size, self.options.seed)
        ours, expected = self.time_ours(problem.model(), "R(s)"), fingerprint.of_problem(problem)
        require(fingerprint.of_text(ours.answer(), problem.point()) == expected, f"{family} {size}")
        return ours, expected

    def time_peer(self, peer: str, family: str, size: int, expected: int) -> peers.Result | str:
        result = peers.measure(peer, family, size, self.options.seed, self.options.limit)
        require(
            isinstance(result, str) or result.fingerprint == expected, f"{peer}, {family} {size}"
        )
        return result

    def transforms(self) -> None:
        names = ["flint", "flint-charpoly", *(GENERAL_SYSTEMS if self.options.all_peers else [])]
        columns = ["R(s) for", *(f"{name}, s" for name in names), *OUR_COLUMNS]
        heading("R(s)", [*columns, "ratio, 2 threads", "ratio, 1 thread"])
        ratios = []
        for family, size in TRANSFORMS:
            ours, expected = self.transform(family, size)
            is_numeric = not family.endswith("symbolic")
            # On cyclic numeric models, FLINT's elimination is far behind its charpoly.
            skipped = {"flint-charpoly"} if not is_numeric else set()
            if not self.options.all_peers and family in ("mesh", "k-of-n"):
                skipped.add("flint")
            results = [
                "-" if name in skipped else self.time_peer(name, family, size, expected)
                for name in names
            ]
            times = [result.seconds for result in results if not isinstance(result, str)]
            if not times:
                sys.exit(f"no peer finished {family} {size}; raise --limit")
            ratios.append((min(times) / ours.two_threads, min(times) / ours.one_thread))
            shown = [f"{ratio:.1f}" for ratio in ratios[-1]]
            row([f"{family} {size}", *map(peer_cell, results), *ours.cells(), *shown])
        means = [f"**{statistics.geometric_mean(each):.1f}**" for each in zip(*ratios, strict=True)]
        row(["geometric mean", *[""] * (len(columns) - 1), *means])

    def closed_forms(self) -> None:
        columns = [
            "R(t) for",
            "flint-poles, s",
            *OUR_COLUMNS,
            "ratio, 2 threads",
            "ratio, 1 thread",
        ]
        heading("R(t)", columns)
        for family, size in CLOSED_FORMS:
            problem = FAMILIES[family](size, self.options.seed)
            ours = self.time_ours(problem.model(), "R(t)")
            peer = self.time_peer("flint-poles", family, size, fingerprint.of_problem(problem))
            if isinstance(peer, str):
                sys.exit(f"flint-poles on {family} {size}: {peer}")
            rates = [float(rate) for rate in re.findall(r"exp\(-([-+.\de]+)\*t\)", ours.output)]
            for these, those in ((rates, peer.decay_rates), (peer.decay_rates, rates)):
                matched = all(any(abs(a - b) < 1e-9 * b for b in those) for a in these)
                require(matched, f"the poles of {family} {size}")
            ratios = [f"{peer.seconds / our:.1f}" for our in (ours.two_threads, ours.one_thread)]
            row([f"{family} {size}", peer_cell(peer), *ours.cells(), *ratios])

    def growth(self) -> None:
        heading("Growth", ["R(s) for", *OUR_COLUMNS])
        for family, sizes in GROWTH.items():
            for size in sizes:
                row([f"{family} {size}", *self.transform(family, size)[0].cells()])

    def chain(self, path: Path, label: str) -> None:
        copy = self.folder / "chain.drn"
        copy.write_bytes(path.read_bytes())
        ours = self.time_ours(f'import "{copy.name}"\n', f"P[{label}](inf)")
        storm = peers.measure_storm(str(copy), label, self.options.storm_limit)
        value = fingerprint.of_text(ours.answer(), {})
        require(isinstance(storm, str) or storm.fingerprint == value, path.name)
        row([f"`{label}` in {path.name}", peer_cell(storm), *ours.cells()])


def describe_machine(seed: int) -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"load {os.getloadavg()[0]:.1f} at the start; python-flint {version('python-flint')}, "
        f"stormpy {version('stormpy')}; seed {seed}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("--binary", type=Path, required=True, help="the semimark to time")
    parser.add_argument("--quick", action="store_true", help="only the tables with ratios")
    parser.add_argument("--all-peers", action="store_true", help="the slow peers too")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=5, help="runs of semimark for each median")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each peer")
    parser.add_argument(
        "--chain",
        nargs=2,
        action="append",
        default=[],
        metavar=("FILE.drn", "LABEL"),
        help="time the long-run probability of a label beside Storm's exact mode",
    )
    parser.add_argument("--storm-limit", type=float, default=900, help="seconds for Storm")
    options = parser.parse_args()
    for path in [options.binary, *(Path(path) for path, _ in options.chain)]:
        if not path.is_file():
            parser.error(f"{path} is not a file")
    print(describe_machine(options.seed))
    with tempfile.TemporaryDirectory() as folder:
        comparison = Comparison(options, Path(folder))
        comparison.transforms()
        comparison.closed_forms()
        if not options.quick:
            comparison.growth()
        if options.chain:
            heading("Imported chains", ["long-run probability", "Storm, s", *OUR_COLUMNS])
        for path, label in options.chain:
            comparison.chain(Path(path), label)


if __name__ == "__main__":
    main()
