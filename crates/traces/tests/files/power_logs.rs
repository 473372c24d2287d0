//! Samples of power, labels, and measured speeds.

use traces::{Error, ProcessorReading};

use crate::{assert_says, cases, reader};

/// MHz, per cent and watts. The means under load are 150 and 242 W, and 55 W when idle.
const SAMPLES: [(u32, u32, u32); 7] = [
    (210, 0, 50),
    (1400, 0, 60),
    (1400, 100, 240),
    (1400, 90, 244),
    (1400, 89, 100),
    (1000, 100, 149),
    (1000, 99, 151),
];

fn log(header: &str, line: impl Fn(usize, u32, u32, u32) -> String) -> String {
    let lines =
        SAMPLES.iter().enumerate().map(|(second, &(mhz, busy, watts))| line(second, mhz, busy, watts) + "\n");
    lines.fold(header.into(), |text, line| text + &line)
}

pub fn dmon() -> String {
    let header = "#Date       Time        gpu    pwr  mtemp     sm    mem   mclk   pclk\n\
                  #YYYYMMDD   HH:MM:SS    Idx      W      C      %      %    MHz    MHz\n";
    log(header, |second, mhz, busy, watts| {
        format!(" 19700102   00:00:0{second}      0    {watts}      -    {busy}   7   1593   {mhz}")
    })
}

fn two_cards() -> String {
    let header = "timestamp, index, pstate, clocks.current.graphics [MHz], clocks.current.sm [MHz], \
                  utilization.gpu [%], utilization.memory [%], power.draw [W], power.limit [W]\n";
    log(header, |second, mhz, busy, watts| {
        let line = |card: u32| {
            let state = if busy == 0 { "P8" } else { "P0" };
            format!(
                "1970/01/02 00:00:0{second}.000, {card}, {state}, {mhz} MHz, {mhz} MHz, {busy} %, 7 %, {}.00 W, [N/A]",
                watts + card
            )
        };
        [0, 1].map(line).join("\n")
    })
}

fn read(file: impl AsRef<str>, settings: &str) -> Result<ProcessorReading, Error> {
    reader(settings)?.processor_from(file.as_ref().as_bytes(), "file")
}

#[track_caller]
fn assert_averaged(file: String, settings: &str) {
    let ProcessorReading { processor, warnings, .. } = read(&file, settings).unwrap();
    let found = (processor.frequencies(), processor.power(), processor.idle(), warnings);
    assert_eq!(found, (&[1000.0, 1400.0][..], &[150.0, 242.0][..], 55.0, vec![]), "in {file}");
}

cases! { assert_averaged:
    dmon_with_dates(dmon(), "");
    dmon_with_its_header_repeated(log("# gpu pwr sm pclk\n# Idx W % MHz\n", |_, mhz, busy, watts| format!("0 {watts} {busy} {mhz}")).repeat(2), "");
    one_card_of_two(two_cards(), "power.where=index=0");
    a_query_without_a_header(log("", |second, mhz, busy, watts| format!("2025/08/01 10:00:0{second}, {mhz} MHz, {busy} %, {watts} W")), "");
    utilisation_as_a_fraction(log("t,freq,util,watts\n", |second, mhz, busy, watts| format!("{second},{mhz},{},{watts}", f64::from(busy) / 100.0)), "");
    utilisation_named_by_the_cpu(log("t,freq,cpu_percent,watts\n", |second, mhz, busy, watts| format!("{second},{mhz},{busy},{watts}")), "");
    utilisation_as_top_names_it(log("t,freq,%CPU,watts\n", |second, mhz, busy, watts| format!("{second},{mhz},{busy},{watts}")), "");
    a_busy_percentage_is_no_power(log("t,freq,gpu_busy_percent,power_w\n", |second, mhz, busy, watts| format!("{second},{mhz},{busy},{watts}")), "");
    a_last_line_that_was_cut_short(log("t,freq,watts,util [%]\n", |second, mhz, busy, watts| format!("{second},{mhz},{watts},{busy} %")).trim_end_matches([' ', '%', '\n']).into(), "");
    more_samples_than_a_table_may_have_rows(dmon().repeat(1500), "");
}

#[track_caller]
fn assert_refused(file: impl AsRef<str>, settings: &str, words: &[&str]) {
    assert_says(&read(file, settings).unwrap_err().to_string(), words);
}

