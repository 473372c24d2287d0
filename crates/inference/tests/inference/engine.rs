use inference::{Replayer, Warning, simulate};
use rand::Rng;
use scenario::{Metric, Omission, ProfileRow, SpeedRule, Tokens};

use crate::naive::{Request, Server};
use crate::support::{Random, a100, assert_near, requests, scenario, seeded};

fn random_case(random: &mut Random) -> (Server, Vec<Request>) {
    // Tiny budgets and caches reach the corners: chunks of one token, and eviction in the middle of a prompt.
    let scale = [4, 30, 400][random.random_range(0..3)];
    let rate = 10_f64.powf(random.random_range(0.0..2.5)) * 3.0 / f64::from(scale);
    let requests = requests(random, 60, rate, &[1..=2 * scale, 1..=scale]);
    let longest = requests.iter().map(|request| request.1.cached()).max().unwrap();
    let mut lag = || if random.random_bool(0.4) { random.random_range(0.001..0.4) } else { 0.0 };
    let (period, delay) = (lag(), lag());
    let server = Server {
        rows: a100(),
        levels: (0..random.random_range(1..6)).map(|_| random.random_range(0..4)).collect(),
        prompt_clock: random.random_bool(0.5).then(|| random.random_range(0..4)),
        step_tokens: random.random_range(1..=3 * u64::from(scale)),
        max_requests: [1, 3, 256, 256][random.random_range(0..4)],
        cache_tokens: if random.random_bool(0.8) {
            random.random_range(longest..3 * longest)
        } else {
            u64::MAX
        },
        period,
        delay,
    };
    (server, requests)
}

#[test]
fn every_request_fares_as_in_the_naive_server() {
    let mut evictions = 0;
    for seed in 0..600 {
        let (server, requests) = random_case(&mut seeded(seed));
        let (naive, fast) = (server.serve(&requests), simulate(&scenario(&server, &requests)).unwrap());
        assert_eq!(
            (fast.run.steps, fast.run.evictions),
            (naive.steps.len() as u64, naive.evictions),
            "seed {seed}"
        );
        for (index, served) in fast.requests.iter().enumerate() {
            assert_near(served.first_token, naive.first[index] + 0.0223, 1e-10);
            assert_near(served.departure, naive.last[index] + 0.0223, 1e-10);
            assert_near(served.service, naive.service[index], 1e-8);
            assert_near(served.energy, naive.energy[index], 1e-8);
        }
        let end = naive.last.iter().copied().fold(0.0, f64::max);
        let energy =
            60.0 * end + naive.steps.iter().map(|(_, length, watts)| length * (watts - 60.0)).sum::<f64>();
        assert_near(fast.outcome.value(Metric::Power).unwrap(), energy / end, 1e-10);
        evictions += naive.evictions;
    }
    assert!(evictions > 1000, "only {evictions} evictions were compared");
}

#[test]
fn each_request_goes_to_the_server_that_the_dispatcher_should_choose() {
    for (seed, dispatch) in (0..60).zip(["round-robin", "shortest-queue", "least-work"].into_iter().cycle()) {
        let (server, requests) = random_case(&mut seeded(seed));
        let three = scenario(&server, &requests).with("servers.count", 3).unwrap();
        let fast = simulate(&three.with("servers.dispatch", dispatch).unwrap()).unwrap();
        let mut given: [Vec<Request>; 3] = Default::default();
        for (index, &request) in requests.iter().enumerate() {
            // What comes later cannot have changed what a server has done so far.
            let load = |number: &usize| -> u32 {
                let run = server.serve(&given[*number]);
                let each = given[*number].iter().enumerate().filter(|(at, _)| run.last[*at] > request.0);
                let tokens = |(at, (_, tokens)): (usize, &Request)| {
                    tokens.output + if run.first[at] > request.0 { tokens.prompt } else { 0 }
                };
                if dispatch == "least-work" { each.map(tokens).sum() } else { each.count() as u32 }
            };
            let number = if dispatch == "round-robin" { index % 3 } else { (0..3).min_by_key(load).unwrap() };
            assert_eq!(fast.requests[index].server, number, "{dispatch}, seed {seed}, request {index}");
            given[number].push(request);
        }
        for (number, mine) in given.iter().enumerate() {
            let served = fast.requests.iter().filter(|served| served.server == number);
            served
                .zip(server.serve(mine).last)
                .for_each(|(a, b)| assert_near(a.departure, b + 0.0223, 1e-10));
        }
    }
}

