//! An inference server: `simulate`, `optimize`, `fit`, `sweep` and `inspect` with a profile.

use std::fmt::Write;

use serde_json::{Value, json};

use super::{Folder, assert_close, column, metric, numbers};

const CHAT: &str = "--trace llm-requests.csv --profile a100.csv --set inference.step_tokens=256";
const FIT: &str = "fit --set inference.step_tokens=256 --trace";

#[test]
fn a_lone_request_takes_what_the_profile_says() {
    let folder = Folder::new();
    folder.write("t.csv", "arrival,prompt_tokens,output_tokens\n9,100,1\n5,1000,3\n");
    let result = folder
        .json("simulate --trace t.csv --profile a100.csv --set speed.value=1200MHz --jobs-out jobs.csv");
    let (prompt, decode) = (25.28 + 104.6, 2.0 * (25.28 + 0.1046) + 0.0001 * (1000.0 + 1001.0));
    assert_close(metric(&result, "tpot"), decode / 2e3, 1e-9);
    let jobs = folder.read("jobs.csv");
    assert_eq!(column(&jobs, "id"), ["2", "1"]);
    assert_close(numbers(&jobs, "first_token")[0], (prompt + 22.3) / 1e3, 1e-9);
    assert_close(numbers(&jobs, "energy")[0], (prompt * 230.8 + decode * 171.5) / 1e3, 1e-9);
}

#[test]
fn a_result_runs_again_from_its_scenario() {
    let folder = Folder::new();
    let keys = "--set speed.prompt=1.4GHz --set speed.period=0.1 --set servers.count=2 --set trace.rate=3";
    let first = folder.json(&format!("simulate {CHAT} {keys}"));
    folder.write("again.json", first["scenario"].to_string());
    assert_eq!(folder.json("simulate again.json"), first);
}

#[test]
fn the_best_clocks_are_no_worse_than_any_clock_or_pair() {
    let folder = Folder::new();
    let clocks = "800MHz,1000MHz,1200MHz,1400MHz";
    let grid = folder.text(&format!("sweep {CHAT} --vary speed.value={clocks} --vary speed.prompt={clocks}"));
    let (energy, ttft, tpot) =
        (numbers(&grid, "energy_per_job"), numbers(&grid, "ttft_p99"), numbers(&grid, "tpot_p99"));
    let least = |step| {
        let allowed = (0..16).step_by(step).filter(|&at| ttft[at] <= 1.35 && tpot[at] <= 0.06);
        allowed.map(|at| energy[at]).fold(f64::INFINITY, f64::min)
    };
    let (single, pair) = (least(5), least(1));
    assert!(pair < 0.95 * single);

    let best =
        folder.json(&format!("optimize {CHAT} --limit ttft_p99=1.35,tpot_p99=60ms --set optimize.holdout=0"));
    assert!(metric(&best, "energy_per_job") <= pair * (1.0 + 1e-12) && metric(&best, "ttft_p99") <= 1.35);
    let baselines = best["baselines"].as_array().unwrap();
    assert_eq!(
        baselines.iter().map(|each| &each["kind"]).collect::<Vec<_>>(),
        ["top-speed", "best-single-speed"]
    );
    assert_close(metric(&baselines[1], "energy_per_job"), single, 1e-12);

    let set = |(key, value): (&String, &Value)| format!(" --set {key}={value}");
    let keys: String = best["best"].as_object().unwrap().iter().map(set).collect();
    assert_eq!(folder.json(&format!("simulate {CHAT}{keys}"))["metrics"], best["metrics"]);
}

#[test]
fn servers_are_added_until_the_limit_is_met() {
    let folder = Folder::new();
    let heavy = format!("{CHAT} --set trace.rate=8 --set servers.dispatch=round-robin");
    assert!(folder.run(&format!("simulate {heavy}")).stderr.contains("more than the servers can carry"));
    folder.fails(&format!("optimize {heavy} --slo ttft_p90=2"), 3, "ttft_p90");
    let best = folder.json(&format!("optimize {heavy} --slo ttft_p90=2 --set optimize.servers=1,4"));
    assert_eq!(best["best"]["servers.count"], 4);
}

