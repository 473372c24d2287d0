//! Compressed files, workbooks and Parquet.

use std::{
    io::{Cursor, Write},
    sync::Arc,
};

use parquet::{
    basic::Compression,
    data_type::{DoubleType, Int64Type},
    file::{properties::WriterProperties, writer::SerializedFileWriter},
    schema::parser::parse_message_type,
};
use traces::Format;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use crate::{CLEAN, assert_clean, assert_refused, assert_says, assert_warned, gzip, try_read};

#[test]
fn gzip_may_be_padded_with_zeros_but_not_with_anything_else() {
    let (first, rest) = CLEAN.as_bytes().split_at(17);
    assert_clean([gzip(first), vec![0; 7], gzip(rest), vec![0; 70_000]].concat(), "");
    assert_refused(
        [gzip(CLEAN.as_bytes()), b"\0\0more rows, in plain text".to_vec()].concat(),
        "",
        &["gzip", "damaged"],
    );
}

#[test]
fn zstd_is_read_whole_or_not_at_all() {
    let (first, rest) = CLEAN.as_bytes().split_at(17);
    let packed = [first, rest].map(|part| zstd::encode_all(part, 1).unwrap()).concat();
    assert!(assert_clean(&packed, "").source.zstd);
    assert_refused(&packed[..packed.len() - 2], "", &["zstd", "cut short"]);
}

fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))
            .unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Sheets named S1, S2 and so on, from cells such as `B2=1.5`. A number after `@` is shown as a date.
fn workbook(sheets: &[&str]) -> Vec<u8> {
    const LINKS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |cell: &str| {
        let (place, value) = cell.split_once('=').unwrap();
        let content = match value.strip_prefix('@') {
            Some(days) => format!(r#"s="1"><v>{days}</v>"#),
            None if value.parse::<f64>().is_ok() => format!("><v>{value}</v>"),
            None => format!(r#"t="inlineStr"><is><t>{value}</t></is>"#),
        };
        format!(
            r#"<row r="{}"><c r="{place}" {content}</c></row>"#,
            place.trim_start_matches(char::is_alphabetic)
        )
    };
    let each = |entry: &dyn Fn(usize) -> String| (1..=sheets.len()).map(entry).collect::<String>();
    let names = each(&|n| format!(r#"<sheet name="S{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let links = each(&|n| {
        format!(r#"<Relationship Id="r{n}" Type="{LINKS}/worksheet" Target="worksheets/s{n}.xml"/>"#)
    });
    let root = format!(r#"<Relationship Id="r" Type="{LINKS}/officeDocument" Target="xl/workbook.xml"/>"#);
    let mut parts = vec![
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{LINKS}"><sheets>{names}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        (
            "xl/styles.xml".into(),
            r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#.into(),
        ),
    ];
    for (n, cells) in (1..).zip(sheets) {
        let rows: String = cells.split(' ').map(cell).collect();
        parts.push((
            format!("xl/worksheets/s{n}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    archive(&parts)
}

const SHEET: &str = "A1=Requests B3=arrival C3=size D3=note B4=0 C4=2 B5=1.5 C5=0.5 D5=a,\"b\" B7=4 C7=3.5";

#[test]
fn a_sheet_is_read_as_its_text_would_be() {
    assert_eq!(assert_clean(workbook(&["A1=Cover", SHEET]), "").source.format, Format::Excel);
    let day = |seconds: f64| 45_000.0 + seconds / 86_400.0;
    assert_clean(
        workbook(&[&format!(
            "A1=time B1=size A2=@{} B2=2 A3=@{} B3=0.5 A4=@{} B4=3.5",
            day(0.0),
            day(1.5),
            day(4.0)
        )]),
        "",
    );
    assert_refused(workbook(&[&SHEET.replace("C7=3.5", "C7=long")]), "size=size", &["line 7", "long"]);
}

#[test]
fn one_of_several_sheets_is_chosen_openly() {
    assert_warned(workbook(&[SHEET, "A1=7"]), "", &["\"S2\"", "trace.sheet"]);
    assert_clean(workbook(&["A1=7", SHEET]), "sheet=s2");
    assert_refused(workbook(&[SHEET]), "sheet=Log", &["\"Log\"", "\"S1\""]);
}

#[test]
fn a_workbook_is_not_held_as_a_grid_and_other_archives_are_named() {
    assert_refused(
        workbook(&[&format!("{SHEET} XFD1048576=1")]),
        "time=arrival; size=size",
        &["line 1048576"],
    );
    assert_refused(archive(&[("log.csv".into(), CLEAN.into())]), "", &["zip archive"]);
}

/// Times in microseconds, and sizes that may be null, in groups of these rows.
fn parquet(groups: &[&[(i64, Option<f64>)]], codec: Compression) -> Vec<u8> {
    let schema = "message log { required int64 time (TIMESTAMP(MICROS,true)); required group job { optional double size; } }";
    let properties = WriterProperties::builder().set_compression(codec).build();
    let mut file = SerializedFileWriter::new(
        Vec::new(),
        Arc::new(parse_message_type(schema).unwrap()),
        Arc::new(properties),
    )
    .unwrap();
    for rows in groups {
        let mut group = file.next_row_group().unwrap();
        let mut times = group.next_column().unwrap().unwrap();
        times
            .typed::<Int64Type>()
            .write_batch(&rows.iter().map(|row| row.0).collect::<Vec<_>>(), None, None)
            .unwrap();
        times.close().unwrap();
        let (mut sizes, present) =
            (group.next_column().unwrap().unwrap(), rows.iter().map(|row| i16::from(row.1.is_some())));
        let values: Vec<f64> = rows.iter().filter_map(|row| row.1).collect();
        sizes.typed::<DoubleType>().write_batch(&values, Some(&present.collect::<Vec<_>>()), None).unwrap();
        sizes.close().unwrap();
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

#[test]
fn parquet_is_read_under_each_codec() {
    let groups: [&[_]; 2] = [&[(0, Some(2.0)), (7, None), (1_500_000, Some(0.5))], &[(4_000_000, Some(3.5))]];
    for codec in [
        Compression::UNCOMPRESSED,
        Compression::SNAPPY,
        Compression::GZIP(Default::default()),
        Compression::ZSTD(Default::default()),
    ] {
        assert_eq!(
            assert_warned(parquet(&groups, codec), "", &["line 2", "skipped"]).source.format,
            Format::Parquet
        );
    }
}

#[test]
fn a_long_parquet_file_keeps_its_columns_in_step() {
    let rows: Vec<_> = (0..5000).map(|job| (job * 1_000_000, (job % 7 > 0).then_some(job as f64))).collect();
    let read = try_read(parquet(&[&rows[1..3000], &rows[3000..]], Compression::SNAPPY), "").unwrap();
    assert_eq!((read.trace.jobs(), read.skipped), (4285, 714));
    assert!(
        read.trace.arrivals().iter().zip(read.trace.sizes()).all(|(arrival, size)| arrival + 1.0 == *size)
    );
}

#[test]
fn a_damaged_byte_anywhere_gives_a_result_or_an_error() {
    for file in [parquet(&[&[(0, Some(2.0)), (7, None)]], Compression::SNAPPY), workbook(&[SHEET])] {
        for place in 0..file.len() {
            let mut damaged = file.clone();
            damaged[place] ^= 0x55;
            if let Err(error) = try_read(damaged, "") {
                assert_says(&error.to_string(), &["file"]);
            }
        }
    }
}