fn ten_milliseconds() -> Server {
    Server::at(ProfileRow::new([1000.0, 10.0, 0.0, 0.0, 0.0, 0.0, 100.0, 200.0, 10.0]))
}

#[test]
fn a_request_that_arrives_as_a_step_ends_joins_the_next() {
    let mut requests = vec![(0.0, Tokens { prompt: 1, output: 1000 })];
    requests.extend((0..300).map(|tick| (f64::from(3 * tick) / 100.0, Tokens { prompt: 1, output: 2 })));
    let outcome = simulate(&scenario(&ten_milliseconds(), &requests)).unwrap().outcome;
    assert_near(outcome.value(Metric::Ttft).unwrap(), 0.01, 1e-9);
}

#[test]
fn the_work_does_not_grow_with_the_tokens() {
    let requests = requests(&mut seeded(1), 200, 1e-3, &[500_000..=1_000_000, 500_000..=1_000_000]);
    let run = simulate(&scenario(&Server::at(a100()[3]), &requests)).unwrap().run;
    assert!(run.steps > 1_000_000 && run.events <= 4 * 200, "{run:?}");
}

#[test]
fn requests_of_one_token_have_no_time_between_tokens() {
    let [one, three] = [1, 3].map(|output| Tokens { prompt: 5, output });
    let outcome = |requests: &[Request]| simulate(&scenario(&ten_milliseconds(), requests)).unwrap().outcome;
    assert_eq!(outcome(&[(0.0, one)]).omission(Metric::Tpot), Some(&Omission::OneToken));
    let mixed = outcome(&[(0.0, one), (1.0, three)]);
    assert_near(mixed.value(Metric::Tpot).unwrap(), 0.01, 1e-9);
    // Two steps with prompts, two without, and 0.99 s idle.
    assert_near(mixed.value(Metric::EnergyPerToken).unwrap(), (4.0 + 2.0 + 9.9) / 4.0, 1e-9);
    assert_near(mixed.value(Metric::Jobs).unwrap(), 0.04 / 1.03, 1e-9);
}

#[test]
fn an_overload_is_told_from_a_heavy_load() {
    // Four places, each held for 50 steps of 10 ms, carry 8 requests a second.
    let server = Server { max_requests: 4, ..ten_milliseconds() };
    for (rate, is_overloaded) in [(7.0, false), (9.0, true)] {
        let requests = requests(&mut seeded(1), 2000, rate, &[1..=1, 50..=50]);
        let warnings = simulate(&scenario(&server, &requests)).unwrap().warnings;
        assert_eq!(matches!(warnings[..], [Warning::Overload { .. }]), is_overloaded, "{warnings:?}");
    }
}

#[test]
fn a_replayer_gives_the_figures_of_simulate_under_each_rule() {
    let (server, requests) = random_case(&mut seeded(7));
    let scenario = scenario(&server, &requests);
    let mut replayer = Replayer::new(&scenario, Metric::ALL);
    for rule in [SpeedRule::Constant(1.0), SpeedRule::Levels(vec![8.0 / 14.0, 1.0])] {
        let whole = simulate(&scenario.with_speed_rule(&rule).unwrap()).unwrap();
        assert_eq!(replayer.replay(&rule).unwrap(), whole.outcome.metrics);
        assert_near(
            replayer.values(Metric::TtftP99).unwrap()[9],
            whole.requests[9].first_token - requests[9].0,
            1e-9,
        );
    }
}
