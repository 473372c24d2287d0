//! Every parser is fed damaged files. An error is fine; a panic, a hang or a result out of range is not.

use proptest::{prelude::*, sample::Index};

use crate::{
    CLEAN, check, formats, gzip, json, power_logs, processors, read, reader, requests, text::utf16, try_read,
};

fn samples() -> Vec<Vec<u8>> {
    let texts = [
        CLEAN,
        "sep=;\r\nTitle\r\nStart;End;note\r\n13.01.2025 10:00;13.01.2025 10:01:00,5;\"a\r\nb\"\r\nTotal;;\r\n",
        "time\tduration\nSat, 01 Mar 2025 9:00:07 PM GMT+1\t1-02:03:04\n1/2/25 10:00 EST\tP1DT1.5S\n",
        "# date time size\n2025-03-01 10:00:00 1,234.5\n2025-03-01 10:00:01.5 1e-3\n",
        "| gap_ms | work |\n|--|--|\n| 1 | 1h2m3s |\n| 2 | 250µs |\n",
        "f,P\n800 MHz,5.5 W\nidle,2 W\n1.2 GHz,1e4 mW\n",
        "date,time,work # s\n20250301,11:59:59 PM,1 # x\n20250302,0:00:01,2\n",
        "t size\n\"2025-03-30 01:59:59 Europe/Paris\" 1\n/Date(1700000000000)/ 2\n20250301100000500 3\n",
        "#Fields: date time time-taken\n2025-03-01 10:00:00:250 2\n1. März 2025 10-00-01 3\n",
        r#"{"0": {"t": {"$date": 0}, "size": 2}, "1": {"t": 1.5, "size": 0.5}}"#,
        formats::SWF,
        formats::SACCT,
        formats::SACCT_FIXED,
        formats::WEB_LOG,
        formats::LOGFMT,
        json::LINES,
        json::WRAPPED,
        json::BY_COLUMNS,
        processors::TABLE,
        requests::VLLM,
        "[2025-04-02T08:00:00.000Z] \"GET / HTTP/2\" 200 - 0 512 20 - \"-\" \"curl 8\" \"a1\" \"shop\" \"10.0.0.1:80\"\n",
        "lb haproxy[7]: 192.0.2.1:4 [02/Apr/2025:08:00:00.000] web app/s1 0/0/1/9/10 200 116 - - ---- \"GET /\"\n",
        "RUN\ta\nREQUEST\t\ta\t1750000000000\t1750000000200\tOK\t \nREQUEST\t\tb\t1750000000100\t1750000000150\tKO\t \n",
        "time,value,unit\n0,2,s\n0,500,ms\n1,3,us\n",
    ];
    texts.into_iter().map(Vec::from).chain([gzip(CLEAN.as_bytes()), utf16(CLEAN, u16::to_le_bytes)]).collect()
}

fn damaged(samples: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let pieces = [
        "",
        "\"",
        "\n",
        "\r",
        ",",
        ";",
        "|",
        "\t",
        " ",
        "\\",
        "[",
        "]",
        "{",
        "}",
        ":",
        "-",
        ".",
        "#",
        "=",
        "\0",
        "é",
        "\u{feff}",
        "e999",
        "e-999",
        "99999999999999999999999999999999999999999",
        "000000000000000",
        "NaN",
        "--- ---\n",
        " days",
    ];
    let piece = prop_oneof![
        3 => prop::sample::select(pieces.to_vec()).prop_map(Vec::from),
        1 => prop::collection::vec(any::<u8>(), 0..4),
    ];
    let edit = (any::<Index>(), prop_oneof![4 => 0..3_usize, 1 => 0..300_usize], piece);
    (prop::sample::select(samples), prop::collection::vec(edit, 1..6)).prop_map(|(mut file, edits)| {
        for (place, removed, piece) in edits {
            let start = place.index(file.len() + 1);
            file.splice(start..file.len().min(start + removed), piece);
        }
        file
    })
}

