"""The GIL, Ctrl-C, progress and forking."""

import multiprocessing
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import psutil
import pytest
import speedq
from support import COMMAND, ENDLESS, MM1, wait_until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="signals and fork")


@pytest.fixture(autouse=True)
def listen_for_ctrl_c() -> Iterator[None]:
    """A shell starts a background job with SIGINT ignored, and the endless runs would then never stop."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


@pytest.mark.parametrize(
    "call",
    [
        lambda: speedq.simulate(ENDLESS),
        lambda: speedq.validate(ENDLESS),
        lambda: speedq.optimize(ENDLESS, set={"optimize.evaluator": "simulate"}),
        lambda: speedq.sweep(ENDLESS, {"seed": range(9)}, command="simulate"),
    ],
)
def test_ctrl_c_stops_the_work(call: Callable[[], object]) -> None:
    process = psutil.Process()
    before = {thread.id for thread in process.threads()}
    # The timer can only fire if the call has released the GIL.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    wait_until(lambda: {thread.id for thread in process.threads()} <= before)


def test_ctrl_c_stops_a_read_that_blocks() -> None:
    os.mkfifo("pipe")
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        speedq.simulate(trace="pipe")
    Path("pipe").write_text("")


def test_ctrl_c_stops_the_installed_command() -> None:
    line = "sweep simulate --load 0.5 --vary run.jobs=1000,1e13 --threads 1 --out rows.csv"
    with subprocess.Popen([COMMAND, *line.split()], stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_until(lambda: Path("rows.csv").exists() and Path("rows.csv").read_text().count("\n") == 2)
            process.send_signal(signal.SIGINT)
            assert (
                process.communicate(timeout=60)[1] == "error: interrupted; run the same command to resume\n"
            )
            assert process.returncode == 130
        finally:
            process.kill()


def test_progress_is_reported_and_can_stop_the_work() -> None:
    seen, deadline = [], time.monotonic() + 60

    def watch(done: int, total: int | None, unit: str) -> None:
        seen.append((done, total, unit))
        if len(seen) == 2 or time.monotonic() > deadline:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        speedq.simulate(ENDLESS, progress=watch, threads=1)
    assert 0 < seen[0][0] < seen[1][0]
    assert seen[0][1:] == (10**13, "jobs")


def test_a_forked_process_can_simulate_and_send_back_results_and_errors() -> None:
    short = {**MM1, "run.jobs": 100_000}
    here = speedq.simulate(short)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(speedq.simulate, [short]).get(60) == here
        with pytest.raises(speedq.NoAnswerError, match="unstable"):
            pool.apply_async(speedq.solve, [{"arrivals.load": 2}]).get(60)
