//! Saturation, heavy traffic and bad input: a true answer or a refusal, within the work budget.

use queue_models::Error;
use queue_models::threshold::{Discipline, Queue};
use scenario::{Law, Monitor};

use super::{BOTH, assert_covers, coupled, exponential, jobs, levels, ramp};
use crate::support::assert_close;

#[test]
fn an_idle_share_far_too_small_to_simulate() {
    let got = Queue::new(Discipline::Srpt, 3.0, &exponential(), &coupled(2.0)).solve().unwrap();
    // From an independent implementation.
    assert_close(got.idle().unwrap().value, 8.727e-26, 1e-4);
}

#[test]
fn in_deep_saturation_the_count_is_given_and_the_idle_share_left_out() {
    let (sizes, rule) = (Law::pareto(2.2, 1.0).unwrap(), coupled(2.0));
    let got = Queue::new(Discipline::Srpt, 3.0, &sizes, &rule).solve().unwrap();
    assert_covers(got.mean_of(|jobs| (jobs as f64).sqrt()), 3.0, 1e-6);
    assert!(got.idle().is_none() && got.busy_period().is_none() && got.work().is_none());
    for name in ["`idle`", "`busy_period`", "`work`"] {
        assert!(got.warnings().iter().any(|warning| warning.contains(name)), "{:?}", got.warnings());
    }
}

#[test]
fn a_first_level_of_almost_no_speed_hoards_one_job() {
    let sizes = Law::deterministic(1.0).unwrap();
    let got = Queue::new(Discipline::Srpt, 0.5, &sizes, &levels(&[1e-12, 1.0])).solve().unwrap();
    // The other jobs form an M/D/1 queue.
    assert_covers(jobs(&got), 1.0 + 0.75, 1e-7);
    assert_covers(got.work().unwrap(), 1.0 + 0.5, 1e-7);
    assert!(got.idle().is_none());
}

#[test]
fn a_dormant_row_costs_only_the_idle_share() {
    let (sizes, rule) =
        (Law::discrete(&[1.0, 3.0], &[0.7, 0.3]).unwrap(), |first| levels(&[first, 0.8, 1.0]));
    let slow = rule(0.002);
    let queue = Queue::new(Discipline::Srpt, 0.3, &sizes, &slow).sizes(&[1.0, 2.0, 3.0]);
    let got = queue.solve().unwrap();
    assert!(got.idle().is_none());
    // From an independent implementation, which follows every row.
    assert_covers(jobs(&got), 1.78841777145, 1e-7);
    assert_covers(got.work().unwrap(), 4.14374305380, 1e-7);
    let [small, between, large] = [0, 1, 2].map(|index| got.responses()[index].1);
    assert_covers(between, 3.15112045598, 1e-7);
    assert_covers(jobs(&got), 0.3 * (0.7 * small.value + 0.3 * large.value), 1e-7);
    assert_covers(got.slowdown().unwrap(), 0.7 * small.value + 0.1 * large.value, 1e-7);

    let nearby = rule(0.0021);
    let truth = Queue::new(Discipline::Srpt, 0.3, &sizes, &nearby).solve().unwrap();
    assert_covers(jobs(&queue.plan().unwrap().solve(&nearby).unwrap()), jobs(&truth).value, 1e-5);
}

#[test]
fn tasks_are_counted_where_several_rows_underflow() {
    let (sizes, rule) = (Law::deterministic(100.0).unwrap(), levels(&[1e-9, 1e-9, 1.0]));
    let got = Queue::new(Discipline::Srpt, 0.005, &sizes, &rule).tasks(true).solve().unwrap();
    // Two whole jobs are hoarded, and the others form a queue with Erlang sizes.
    assert_close(jobs(&got).value, 2.0 + 0.5 + 0.25 * 1.01, 1e-6);
    assert_close(got.tasks().unwrap().value, 200.0 + 50.5, 1e-6);
}