#[test]
fn damaged_files_give_a_sound_result_or_a_located_error() {
    let settings = [
        "",
        "",
        "",
        "time=1; size=2",
        "size=2 - 1; time_unit=d",
        "time=1; latency=2; stamp=end; spread=true; rate=2",
        "time=1; latency=2; served_by=fcfs; where=1!=4",
        "format=json",
        "format=weblog",
        "format=swf",
    ];
    check(10_000, (damaged(samples()), prop::sample::select(settings.to_vec())), |(file, settings)| {
        let lines = file.iter().filter(|byte| b"\r\n".contains(byte)).count() as u64 + 1;
        match try_read(&file, settings) {
            Ok(read) => assert!(read.trace.span().is_finite() && read.trace.mean_size() >= 0.0),
            Err(error) => {
                assert!(error.to_string().starts_with("file"));
                assert!(
                    file.starts_with(b"\x1f") || error.line().is_none_or(|line| (1..=lines).contains(&line))
                );
            }
        }
        if let Ok(read) = reader("").unwrap().processor_from(&file[..], "file") {
            assert_eq!(read.processor.speeds().last(), Some(&1.0));
        }
        traces::decode_text(&file[..], "file").ok();
    });
}

#[test]
fn damaged_requests_and_power_logs_give_a_result_or_an_error() {
    let samples = vec![requests::VLLM.into(), power_logs::dmon().into()];
    check(500, damaged(samples), |file| {
        let reader = reader("").unwrap();
        if let Ok(read) = reader.requests_from(&file[..], "file", true) {
            assert!(read.ttfts.iter().flatten().all(|ttft| ttft.is_nan() || *ttft >= 0.0));
        }
        if let Ok(log) = reader.power_log_from(&file[..], "file") {
            assert!(log.samples.iter().all(|sample| sample.watts >= 0.0));
        }
    });
}

#[test]
fn damaged_scenarios_give_settings_or_a_located_error() {
    let samples = [
        "# é\nscheduler = \"ps\"\n[speed]\nlevels = [1, 2.5e0]\n[optimize]\nlimit = { p99 = 0.5 }\n",
        "// é\n{\"trace\": {\"file\": \"a\\\\b\"}, /* c */ \"speed.levels\": [1, 2.5,],}",
    ];
    check(3000, damaged(samples.map(Vec::from).into()), |file| {
        let Ok(text) = traces::decode_text(&file[..], "file") else { return };
        if let Err(error) = scenario::Settings::parse(&text, "file") {
            assert!(error.to_string().starts_with("file, line "), "{error}");
        }
    });
}

#[test]
fn damaged_formulas_give_sizes_or_an_error() {
    check(3000, "[-+*/()$`' .0-9abeé]{1,12}", |formula| {
        if let Ok(read) = try_read("t,a,b\n0,1,2\n", &format!("size={formula}")) {
            assert!(read.trace.mean_size().is_finite());
        }
    });
}

/// The worst fault would be a row that is lost or misread without a word.
#[test]
fn a_spoilt_cell_never_passes_in_silence() {
    let rows = prop::collection::vec([0..100_000_u32, 0..100_000], 3..8);
    let separators = prop::sample::select(vec![",", ";", "\t", " ", "|"]);
    check(
        2000,
        (rows, separators, any::<bool>(), any::<Index>(), 0..2_usize, "[xyz?][xyz?0-9]{0,3}"),
        |case| {
            let (mut rows, separator, has_header, place, column, word) = case;
            rows.sort_unstable();
            let mut cells: Vec<[String; 2]> =
                rows.iter().map(|row| row.map(|cell| cell.to_string())).collect();
            let header = if has_header { format!("arrival{separator}size\n") } else { String::new() };
            let file = |cells: &[[String; 2]]| {
                cells.iter().fold(header.clone(), |file, row| file + &row.join(separator) + "\n")
            };
            assert_eq!(read(file(&cells), "").trace.jobs(), rows.len());
            let row = place.index(rows.len());
            cells[row][column] = word;
            let line = (row + 1 + usize::from(has_header)) as u64;
            assert_eq!(try_read(file(&cells), "").unwrap_err().line(), Some(line));
        },
    );
}
