//! The check passes what is right, and fails what is wrong.

use std::collections::BTreeSet;

use des::{Effort, Job, Scheduler, Simulator};
use scenario::{Builder, Metric, Scenario};
use validate::{Case, Error, Validation, Validator, random_cases, suite};

fn failures(validation: &Validation) -> Vec<String> {
    let figures =
        validation.cases.iter().flat_map(|case| case.comparisons.iter().map(move |each| (case, each)));
    figures.filter(|(_, each)| !each.agrees).map(|(case, each)| format!("{}: {each:?}", case.name)).collect()
}

fn coupled_srpt() -> [Case; 1] {
    let scenario =
        Scenario::from_toml("arrivals.rate = 1.2\nspeed.rule = 'coupled'\nrun.jobs = 4e6").unwrap();
    [Case::new("coupled", scenario)]
}

#[test]
fn the_suite_agrees_and_covers_every_solver_scheduler_and_law() {
    let validation = Validator::new().run(&suite(1)).unwrap();
    assert!(validation.agrees, "{:#?}", failures(&validation));

    let used =
        |key| validation.cases.iter().filter_map(|case| case.scenario.text(key)).collect::<BTreeSet<_>>();
    let scenario::keys::Kind::Choice(laws) = &scenario::keys::find("sizes.law").unwrap().kind else {
        unreachable!()
    };
    assert_eq!(used("sizes.law"), laws.iter().map(|law| law.to_string()).collect());
    assert_eq!(Vec::from_iter(used("scheduler")), ["fcfs", "las", "lcfs", "lrpt", "ps", "sjf", "srpt"]);
    let methods: BTreeSet<_> = validation.cases.iter().map(|case| case.method.as_str()).collect();
    assert_eq!(
        Vec::from_iter(methods),
        [
            "birth-death",
            "m/g/1",
            "paper",
            "retrial-recursion",
            "schrage-miller",
            "setup-recursion",
            "threshold"
        ]
    );
}

#[test]
fn random_scenarios_agree() {
    let validation = Validator::new().run(&random_cases(30, 1)).unwrap();
    assert!(validation.agrees, "{:#?}", failures(&validation));
}

#[test]
fn a_solver_that_is_two_percent_off_fails() {
    let skewed = |scenario: &Scenario| {
        let mut outcome = queue_models::solve(scenario)?;
        outcome.metrics.get_mut(&Metric::Response).unwrap().value *= 1.02;
        Ok(outcome)
    };
    assert!(Validator::new().run(&coupled_srpt()).unwrap().agrees);
    let validation = Validator::new().solver(skewed).run(&coupled_srpt()).unwrap();
    assert!(!validation.agrees);
    assert!(matches!(&failures(&validation)[..], [only] if only.contains("\"response\"")));
}

/// Serves the job whose rank is lowest now.
#[derive(Clone)]
struct Lowest {
    rank: fn(&Job) -> f64,
    /// The job in service is the last.
    jobs: Vec<Job>,
}

impl Scheduler for Lowest {
    fn admit(&mut self, job: Job) {
        self.jobs.push(job);
        self.jobs.sort_by(|a, b| (self.rank)(b).total_cmp(&(self.rank)(a)));
    }

    fn work_to_next_change(&mut self) -> f64 {
        self.jobs.last().unwrap().remaining()
    }

    fn serve(&mut self, effort: Effort) {
        self.jobs.last_mut().unwrap().receive(effort);
    }

    fn take_finished(&mut self) -> Option<Job> {
        self.jobs.pop_if(|job| job.is_done())
    }

    fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.jobs.iter()
    }
}

#[test]
fn a_scheduler_with_a_planted_fault_fails() {
    let check = |rank| {
        let simulate = |scenario: &Scenario| {
            Ok(Simulator::new(scenario).scheduler(Lowest { rank, jobs: Vec::new() }).run()?.outcome)
        };
        Validator::new().simulator(simulate).run(&coupled_srpt()).unwrap().agrees
    };
    assert!(check(Job::remaining));
    // It goes by a job's whole size, and forgets the work already done.
    assert!(!check(Job::size));
}

#[test]
fn a_simulator_that_takes_cores_for_one_fast_core_fails() {
    let cores = Builder::at_load(3.0).scheduler(scenario::Scheduler::Ps).cores(4).jobs(200_000);
    let cases = [Case::new("cores", cores.build().unwrap())];
    assert!(Validator::new().run(&cases).unwrap().agrees);
    let pooled =
        |_: &Scenario| Ok(des::simulate(&cores.clone().cores(1).speed(4.0).build().unwrap())?.outcome);
    let validation = Validator::new().simulator(pooled).run(&cases).unwrap();
    assert!(failures(&validation).iter().any(|failure| failure.contains("\"response\"")));
}

#[test]
fn more_comparisons_allow_a_larger_gap() {
    let same = |scenario: &Scenario| Ok(queue_models::solve(scenario).unwrap());
    let critical = |copies| {
        Validator::new().simulator(same).run(&vec![coupled_srpt()[0].clone(); copies]).unwrap().critical_gap
    };
    assert!(2.0 < critical(1) && critical(1) + 1.0 < critical(40));
}

#[test]
fn a_check_of_nothing_is_not_a_pass() {
    let silent = Validator::new().simulator(|_| Ok(Default::default()));
    assert!(matches!(silent.run(&coupled_srpt()), Err(Error::NothingToCompare(_))));
    assert!(matches!(Validator::new().run(&[]), Err(Error::NothingToCompare(_))));
}
