"""An LLM server from Python: profiles and logs in memory, `fit`, and the clock for prompts."""

from __future__ import annotations

import io
import pathlib

import pandas
import pytest
import speedq

STEPS = {"inference.step_tokens": 256}
pytestmark = pytest.mark.filterwarnings("ignore::speedq.SpeedqWarning")


def frame(name: str) -> pandas.DataFrame:
    return pandas.read_csv(io.StringIO(speedq.example(name)), comment="#")


def test_a_lone_request_takes_what_the_profile_says() -> None:
    log = {"at": [0.0], "in": [1000], "out": [2]}
    replay = speedq.simulate(trace=log, time="at", prompt="in", output="out", profile=frame("a100.csv"))
    assert replay.ttft == pytest.approx((24.83 + 104.1 + 22.3) / 1e3)
    assert replay.tpot_p99 == pytest.approx((24.83 + 0.1041 + 0.000082 * 1000) / 1e3)


def test_fitted_rows_are_a_profile(tmp_path: pathlib.Path) -> None:
    log, out = frame("llm-benchmark.csv"), tmp_path / "gpu.csv"
    samples = {"power (W)": [50.0, 190.0, 210.0], "utilization (%)": [0, 100, 100]}
    fit = speedq.fit(trace=log, frequency=1200, power_log=samples, out=out, set=STEPS)
    assert fit.check.agrees
    assert (fit.row.power_w, fit.row.idle_w) == (200, 50)
    replays = [
        speedq.simulate(trace=log, profile=rows, set=STEPS) for rows in (out, [fit.row], fit.to_frame())
    ]
    assert replays[0].metrics == replays[1].metrics == replays[2].metrics
    assert replays[0].response == pytest.approx(log["latency (s)"].mean(), rel=0.01)


def test_the_best_clocks_are_given_in_megahertz() -> None:
    log, profile = frame("llm-requests.csv"), frame("a100.csv")
    best = speedq.optimize(
        trace=log, profile=profile, limit={"ttft_p99": 1.35}, set={**STEPS, "optimize.holdout": 0}
    )
    assert best.frequencies is not None
    clocks = {
        "speed.levels": [f"{mhz} MHz" for mhz in best.frequencies],
        "speed.prompt": f"{best.prompt_frequency} MHz",
    }
    assert speedq.simulate(trace=log, profile=profile, set=STEPS | clocks).metrics == best.metrics


def test_a_sweep_takes_a_profile_in_memory() -> None:
    log, profile = frame("llm-benchmark.csv"), frame("a100.csv")
    rows = speedq.sweep(trace=log, profile=profile, vary={"servers.count": [1, 2]}).to_frame()
    assert rows["ttft"][0] == speedq.simulate(trace=log, profile=profile).ttft > rows["ttft"][1]


def test_bad_input_is_an_input_error() -> None:
    with pytest.raises(speedq.InputError, match="step_ms"):
        speedq.inspect(profile=frame("a100.csv").drop(columns="step_ms"))
    with pytest.raises(speedq.InputError, match="power"):
        speedq.fit(trace=frame("llm-benchmark.csv"), frequency=1200)
