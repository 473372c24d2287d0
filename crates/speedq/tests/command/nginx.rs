//! The log of a real nginx.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{env, io::Write, thread};

use crate::proxy::{Proxy, find_nginx, serve};
use crate::{Folder, numbers};

const REQUESTS: usize = 24;
/// nginx cuts both `$msec` and `$request_time` to the millisecond, so two arrivals may each be off by up to two.
const ROUNDING: f64 = 0.004;

#[test]
fn the_arrivals_read_from_its_log_are_those_that_were_sent() {
    let Some(nginx) = find_nginx() else {
        assert!(env::var_os("SPEEDQ_REQUIRE_NGINX").is_none(), "nginx is required, and was not found");
        // The test harness hides what `eprintln!` prints.
        return writeln!(std::io::stderr(), "skipped the test with nginx: it is not installed").unwrap();
    };
    let (folder, server) = (Folder::new(), TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap());
    let proxy = Proxy::start(nginx, &folder.path(""), server.local_addr().unwrap().port()).unwrap();
    let received = Arc::new(Mutex::new([None; REQUESTS]));
    let noted = Arc::clone(&received);
    thread::spawn(move || {
        serve(server.incoming().take(REQUESTS), |path| {
            let number: usize = path.parse().unwrap();
            noted.lock().unwrap()[number] = Some(Instant::now());
            // Long and short requests take turns, so that they end in another order than they came.
            thread::sleep(Duration::from_millis([900, 20, 400][number % 3]));
        });
    });
    let requests: Vec<_> = (0..REQUESTS).map(|number| (0.05 * number as f64, number.to_string())).collect();
    let sent = proxy.send(&requests).unwrap();

    let (log, received) = (folder.read("nginx.log"), *received.lock().unwrap());
    let logged: Vec<usize> = log
        .lines()
        .map(|line| line.split("GET /").nth(1).unwrap())
        .map(|rest| rest.split(' ').next().unwrap().parse().unwrap())
        .collect();
    assert!(!logged.is_sorted());
    // Each request reached nginx after it was sent and before the server had it, however busy this machine is.
    // So one shift of the log's clock must put every arrival between those two.
    let misfit = |flags: &str| {
        let jobs =
            folder.text(&format!("simulate --trace nginx.log --latency request_time {flags} --jobs-out -"));
        let (ids, arrivals) = (numbers(&jobs, "id"), numbers(&jobs, "arrival"));
        assert_eq!(arrivals.len(), REQUESTS);
        let first = *sent.iter().min().unwrap();
        let shifts = |moment: &dyn Fn(usize) -> Instant| -> Vec<f64> {
            let shift = |(id, arrival): (&f64, &f64)| {
                (moment(logged[*id as usize - 1]) - first).as_secs_f64() - arrival
            };
            ids.iter().zip(&arrivals).map(shift).collect()
        };
        let least = shifts(&|number| sent[number]).into_iter().fold(f64::MIN, f64::max);
        least - shifts(&|number| received[number].unwrap()).into_iter().fold(f64::MAX, f64::min)
    };
    assert!(misfit("") <= ROUNDING, "the arrivals are off by {} s in\n{log}", misfit(""));
    assert!(misfit("--stamp start") > 0.1, "ends must not pass for arrivals");
    assert_eq!(folder.json("inspect --trace nginx.log --latency request_time")["trace"]["producer"], "nginx");
}