#[test]
fn a_fit_adds_or_replaces_one_row_and_keeps_the_rest() {
    let folder = Folder::new();
    let labelled =
        folder.read("a100.csv").replace("idle_w\n", "idle_w,note\n").replace(",60\n", ",60,\"a, b\"\n");
    folder.write("gpu.csv", &labelled);
    for frequency in ["1.1GHz", "1100"] {
        folder.text(&format!("{FIT} llm-benchmark.csv --frequency {frequency} --watts 190 --out gpu.csv"));
    }
    let written = folder.read("gpu.csv");
    assert!(
        written.lines().take(4).eq(labelled.lines().take(4)) && written.matches("\"a, b\"").count() == 4,
        "{written}"
    );
    let [before, mut after] = ["a100.csv", "gpu.csv"]
        .map(|name| folder.json(&format!("inspect --profile {name}"))["profile"].take());
    let row = after.as_array_mut().unwrap().remove(2);
    assert_eq!(after, before);
    assert_eq!([&row["frequency_mhz"], &row["power_w"], &row["prompt_power_w"]], [1100.0, 190.0, 190.0]);
    assert_close(row["step_ms"].as_f64().unwrap(), 25.28, 0.02);
}

#[test]
fn a_fit_reads_the_logs_of_vllm_and_nvidia_smi_with_no_flags() {
    let folder = Folder::new();
    let text = folder.read("llm-benchmark.csv");
    let log = text.split_once('\n').unwrap().1;
    let [arrivals, prompts, outputs, ttfts, latencies] =
        ["arrival (s)", "prompt_tokens", "output_tokens", "ttft (s)", "latency (s)"]
            .map(|name| numbers(log, name));
    let gaps = |at: usize| vec![(latencies[at] - ttfts[at]) / (outputs[at] - 1.0); outputs[at] as usize - 1];
    let bench = json!({
        "date": "20260102-030405",
        "backend": "vllm",
        "input_lens": prompts,
        "output_lens": outputs,
        "ttfts": ttfts,
        "itls": (0..ttfts.len()).map(gaps).collect::<Vec<_>>(),
        "start_times": arrivals.iter().map(|arrival| 81234.5 + arrival).collect::<Vec<_>>(),
        "errors": vec![""; ttfts.len()],
    });
    folder.write("bench.json", bench.to_string());
    let mut smi = "timestamp, clocks.current.sm [MHz], power.draw [W], utilization.gpu [%]\n".to_owned();
    for second in 0..60 {
        let (watts, busy) = if second < 10 { (55, 0) } else { (195 + 10 * (second % 2), 99) };
        writeln!(smi, "2026/01/02 03:02:{second:02}.120, 1200 MHz, {watts}.00 W, {busy} %").unwrap();
    }
    folder.write("smi.csv", smi);

    let fit = folder.json(&format!("{FIT} bench.json --frequency 1200 --power-log smi.csv"));
    assert_eq!(
        [&fit["row"]["power_w"], &fit["row"]["prompt_power_w"], &fit["row"]["idle_w"]],
        [200.0, 200.0, 55.0]
    );
    assert_close(fit["row"]["prompt_token_ms"].as_f64().unwrap(), 0.1046, 0.03);
    assert!(fit["check"]["agrees"] == true && fit["warnings"].to_string().contains("do not share a clock"));
    folder.fails(&format!("{FIT} bench.json --frequency 800 --power-log smi.csv"), 2, "1200 MHz");
    folder.fails(
        &format!("{FIT} bench.json --frequency 1200 --power-log smi.csv --out smi.csv"),
        2,
        "is an input",
    );
}