cases! { assert_refused:
    two_cards_in_a_log(two_cards(), "", &["index", "power.where=index=0"]);
    two_clusters("cluster,MHz,W\nlittle,500,1\nlittle,900,2\nbig,1000,3\nbig,2000,9\n", "", &["power.where=cluster=little"]);
    two_numbered_clusters("CPU,MHz,W\n0,500,1\n0,900,2\n4,1000,3\n4,2000,9\n", "", &["power.where=CPU=0"]);
    two_numbered_models("model,MHz,W\n3090,500,1\n3090,900,2\n4090,1000,3\n4090,2000,9\n", "", &["power.where=model=3090"]);
    two_programs("app,MHz,W,time (ms)\na,800,5,1\na,900,6,2\nb,800,7,3\nb,900,8,4\n", "", &["app", "power.where"]);
    run_times_are_not_the_times_of_samples("MHz,W,time\n800,5,9\n800,6,8\n900,7,3\n", "", &["comes twice"]);
    no_clock("timestamp, clocks.current.memory [MHz], power.draw [W]\n2025/08/01 10:00:00, 877 MHz, 50 W\n", "", &["no frequency"]);
    never_under_load("t,MHz,util (%),W\n0,800,20,5\n1,800,30,6\n", "", &["90%"]);
    a_run_time_of_0("MHz,W,time\n800,5,0\n", "power.runtime_column=time", &["line 2", "above 0"]);
}

#[test]
fn names_of_rows_and_of_states_are_no_labels() {
    let table = "name,P,MHz,Score/MHz,W\nlow,P1,800,3,5\nmid,P1,900,3,6\nhigh,P0,1000,3,7\ntop,P0,1100,3,8\n";
    assert_eq!(read(table, "").unwrap().processor.frequencies(), [800.0, 900.0, 1000.0, 1100.0]);
}

#[test]
fn speeds_follow_a_measured_column_once_it_is_named() {
    let table = "MHz,W,time (ms),tokens/s\n800,5,5,20\n1000,6,4,40\n1200,7,4,80\n";
    let unnamed = read(table, "").unwrap();
    assert_says(&unnamed.warnings[0], &["power.runtime_column='time (ms)'"]);
    assert_eq!(read(table, "power.throughput_column=tokens/s").unwrap().processor.speeds(), [0.25, 0.5, 1.0]);
    let timed = read(table, "power.runtime_column=time").unwrap();
    assert_eq!(timed.processor.speeds(), [0.8, 1.0]);
    assert_says(&timed.warnings[0], &["dropped 1200 MHz"]);
    assert_eq!(read("MHz,W,transition_latency_us\n800,5,10\n900,6,20\n", "").unwrap().warnings, [""; 0]);
}

#[test]
fn each_sample_of_a_log_can_be_had() {
    let samples = |file: String, settings| {
        reader(settings).unwrap().power_log_from(file.as_bytes(), "file").map(|log| log.samples)
    };
    for read in [samples(dmon(), ""), samples(two_cards(), "power.where=index=0")] {
        let found =
            read.unwrap().into_iter().map(|each| (each.time, each.frequency, each.utilisation, each.watts));
        let written = SAMPLES.into_iter().zip(86_400..).map(|((mhz, busy, watts), time)| {
            (Some(f64::from(time)), Some(f64::from(mhz)), Some(f64::from(busy)), f64::from(watts))
        });
        assert_eq!(found.collect::<Vec<_>>(), written.collect::<Vec<_>>());
    }
    assert_says(&samples(two_cards(), "").unwrap_err().to_string(), &["power.where"]);
    let bare = samples("power.draw [W]\n50 W\n60 W\n".into(), "").unwrap();
    assert!(bare.len() == 2 && bare[1].watts == 60.0 && bare[1].is_busy() && bare[1].time.is_none());
}

#[test]
fn samples_that_come_in_rounds_are_taken_for_several_cards() {
    for cards in 1..=3 {
        let line = |at: u32| {
            format!("{},{}\n", f64::from(at / cards) / 10.0 + f64::from(at % cards) / 1e3, 50 + at % cards)
        };
        let file = (0..90).map(line).fold("time,watts\n".to_owned(), |text, line| text + &line);
        let warnings = reader("").unwrap().power_log_from(file.as_bytes(), "file").unwrap().warnings;
        assert_eq!(
            warnings.iter().any(|warning| warning.contains("several cards")),
            cards > 1,
            "{warnings:?}"
        );
    }
}
