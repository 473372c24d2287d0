use scenario::FrequencyUnit;
use traces::{Error, ProcessorReading};

use crate::{assert_says, cases, reader};

pub const TABLE: &str = "frequency_mhz,power_mw,idle_power_w\n2000,30000,2\n800,5500,2\n1200,10000,2\n";

fn read(file: &str, settings: &str) -> Result<ProcessorReading, Error> {
    reader(settings)?.processor_from(file.as_bytes(), "file")
}

#[track_caller]
fn assert_table(file: &str, settings: &str, idle: f64) {
    let ProcessorReading { processor, warnings, .. } = read(file, settings).unwrap();
    for (found, expected) in processor.speeds().iter().zip([0.4, 0.6, 1.0]) {
        assert!((found - expected).abs() < 1e-15, "{found} is not {expected}");
    }
    assert_eq!((processor.power(), processor.idle(), warnings), (&[5.5, 10.0, 30.0][..], idle, vec![]));
}

#[track_caller]
fn assert_refused(file: &str, words: &[&str]) {
    assert_says(&read(file, "").unwrap_err().to_string(), words);
}

cases! { assert_table:
    unsorted_with_an_idle_column(TABLE, "", 2.0);
    units_in_brackets("Takt [GHz];Leistung (W)\n0,8;5,5\n1,2;10\n2;30\n", "", 0.0);
    units_in_cells("freq,power\n800 MHz,5500 mW\n1.2GHz,10 W\n2 GHz,0.03 kW\n", "", 0.0);
    units_in_cells_between_spaces("800 MHz 5.5 W\n1.2 GHz 10 W\n2 GHz 30 W\n", "", 0.0);
    units_in_a_row("f,P\nMHz,mW\n800,5500\n1200,10000\n2000,30000\n", "", 0.0);
    units_for_names("Watts,MHz\n5.5,800\n10,1200\n30,2000\n", "", 0.0);
    units_given("800,5500\n1200,10000\n2000,30000\n", "power.frequency_unit=MHz; power.power_unit=mW", 0.0);
    thousands_marks("freq_khz,power_w\n\"800,000\",5.5\n\"1,200,000\",10\n\"2,000,000\",30\n", "", 0.0);
    relative_speeds("speed,power\n0.4,5.5\n0.6,10\n1,30\n", "", 0.0);
    device_tree_names("opp-hz opp-microvolt opp-microwatt\n8e8 9e5 55e5\n12e8 1e6 1e7\n2e9 11e5 3e7\n", "", 0.0);
    nvidia_smi("clocks.current.sm [MHz], clocks.current.memory [MHz], power.draw [W], power.limit [W]\n\
        800 MHz, 877 MHz, 5.50 W, 250 W\n1200 MHz, 877 MHz, 10.00 W, 250 W\n2000 MHz, 877 MHz, 30.00 W, 250 W\n", "", 0.0);
    an_idle_row_first("frequency_mhz,power_w\nidle,2\n800,5.5\n1200,10\n2000,30\n", "", 2.0);
    an_idle_row_without_a_header("Idle,2\n800,5.5\n1200,10\n2000,30\n", "", 2.0);
    an_idle_state("state,MHz,W\nP0,2000,30\nP1,1200,10\nP2,800,5.5\nidle,,2\n", "", 2.0);
    idle_at_frequency_zero("MHz,W\n0,2\n800,5.5\n1200,10\n2000,30\n", "", 2.0);
    idle_given_once_in_the_unit_of_power("MHz,power_mw,idle\n800,5500,2000\n1200,10000,\n2000,30000,\n", "", 2.0);
    a_repeated_row("MHz,W\n800,5.5\n1200,10\n800,5.5\n2000,30\n", "", 0.0);
    power_beside_current("MHz,mA,W\n800,1,5.5\n1200,2,10\n2000,3,30\n", "", 0.0);
    a_chosen_column("MHz,core_w,package_w\n800,1,5.5\n1200,2,10\n2000,3,30\n", "power.power_column=package", 0.0);
    json(r#"[{"freqMHz": 800, "powerW": 5.5}, {"freqMHz": 1200, "powerW": 10}, {"freqMHz": 2000, "powerW": 30}]"#, "", 0.0);
    units_without_a_break("freqmhz,powermw\n800,5500\n1200,10000\n2000,30000\n", "", 0.0);
    an_idle_row_and_units_without_a_header("idle,2 W\n800 MHz,5.5 W\n1.2 GHz,10 W\n2 GHz,30 W\n", "", 2.0);
    percentages("speed,power\n40%,5.5\n60%,10\n100%,30\n", "", 0.0);
    a_named_idle_state("MHz,W\n800,5.5\n1200,10\n2000,30\nidle (C1E),2\n", "", 2.0);
    dashes_in_the_idle_column("MHz,W,idle_w\n800,5.5,2\n1200,10,-\n2000,30,-\n", "", 2.0);
}

cases! { assert_refused:
    no_rows("MHz,W\n", &["no speeds"]);
    current_by_name("frequency_khz,current_ma,idle_current_ma\n300000,57.9,17.4\n", &["current, not power"]);
    current_in_cells("f,power\n300,57.9 mA\n", &["current, not power"]);
    current_under_the_name_of_power("MHz,Power (mA)\n300,57.9\n", &["current, not power"]);
    voltage("MHz,voltage\n300,0.9\n", &["power.power_column"]);
    energy("MHz,energy_j\n300,0.9\n", &["power.power_column"]);
    two_powers("MHz,core_w,package_w\n800,1,5\n", &["core_w", "package_w"]);
    two_powers_for_a_frequency("MHz,W\n800,5\n1200,9\n800,6\n", &["line 4", "800 MHz", "line 2"]);
    a_negative_power("MHz,W\n800,5\n1200,-1\n", &["line 3", "negative"]);
    a_word("MHz,W\n800,5\nturbo,9\n", &["line 3", "turbo"]);
    no_frequency("MHz,W\n800,5\n,9\n", &["line 3"]);
    a_unit_on_some_cells("f,power\n800 MHz,5\n1 GHz,6\n1.2,9\n", &["line 4", "unit"]);
    point_or_thousands("MHz;W\n800;5\n1.200;9\n", &["line 3", "power.decimal"]);
    watt_hours("MHz,consumption (mWh)\n300,9\n", &["power.power_column"]);
    work_per_watt("MHz,gflops_per_w\n300,9\n", &["power.power_column"]);
    points_that_seem_to_group("MHz\tW\n800\t5\n1.200\t9\n", &["line 3", "power.decimal"]);
}

#[test]
fn frequencies_stay_in_the_unit_of_the_table() {
    let processor = read("f,P\n800 MHz,1 W\n1.1 GHz,2 W\n", "").unwrap().processor;
    assert_eq!(
        (processor.frequencies(), processor.unit()),
        (&[800.0, 1100.0][..], Some(FrequencyUnit::Megahertz))
    );
}

#[test]
fn speeds_that_never_pay_are_pointed_out() {
    // Energy per unit of work is 12, 9, 10 and 10 with no idle power; above 6 W it is 6, 6, 8 and 8.5.
    let rows = "GHz,W\n1,12\n2,18\n3,30\n4,40\n";
    let without = read(rows, "").unwrap();
    assert_eq!(without.never_pay, [0]);
    // Whether it matters depends on `power.idle` and on the policy, which the reader does not know.
    assert_eq!(without.warnings, [""; 0]);
    assert_eq!(read(&format!("{rows}idle,6\n"), "").unwrap().never_pay, [0; 0]);
}

#[test]
fn doubts_are_voiced() {
    for (file, words) in [
        ("f,power\n1,5500\n2,30000\n", &["power.power_unit"][..]),
        ("# idle: 2 W\nMHz,W\n1,5\n2,30\n", &["line 1", "power.idle"]),
        ("MHz,dynamic_w,static_w\n1,5,1\n2,30,1\n", &["static_w"]),
        ("MHz,W,idle (%)\n1,5,2\n2,30,2\n", &["power.idle_column"]),
        ("f,power\n800,5\n1.2,30\n", &["line 3", "one unit"]),
        ("arrival,size\n1,5\n2,30\n", &["power.frequency_column", "power.power_column"]),
        ("MHz,W\n1,5\n2,\n3,30\n", &["line 3", "skipped"]),
        ("MHz,W,idle_w\n1,5,2\n2,30,3\n", &["line 3", "idle"]),
        ("MHz,W,idle_w\n1,5,9\n2,30,9\n", &["line 2", "less than the idle"]),
    ] {
        assert_says(&read(file, "").unwrap().warnings.join("\n"), words);
    }
}