#[test]
fn a_plan_counts_the_tasks_in_saturation() {
    let (sizes, rule) = (Law::geometric(5.0, None).unwrap(), coupled(2.0));
    let queue = Queue::new(Discipline::Srpt, 0.6, &sizes, &rule).tasks(true);
    let truth = queue.solve().unwrap().tasks().unwrap();
    assert_covers(queue.plan().unwrap().solve(&rule).unwrap().tasks().unwrap(), truth.value, 1e-5);
}

#[test]
fn a_wanted_size_that_is_out_of_reach_does_not_spoil_the_rest() {
    let (sizes, rule) = (Law::deterministic(1.0).unwrap(), levels(&[1.0]));
    let got =
        Queue::new(Discipline::Srpt, 0.98, &sizes, &rule).sizes(&[2.0]).budget_factor(0.03).solve().unwrap();
    assert_covers(jobs(&got), 0.98 + 0.98 * 0.98 / 0.04, 1e-4);
    assert!(got.responses().is_empty() && got.warnings().iter().any(|warning| warning.contains("`by_size`")));
}

#[test]
fn hard_queues_are_answered_truly_or_refused() {
    let laws = [exponential(), Law::pareto(1.05, 1.0).unwrap(), Law::deterministic(1.0).unwrap()];
    let queues = [
        (0.95, ramp(4)),
        (1.0 - 1e-9, ramp(4)),
        (0.5, levels(&[1e-12, 1.0])),
        (0.5, levels(&[1.0, 1e-3, 1e6])),
        (1e-200, ramp(3)),
        (6.0, coupled(2.0)),
        (64.0, coupled(2.0)),
        (1e6, coupled(1.0)),
    ];
    let (mut answers, mut refusals) = (0, 0);
    for (load, rule) in &queues {
        for (sizes, discipline) in laws.iter().flat_map(|sizes| BOTH.map(|discipline| (sizes, discipline))) {
            match Queue::new(discipline, *load, sizes, rule).sizes(&[2.0]).budget_factor(0.01).solve() {
                Ok(got) => {
                    assert!(got.occupancy().iter().all(|share| (0.0..=1.0).contains(share)));
                    assert!(got.responses().iter().all(|response| response.1.is_finite()));
                    assert_covers(
                        got.mean_of(|jobs| if jobs == 0 { 0.0 } else { rule.speed(jobs) }),
                        *load,
                        1.0,
                    );
                    answers += 1;
                }
                Err(error) => {
                    assert!(matches!(error, Error::NotConverged { .. }), "{error}");
                    refusals += 1;
                }
            }
        }
    }
    assert!(answers >= 10 && refusals >= 10, "{answers} answers and {refusals} refusals");
}

#[test]
fn infinite_work_is_left_out() {
    let sizes = Law::pareto(1.5, 1.0).unwrap();
    let got = Queue::new(Discipline::Srpt, 0.5, &sizes, &ramp(3)).solve().unwrap();
    assert!(got.work().is_none() && got.warnings()[0].contains("infinite"));
    assert!(jobs(&got).error < 1e-7);
}

#[test]
fn bad_input_is_refused() {
    let (sizes, rule) = (exponential(), ramp(3));
    let queue = |rate| Queue::new(Discipline::Srpt, rate, &sizes, &rule);
    let invalid = [
        queue(f64::NAN),
        queue(0.5).tasks(true),
        queue(0.5).sizes(&[-1.0]),
        queue(0.5).tolerance(0.0),
        queue(0.5).patience(-1.0),
    ];
    invalid.iter().for_each(|queue| assert!(matches!(queue.solve(), Err(Error::InvalidInput { .. }))));
    assert!(matches!(queue(1.0).solve(), Err(Error::Unstable { .. })));
    let monitor = Monitor::new();
    monitor.cancel();
    assert!(matches!(queue(0.5).monitor(&monitor).solve(), Err(Error::Cancelled)));
}
