"""Attributes, data frames, pages and pickles."""

import copy
import json
import pickle
from collections.abc import Callable
from pathlib import Path

import pytest
import speedq
from support import MM1, command

RESULTS: dict[str, Callable[[], speedq.Result]] = {
    "solve": lambda: speedq.solve(MM1),
    "replay": lambda: speedq.simulate(trace="examples/requests.csv", load=0.4),
    "optimize": lambda: speedq.optimize({**MM1, "optimize.levels": 2}),
    "validate": lambda: speedq.validate(MM1, set={"run.jobs": 200_000}),
    "inspect": lambda: speedq.inspect(processor="examples/v100.csv"),
    "sweep": lambda: speedq.sweep(MM1, {"load": [0.2, 0.4]}),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_pickles_and_shows_plots(name: str) -> None:
    result = RESULTS[name]()
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (type(twin), twin, repr(twin)) == (type(result), result, repr(result))
        assert twin.to_frame().equals(result.to_frame())
        assert "<svg" in twin._repr_html_()
    assert "<html" not in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).to_html() == result.to_html()
    assert result != speedq.solve(load=0.1)


@pytest.mark.parametrize("name", RESULTS)
def test_every_field_is_declared_for_type_checkers(name: str) -> None:
    result = RESULTS[name]()
    declared = {field for kind in type(result).__mro__ for field in getattr(kind, "__annotations__", {})}
    assert result.to_dict().keys() - declared <= {"format"}


def test_every_metric_is_declared_for_type_checkers() -> None:
    limits = json.loads(command("schema").stdout)["properties"]["optimize"]["properties"]["limit"]
    declared = {name for name, kind in speedq.Outcome.__annotations__.items() if kind == "Estimate"}
    assert declared == limits["properties"].keys()


def test_the_page_is_the_commands() -> None:
    command("solve examples/two-levels.toml --report command.html")
    speedq.solve("examples/two-levels.toml").to_html("python.html")
    assert Path("python.html").read_bytes() == Path("command.html").read_bytes()


def test_an_estimate_is_a_float_with_an_error() -> None:
    result = speedq.simulate(MM1, set={"run.jobs": 100_000})
    written = result.to_dict()["metrics"]["jobs"]
    for estimate in (result.jobs, result.metrics["jobs"], pickle.loads(pickle.dumps(result.jobs, 0))):
        assert (estimate + 0, estimate.error) == (written["value"], written["error"])
    assert f"{result.jobs} {json.dumps(result.jobs)}" == f"{written['value']} {written['value']}"
    assert result.to_frame().loc[0, ["jobs", "jobs_error"]].tolist() == [written["value"], written["error"]]
    assert "jobs" in dir(result)


def test_an_absent_metric_says_why() -> None:
    with pytest.warns(speedq.SpeedqWarning):
        result = speedq.solve(MM1, scheduler="fcfs", set={"sizes": {"law": "pareto", "shape": 1.5}})
    with pytest.raises(AttributeError, match="left out"):
        _ = result.response
    with pytest.raises(AttributeError, match=r"no 'orbit'; it has .*power"):
        _ = result.orbit


def test_an_optimum_lists_its_baselines() -> None:
    best = speedq.optimize({**MM1, "optimize.levels": 2})
    frame = best.to_frame().set_index("name")
    assert frame.loc["best", "policy"] == best.best
    for baseline in best.baselines:
        assert speedq.solve(MM1, set=baseline.policy).cost == pytest.approx(baseline.cost)
        assert frame.loc[baseline.name, "saving"] == pytest.approx(1 - best.cost / baseline.cost)


def test_a_validation_is_false_if_the_halves_disagree() -> None:
    scenario = {"arrivals.load": 0.5, "run.jobs": 200_000}
    assert speedq.validate(scenario)
    # At half load the heavy-traffic limit is far off.
    wrong = speedq.validate(scenario, method="heavy-traffic")
    assert not wrong
    assert not wrong.to_frame()["agrees"].all()


def test_an_slo_is_a_limit_with_a_confidence() -> None:
    sizes = [1 + job * 7 % 10 / 10 for job in range(500)]
    trace, table = ([10 * job for job in range(500)], sizes), {"MHz": [650, 1300], "watts": [1, 100]}
    sure = speedq.optimize(trace=trace, processor=table, slo={"response": 3.5})
    keys = {"optimize.confidence": 0.95}
    assert sure == speedq.optimize(trace=trace, processor=table, limit={"response": 3.5}, set=keys)
    assert sure.assurance is not None
    assert sure.assurance.assured
    # At half speed the mean response is 2.9 s, which passes 3.5 s at 21% more load.
    assert sure.headroom == 0.2
    with pytest.raises(speedq.InputError, match="twice"):
        speedq.optimize(trace=trace, processor=table, slo={"response": 3}, limit={"response": 4})


def test_the_best_speeds_in_the_tables_unit() -> None:
    # The slow speed saves energy, but takes 2 s over a lone job and 4 s over each of a pair.
    trace, table = ([0, 10, 20, 20], [1, 1, 1, 1]), {"MHz": [650, 1300], "watts": [1, 100]}
    scenario = {"scheduler": "ps", "optimize": {"holdout": 0, "limit.p99": 2.5}}
    for keys, best in [({"optimize.levels": 2}, [650, 1300]), ({"speed.rule": "constant"}, [1300])]:
        assert speedq.optimize(scenario, trace=trace, processor=table, set=keys).frequencies == best