#[test]
fn bad_input_is_refused_and_loses_nothing() {
    let folder = Folder::new();
    let profile = folder.read("a100.csv");
    for (old, new, message) in [
        ("25.92", "-25.92", "line 7"),
        ("25.92", "", "line 7"),
        ("context_token_ms", "other", "context_token_ms is missing"),
        ("1000,", "800,", "also on line 6"),
        ("25.92,0.1326", "0,0", "no time"),
    ] {
        folder.write("bad.csv", profile.replace(old, new));
        folder.fails("simulate --trace llm-requests.csv --profile bad.csv", 2, message);
    }
    for (flags, message) in [
        ("--scheduler fcfs", "`scheduler` has no meaning"),
        ("--load 0.5", "trace.rate"),
        ("--cores 2", "`servers.cores` has no meaning"),
        ("--processor v100.csv", "`power.table` has no meaning"),
        ("--set speed.rule=ondemand", "constant or levels"),
        ("--set speed.prompt=900MHz", "1000 MHz"),
        ("--set inference.cache_tokens=1000", "can never fit"),
        ("--queue-out q.csv", "only --jobs-out"),
    ] {
        folder.fails(&format!("simulate {CHAT} {flags}"), 2, message);
    }
    folder.fails("simulate --trace requests.csv --profile a100.csv", 2, "--prompt");
    folder.fails("simulate --load 0.5 --set inference.step_tokens=256", 2, "--profile");
    folder.fails("optimize --load 0.5 --limit ttft_p99=1", 2, "ttft_p99");
    folder.fails(&format!("solve {CHAT}"), 3, "simulate");

    let fit = |log: &str, rest: &str| format!("{FIT} {log} --frequency 1200 {rest}");
    folder
        .write("early.csv", "arrival,prompt_tokens,output_tokens,ttft,latency\n0,5,5,0.1,1\n1,5,5,-0.1,1\n");
    folder.fails(&fit("early.csv", "--watts 200"), 2, "line 3");
    folder.fails(&fit("llm-requests.csv", "--watts 200"), 2, "--ttft");
    folder.fails(&fit("llm-benchmark.csv", ""), 2, "--power-log");
    let table = folder.read("v100.csv");
    folder.fails(&fit("llm-benchmark.csv", "--watts 200 --out v100.csv"), 2, "left as it is");
    assert_eq!(folder.read("v100.csv"), table);
}

#[test]
fn a_sweep_is_not_resumed_with_another_profile() {
    let folder = Folder::new();
    let sweep = format!("sweep {CHAT} --vary servers.count=1,2 --out rows.csv");
    folder.text(&sweep);
    folder.write("a100.csv", folder.read("a100.csv").replace("24.83", "24.84"));
    assert_eq!(folder.run(&sweep).status, 2);
}

#[test]
fn each_report_has_its_plots() {
    let folder = Folder::new();
    for (command, titles) in [
        (format!("simulate {CHAT}"), ["The first token, along the trace", "Time at each speed"]),
        (format!("inspect {CHAT}"), ["Time at each clock", "Power at each clock"]),
        (
            format!("{FIT} llm-benchmark.csv --frequency 1200 --watts 200"),
            ["Time to first token: Predicted", "Time to last token: Predicted"],
        ),
        (
            format!("optimize {CHAT} --limit ttft_p99=1.35,tpot=50ms"),
            ["Energy against ttft_p99", "Energy against tpot"],
        ),
    ] {
        folder.text(&format!("{command} --report page.html"));
        let page = folder.read("page.html");
        assert!(titles.iter().all(|title| page.contains(title)), "{command}");
    }
}

#[test]
fn a_clock_that_cannot_carry_the_load_is_not_assured() {
    let folder = Folder::new();
    let server = "--trace llm-requests.csv --profile a100.csv --rate 2.6 --set inference.max_requests=32";
    let overloads = |speed: &Value| {
        folder.json(&format!("simulate {server} --set speed.value={speed}"))["warnings"]
            .to_string()
            .contains("can carry")
    };
    for (flag, is_overloaded) in [("--limit", true), ("--slo", false)] {
        let best = folder.json(&format!("optimize {server} {flag} tpot_p99=0.12 --set optimize.holdout=0"));
        assert_eq!(overloads(&best["baselines"][1]["keys"]["speed.value"]), is_overloaded);
        assert_eq!(best["warnings"].to_string().contains("does not keep up"), is_overloaded);
    }
}

#[test]
fn one_clock_may_do_best_on_another_number_of_servers() {
    let folder = Folder::new();
    let fleet = "--trace llm-requests.csv --profile a100.csv --rate 12 --set servers.dispatch=round-robin";
    let grid = "--vary servers.count=4,5,6 --vary speed.value=800MHz,1000MHz,1200MHz,1400MHz";
    let grid = folder.text(&format!("sweep {fleet} {grid}"));
    let allowed = numbers(&grid, "energy_per_job").into_iter().zip(numbers(&grid, "tpot_p99"));
    let least = allowed.filter(|pair| pair.1 <= 0.06).map(|pair| pair.0).fold(f64::INFINITY, f64::min);

    let search = "--limit tpot_p99=60ms --set optimize.servers=4,5,6 --set optimize.holdout=0";
    let best = folder.json(&format!("optimize {fleet} {search}"));
    assert_close(metric(&best["single_on_other_servers"], "energy_per_job"), least, 1e-12);
}
