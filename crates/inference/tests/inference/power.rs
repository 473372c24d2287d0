use inference::{Activity, Benchmark, Error, Power, PowerMethod, PowerSample, Warning, fit};
use rand::Rng;
use scenario::{Monitor, Settings};

use crate::naive::Server;
use crate::support::{a100, assert_near, benchmark, fitted, requests, seeded};

/// A run at 1200 MHz, sampled every `interval` from 10 s before it. A sample is the mean over `span`, within 3%.
/// The second figure is the mean power of its steps.
fn sampled(rate: f64, interval: f64, span: f64) -> (Benchmark, Vec<PowerSample>, f64) {
    let random = &mut seeded(3);
    let requests = requests(random, 400, rate, &[50..=2000, 10..=400]);
    let (log, run) = benchmark(&Server::at(a100()[2]), &requests, 0.03, random);
    let end = run.last.iter().copied().fold(0.0, f64::max);
    let sample = |tick: u32| {
        let time = f64::from(tick) * interval - 10.0;
        let near = &run.steps[run.steps.partition_point(|step| step.0 + step.1 < time - span)..];
        let overlaps = near.iter().take_while(|step| step.0 < time);
        let shares =
            overlaps.map(|step| ((time.min(step.0 + step.1) - step.0.max(time - span)) / span, step.2));
        let (busy, watts) =
            shares.fold((0.0, 60.0), |sums, each| (sums.0 + each.0, sums.1 + each.0 * (each.1 - 60.0)));
        let mut sample = PowerSample::new(watts * random.random_range(0.97..1.03));
        let activity = if busy >= 0.9 {
            Activity::Busy
        } else if busy > 0.0 {
            Activity::Partial
        } else {
            Activity::Idle
        };
        (sample.time, sample.frequency_mhz, sample.activity) = (Some(time), Some(1200.0), Some(activity));
        sample
    };
    let samples = (0..((end + 20.0) / interval) as u32).map(sample).collect();
    let (time, energy) =
        run.steps.iter().fold((0.0, 0.0), |sums, step| (sums.0 + step.1, sums.1 + step.1 * step.2));
    (log, samples, energy / time)
}

#[test]
fn a_shared_clock_separates_the_two_powers() {
    for (rate, interval, span) in
        [(2.0, 0.1, 0.001), (2.0, 1.0, 1.0), (0.4, 0.1, 0.1), (8.0, 0.2, 0.1), (2.0, 1.0, 0.001)]
    {
        let (log, mut samples, _) = sampled(rate, interval, span);
        if rate < 1.0 {
            samples.iter_mut().for_each(|sample| sample.activity = None);
        }
        let fit = fitted(&Benchmark { power: Power::Samples(samples), ..log }, &Settings::new());
        println!("{rate} {interval} {span} {:?}", &fit.row.figures()[6..]);
        assert_eq!(fit.power_method, PowerMethod::Separated);
        for (found, true_) in fit.row.figures()[6..].iter().zip([171.5, 230.8, 60.0]) {
            assert_near(*found, true_, 0.04);
        }
    }
}

#[test]
fn without_a_shared_clock_one_figure_serves_and_a_warning_says_so() {
    for has_utilisation in [true, false] {
        let (log, mut samples, mean) = sampled(2.0, 0.1, 0.1);
        for sample in &mut samples {
            sample.time = sample.time.map(|time| time + 1.7e9);
            sample.activity = sample.activity.filter(|_| has_utilisation);
        }
        let fit = fitted(&Benchmark { power: Power::Samples(samples), ..log }, &Settings::new());
        assert!(
            fit.power_method == PowerMethod::MeanOfBusy && fit.warnings.contains(&Warning::NoSharedClock)
        );
        assert_eq!(fit.row.power_w, fit.row.prompt_power_w);
        assert_near(fit.row.power_w, mean, 0.01);
        assert_near(fit.row.idle_w, if has_utilisation { 60.0 } else { 0.0 }, 0.01);
        assert_eq!(fit.warnings.contains(&Warning::NoIdlePower), !has_utilisation);
    }
}

#[test]
fn two_clocks_that_each_count_from_zero_are_not_taken_for_one() {
    let (log, mut samples, mean) = sampled(2.0, 0.1, 0.1);
    // The power log began 10 s before the first request, and ended with the last.
    samples.truncate(samples.len() - 100);
    for sample in &mut samples {
        (sample.time, sample.activity) = (sample.time.map(|time| time + 10.0), None);
    }
    let idle = Settings::new().with("power.idle", 60);
    let fit = fitted(&Benchmark { power: Power::Samples(samples), ..log }, &idle);
    assert_eq!((fit.power_method, fit.row.idle_w), (PowerMethod::MeanOfBusy, 60.0));
    assert_near(fit.row.power_w, mean, 0.01);
}

#[test]
fn a_log_of_another_clock_or_of_an_idle_card_is_refused() {
    let (log, mut samples, _) = sampled(2.0, 1.0, 1.0);
    let refusal = |frequency_mhz, samples: &[PowerSample]| {
        let log = Benchmark { frequency_mhz, power: Power::Samples(samples.to_vec()), ..log.clone() };
        fit(&log, &Settings::new(), &Monitor::new()).unwrap_err()
    };
    assert_eq!(refusal(1000.0, &samples), Error::OtherClock { frequency_mhz: 1000.0, logged_mhz: 1200.0 });
    samples.iter_mut().for_each(|sample| sample.activity = Some(Activity::Idle));
    assert_eq!(refusal(1200.0, &samples), Error::NoBusySamples);
}
