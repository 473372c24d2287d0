//! Logs of requests to an inference server, and the table of its profile.

use scenario::Tokens;
use traces::{Error, NumberColumn, NumbersReading, RequestReading};

use crate::{assert_says, cases, reader};

/// The second request failed.
pub const VLLM: &str = r#"{"date": "20250402-080000", "duration": 9.5, "completed": 2, "input_lens": [10, 5, 0],
    "output_lens": [3, 0, 1], "ttfts": [0.5, 0.0, 0.25], "itls": [[0.25, 0.5], [], []], "start_times": [5002, 5001, 5000],
    "generated_texts": ["a", "", "b"], "errors": ["", "refused", ""], "rps_change_events": [{"rps": 1}]}"#;

fn read(file: &str, settings: &str, timed: bool) -> Result<RequestReading, Error> {
    reader(settings)?.requests_from(file.as_bytes(), "file", timed)
}

#[track_caller]
fn assert_requests(file: &str, settings: &str, start: f64) {
    let read = read(file, settings, true).unwrap();
    let (trace, tokens) =
        (&read.trace.trace, [Tokens { prompt: 1, output: 1 }, Tokens { prompt: 10, output: 3 }]);
    assert_eq!((trace.arrivals(), trace.tokens(), read.start), (&[0.0, 2.0][..], Some(&tokens[..]), start));
    assert_eq!((read.ttfts, read.latencies), (Some(vec![0.25, 0.5]), Some(vec![0.25, 1.25])));
}

cases! { assert_requests:
    vllm_bench_serve(VLLM, "", 5000.0);
    usual_names("TIMESTAMP,ContextTokens,GeneratedTokens,ttft_ms,e2e_latency_ms\n1970-01-02 00:00:00,1,1,250,250\n\
        1970-01-02 00:00:02,10,3,500,1250\n", "", 86_400.0);
    times_of_tokens("arrival,input_length,output_length,first_token_time,finish_time\n3,1,1,3.25,3.25\n5,10,3,5.5,6.25\n", "", 3.0);
    two_clocks("input_toks,output_toks,arrival_time,queued_ts,first_token_ts,last_token_ts\n1,1,1787267980,3,3.25,3.25\n\
        10,3,1787267981,5,5.5,6.25\n", "", 3.0);
    stamped_at_the_end("ts,a,b,c,d,e\n3.25,0,1,1,0.25,0\n6.25,4,6,3,0.5,0.75\n", "stamp=end; prompt=a + b; output=c; ttft=d; latency=d + e", 3.0);
}

#[track_caller]
fn assert_refused(file: &str, words: &[&str]) {
    assert_says(&read(file, "", true).unwrap_err().to_string(), words);
}

cases! { assert_refused:
    no_tokens("arrival,size\n0,1\n", &["--prompt"]);
    a_first_token_before_its_arrival("arrival,prompt,output,first_token\n0,1,1,1\n5,1,1,4\n", &["line 3", "before the arrival"]);
    a_latency_below_the_first_token("arrival,prompt,output,ttft,latency\n0,1,1,2,1\n", &["line 2", "--latency"]);
    a_benchmark_without_start_times(&VLLM.replace("start_times", "other"), &["vLLM", "start_times"]);
}

#[test]
fn measured_times_may_be_missing_and_matter_only_to_a_fit() {
    let file = "arrival,prompt,output,ttft\n1,1,1,\n0,1,1,0.5\n";
    let timed = read(file, "", true).unwrap();
    assert!(matches!(timed.ttfts.as_deref(), Some([0.5, missing]) if missing.is_nan()));
    assert_eq!((timed.lines, timed.latencies), (vec![3, 2], None));
    assert_eq!(read(&file.replace("0.5", "-1"), "", false).unwrap().ttfts, None);
}

fn numbers(file: &str) -> Result<NumbersReading, Error> {
    let wanted = [
        NumberColumn::new("frequency_mhz").or(&["MHz"]),
        NumberColumn::new("step_ms"),
        NumberColumn::new("load").optional(),
    ];
    reader("")?.numbers_from(file.as_bytes(), "file", &wanted)
}

#[test]
fn named_numbers_come_in_the_unit_that_is_asked_for() {
    for file in [
        "frequency,step,note\n1400,25,a\n",
        "Profile\nStep (s);GHz;note\n0,025;1,4;a\n",
        "frequency,StepUs,note\n1.4 GHz,25000,a\n",
    ] {
        let read = numbers(file).unwrap();
        assert_eq!(read.columns, [Some(vec![1400.0]), Some(vec![25.0]), None], "{file}");
        assert_eq!(read.others, [("note".into(), vec!["a".into()])]);
    }
    for (file, words) in [
        ("MHz,W\n1400,25\n", ["step_ms", "missing"]),
        ("MHz,step_ms\n1400,25\n800,\n", ["line 3", "missing"]),
        ("MHz,step_ms\n1400,-25\n", ["line 2", "negative"]),
    ] {
        assert_says(&numbers(file).unwrap_err().to_string(), &words);
    }
}
