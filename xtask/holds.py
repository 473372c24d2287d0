"""How often a recommended policy keeps its limit on unseen traffic, and what it saves there.

usage: holds.py SPEEDQ FOLDER [--limit] [WORDS]

FOLDER holds the three public traces that docs/confidence.md names. `--limit` measures that flag in place of
`--slo`. Only the rows with WORDS in their name are run.
"""

import csv
import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

TABLES = Path(__file__).resolve().parent.parent / "crates/speedq/examples"
HELD_OUT = 0.3
# Each limit, over the figure of top speed on the searched jobs.
SLACKS = (1.15, 1.4, 1.8)
SCHEDULERS = ("fcfs", "srpt", "ps")

Jobs = list[tuple[float, float]]


class Row(NamedTuple):
    """Workloads that are reported together, each with the load of a core."""

    name: str
    workloads: list[tuple[Jobs, float]]
    metric: str = "p99"
    table: str = "v100.csv"
    cores: int = 1


class Trial(NamedTuple):
    """One answer on the unseen jobs."""

    top_speed_holds: bool
    assured: bool
    holds: bool
    saving: float


class Speedq(NamedTuple):
    """The command, and a file for the jobs that go in and out of it."""

    program: str
    scratch: Path

    def run(self, *words: object) -> Any:
        line = [self.program, *map(str, words), "--json", "--threads", "1"]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        return sys.exit(done.stderr) if done.returncode else json.loads(done.stdout)

    def on(self, jobs: Jobs, *words: object) -> Any:
        self.scratch.write_text("time,size\n" + "".join(f"{time!r},{size!r}\n" for time, size in jobs))
        return self.run(*words, "--trace", self.scratch)

    def read(self, path: Path, size: str) -> Jobs:
        self.run("simulate", "--trace", path, "--size", size, "--load", 0.01, "--jobs-out", self.scratch)
        with self.scratch.open(newline="") as file:
            rows = sorted(csv.DictReader(file), key=lambda row: (float(row["arrival"]), int(row["id"])))
        return [(float(row["arrival"]), float(row["size"])) for row in rows]


def synthetic(seed: int, drift: float, count: int = 10_000) -> Jobs:
    """Lognormal sizes, and Poisson arrivals whose log rate wanders with a standard deviation of `drift`."""
    source, memory = random.Random(seed), math.exp(-10 / count)
    now, level, jobs = 0.0, source.gauss(), []
    for _ in range(count):
        level = memory * level + math.sqrt(1 - memory**2) * source.gauss()
        now += source.expovariate(50 * math.exp(drift * level))
        jobs.append((now, source.lognormvariate(0, 0.8)))
    return jobs


def rows(speedq: Speedq, folder: Path) -> list[Row]:
    def column(azure: str, mooncake: str) -> list[Jobs]:
        files = [(f"AzureLLMInferenceTrace_{name}.csv", azure) for name in ("code", "conv")]
        files.append(("mooncake_conversation_first5000.jsonl", mooncake))
        return [speedq.read(folder / file, size) for file, size in files]

    def at(traces: list[Jobs], loads: tuple[float, float], code: float) -> list[tuple[Jobs, float]]:
        # The `code` trace is so bursty that it takes a far lower load.
        return [*product(traces[1:], loads), (traces[0], code)]

    def drawn(drift: float) -> list[tuple[Jobs, float]]:
        return [(synthetic(seed, drift), (0.2, 0.4)[seed % 2]) for seed in range(6)]

    outputs, prompts = column("GeneratedTokens", "output_length"), column("ContextTokens", "input_length")
    usual = at(outputs, (0.2, 0.4), 0.05)
    return [
        Row("Real traces", usual),
        Row("Other loads", at(outputs, (0.3, 0.5), 0.02)),
        Row("Prompts as sizes", at(prompts, (0.2, 0.4), 0.05)),
        Row("A limit on the mean", usual, metric="response"),
        Row("Apple M1, 4 cores", at(outputs, (0.3, 0.5), 0.05), table="m1.csv", cores=4),
        Row("Synthetic, steady", drawn(0.0)),
        Row("Synthetic, drifting", drawn(0.15)),
    ]


def both_ways(jobs: Jobs, load: float) -> list[Jobs]:
    """The jobs at `load`: as they are, and with their start moved to the end, where it is held out."""
    span, cut = jobs[-1][0] - jobs[0][0], round(HELD_OUT * len(jobs))
    scale = load * span / sum(size for _, size in jobs)
    jobs = [(time, size * scale) for time, size in jobs]
    return [jobs, jobs[cut:] + [(time + span + 1, size) for time, size in jobs[:cut]]]


def trials(speedq: Speedq, flag: str, row: Row) -> Iterator[Trial]:
    for (workload, load), scheduler in product(row.workloads, SCHEDULERS):
        server = ("--processor", TABLES / row.table, "--cores", row.cores, "--scheduler", scheduler)
        for jobs in both_ways(workload, load * row.cores):
            searched = jobs[: -round(HELD_OUT * len(jobs))]
            at_top = speedq.on(searched, "simulate", *server)["metrics"][row.metric]["value"]
            for slack in SLACKS:
                goal = (flag, f"{row.metric}={slack * at_top!r}", "--set", f"optimize.holdout={HELD_OUT}")
                found = speedq.on(jobs, "optimize", *server, *goal)
                ours = found["holdout"]
                top = next(each["holdout"] for each in found["baselines"] if each["kind"] == "top-speed")
                energy, top_energy = (each["metrics"]["energy_per_job"]["value"] for each in (ours, top))
                assured = found.get("assurance", {}).get("assured", False)
                yield Trial(top["meets_limits"], assured, ours["meets_limits"], 1 - energy / top_energy)


def main(program: str, folder: str, *options: str) -> None:
    flag = "--limit" if "--limit" in options else "--slo"
    words = next((option for option in options if option != flag), "")
    print("| Workloads | Goals | Held | Mean saving | Assured | Of those, held |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        speedq = Speedq(program, Path(scratch, "jobs.csv"))
        for row in (row for row in rows(speedq, Path(folder)) if words in row.name):
            every = list(trials(speedq, flag, row))
            fair = [trial for trial in every if trial.top_speed_holds]
            assured = [trial.holds for trial in every if trial.assured]
            held, saved = fmean(trial.holds for trial in fair), fmean(trial.saving for trial in fair)
            promised = f"{len(assured)} of {len(every)} | {fmean(assured):.0%}" if assured else "|"
            print(f"| {row.name} | {len(fair)} | {held:.0%} | {saved:.1%} | {promised} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 2 else sys.exit(__doc__)
