use proptest::prelude::*;

use crate::{CLEAN, assert_clean, assert_jobs, assert_refused, assert_warned, cases, check, read};

cases! { assert_clean:
    tabs("arrival\tsize\n0\t2\n1.5\t0.5\n4\t3.5", "");
    bars("arrival|size\n0|2\n1.5|0.5\n4|3.5\n", "");
    semicolons_and_decimal_commas("arrival;size\n0,0;2,0\n1,5;0,5\n4,0;3,5\n", "");
    semicolons_without_a_header("0,0;2,0\n1,5;0,5\n4,0;3,5\n", "");
    spaces_and_decimal_commas("0,0 2,0\n1,5 0,5\n4,0 3,5\n", "");
    quoted_decimal_commas("arrival,size\n0,2\n\"1,5\",\"0,5\"\n4,\"3,5\"\n", "");
    a_named_separator("arrival:size\n0:2\n1.5:0.5\n4:3.5\n", "delimiter=:");
    a_declared_separator("sep=~\narrival~size\n0~2\n1.5~0.5\n4~3.5\n", "");
    no_header("0,2\n1.5,0.5\n4,3.5\n", "");
    spaces_after_commas("arrival, size\n0, 2\n1.5, 0.5\n 4 , 3.5 \n", "");
    no_break_spaces("arrival\u{a0},size\n0,2\u{a0}\n\u{a0}1.5,0.5\n4,3.5\n", "");
    trailing_separators("arrival,size,\n0,2,\n1.5,0.5\n4,3.5,,\n", "");
    empty_rows("\n,,\narrival,size,\n,,\n0,2,\n \n1.5,0.5,\n4,3.5,\n,,\n", "");
    an_empty_first_column(",arrival,size\n,0,2\n,1.5,0.5\n,4,3.5\n", "");
    all_quoted("\"arrival\",\"size\"\n\"0\",\"2\"\n\"1.5\", \"0.5\"\n\"4\",\"3.5\"\n", "");
    quoted_text("note,arrival,size\n\"a, \"\"b\"\"\n# c\",0,2\n\"d \\\"e\\\"\",1.5,0.5\n\"C:\\\",4,3.5\n", "");
    raw_quotes_between_tabs("note\tarrival\tsize\n\"Hi\" all\t0\t2\n5\" disk\t1.5\t0.5\nx\t4\t3.5\n", "");
    lists_in_a_cell("arrival,size,cpus\n0,2,1;2;3\n1.5,0.5,4;5;6\n4,3.5,7;8;9\n", "");
    titles("Load test, day 3\nExported,2025-05-03\nRows:,3\n\narrival,size\n0,2\n1.5,0.5\n4,3.5\n", "");
    a_title_padded_by_a_spreadsheet("Size of each arrival;;\narrival;size;\n0;2;\n1,5;0,5;\n4;3,5;\n", "");
    a_title_above_no_header("Requests of 3 May\n0,2\n1.5,0.5\n4,3.5\n", "");
    a_title_above_spaces("Trace of 3 May 2025\narrival size\n0 2\n1.5 0.5\n4 3.5\n", "");
    comments("# made by hand, \"today\n% too\narrival,size\n0,2\n// later\n1.5,0.5\n4,3.5\n# end", "");
    a_header_in_a_comment("# notes\n# size arrival\n2 0\n0.5 1.5\n3.5 4\n", "");
    a_number_column_called_hash("#,arrival,size\n1,0,2\n2,1.5,0.5\n3,4,3.5\n", "");
    ids_that_start_with_a_hash("id,arrival,size\n#1,0,2\n#2,1.5,0.5\n#3,4,3.5\n", "");
    a_row_of_units("arrival,size\nms,us\n0,2000000\n1500,500000\n4000,3500000\n", "");
    joined_files("arrival,size\n0,2\n\u{feff}arrival,size\n1.5,0.5\n4,3.5\n", "");
    numpy("# t,work\n0.000000000000000000e+00,2.000000000000000000e+00\n1.500000000000000000e+00,\
        5.000000000000000000e-01\n4.000000000000000000e+00,3.500000000000000000e+00\n", "");
    pandas(",arrival,size\n0,0.0,2.0\n1,1.5,0.5\n2,4.0,3.5\n", "");
    pandas_without_names(",0,1\n0,0.0,2.0\n1,1.5,0.5\n2,4.0,3.5\n", "time=2; size=3");
    pandas_printed("   arrival  size\n0      0.0   2.0\n1      1.5   0.5\n2      4.0   3.5\n\n[3 rows x 2 columns]\n", "");
    r_write_csv2("\"\";\"arrival\";\"size\"\n\"1\";0;2\n\"2\";1,5;0,5\n\"3\";4;3,5\n", "");
    r_write_table("\"arrival\" \"size\"\n\"1\" 0 2\n\"2\" 1.5 0.5\n\"3\" 4 3.5\n", "");
    psql(" arrival | size \n---------+------\n       0 |    2\n     1.5 |  0.5\n       4 |  3.5\n(3 rows)\n", "");
    mysql("+---+---+\n| a | b |\n+---+---+\n| 0 | 2 |\n| 1.5 | 0.5 |\n| 4 | 3.5 |\n+---+---+\n3 rows in set (0.00 sec)\n", "time=1; size=2");
    markdown("| arrival | size |\n|:--|--:|\n| 0 | 2 |\n| 1.5 | 0.5 |\n| 4 | 3.5 |\n", "");
    fixed_widths("name  arrival size\n----- ------- ----\na b         0    2\n          1.5  0.5\néé é        4  3.5\n\n(3 rows affected)\n", "");
    aligned_names_with_spaces("Arrival time   Job size\n0              2\n1.5            0.5\n4              3.5\n", "");
    units_between_spaces("arrival [ms] size (s)\n0 2\n1500 0.5\n4000 3.5\n", "");
    dates_between_spaces("time size\n2025-03-01 10:00:00 2\n2025-03-01 10:00:01.5 0.5\n2025-03-01 10:00:04 3.5\n", "");
    w3c_extended_log("#Version: 1.0\n#Fields: date time cs-method sc-bytes\n2025-03-01 23:59:59 GET 2\n\
        2025-03-02 00:00:00.5 GET 0.5\n2025-03-02 00:00:03 PUT 3.5\n", "");
    powershell("#TYPE Selected.Job\r\n\"Arrival\",\"Size\"\r\n\"0\",\"2\"\r\n\"1,5\",\"0,5\"\r\n\"4\",\"3,5\"\r\n\x1a", "");
    colons_under_known_names("arrival:size\n0:2\n1.5:0.5\n4:3.5\n", "");
    each_line_in_quotes("\"arrival,size\"\n\"0,2\"\n\"1.5,0.5\"\n\"4,3.5\"\n", "");
    remarks_between_spaces("arrival size\n0 2 # the first\n1.5 0.5\n4 3.5 # the last\n", "");
    remarks_between_commas("note,arrival,size\nroom 5 # 2,0,2 # the first\n,1.5,0.5\n,4,3.5\n", "");
    a_title_with_a_stray_quote("\"Big test\narrival,size\n0,2\n1.5,0.5\n4,3.5\n", "");
    a_date_for_a_title("2025-05-03\nfoo,bar\n0,2\n1.5,0.5\n4,3.5\n", "");
    more_settings_than_rows("gain,7\n".repeat(30) + CLEAN, "");
    more_settings_than_rows_in_another_style("gain: 7\n".repeat(30) + CLEAN, "");
    a_labelled_header_in_a_comment("# columns: duration_us arrival_ms\n2e6 0\n5e5 1500\n35e5 4000\n", "");
    a_row_of_no_units("arrival,size\n-,-\n0,2\n1.5,0.5\n4,3.5\n", "");
    a_markdown_fence(format!("```csv\n{CLEAN}```\n"), "");
    joined_files_with_units("arrival,size\ns,s\n0,2\narrival,size\ns,s\n1.5,0.5\n4,3.5\n", "");
    semicolons_added_by_a_spreadsheet("arrival,size;;\n0,2;;\n1.5,0.5;;\n4,3.5;;\n", "");
    a_name_on_two_lines("\"arrival\n(ms)\",size\n0,2\n1500,0.5\n4000,3.5\n", "");
    bare_units_between_spaces("arrival ms duration us\n0 2e6\n1500 5e5\n4000 35e5\n", "");
}

cases! { assert_warned:
    rows_out_of_order("arrival,size\n4,3.5\n0,2\n1.5,0.5\n", "", &["line 3", "order"]);
    missing_sizes("arrival,size\n-1,\n0,2\n1,NA\n1,n/a\n1,NaN\n1,null\n1,None\n1,-1\n1.5,0.5\n4,3.5\n", "", &["line 2", "7 rows"]);
    a_missing_size_between_spaces("0 2\n1\n1.5 0.5\n4 3.5\n", "", &["line 2", "skipped"]);
    a_row_of_totals("id,arrival,size\na,0,2\nb,1.5,0.5\nc,4,3.5\nTotal,5.5,6\n", "", &["line 5", "totals"]);
    a_row_that_is_commented_out("arrival,size\n0,2\n#1,9\n1.5,0.5\n4,3.5\n", "", &["line 3", "comment"]);
    a_short_row("arrival,size,note\n0,2,a\n1.5,0.5\n4,3.5,b\n", "", &["line 3", "too few"]);
    a_unit_in_a_comment("# times in milliseconds\n0,2\n1.5,0.5\n4,3.5\n", "", &["line 1", "milliseconds", "--time-unit"]);
    a_negative_size_is_no_offset("2025-03-01 10:00:00 2\n2025-03-01 10:00:01 -1\n2025-03-01 10:00:01.5 0.5\n2025-03-01 10:00:04 3.5\n", "", &["line 2", "skipped"]);
}

cases! { assert_refused:
    an_empty_file("", "", &["no jobs"]);
    only_a_header("arrival,size\n", "", &["no jobs"]);
    only_comments("# arrival size\n# nothing\n", "", &["no jobs"]);
    only_missing_sizes("arrival,size\n0,NA\n1,\n", "", &["no jobs"]);
    strictness("arrival,size\n0,2\n1,NA\n", "strict=true", &["line 3", "NA", "--strict"]);
    a_word("arrival,size\n0,2\n1,long\n2,1\n", "", &["file, line 3", "\"long\"", "size"]);
    a_word_in_the_first_row("arrival,size\n0,long\n1,2\n2,1\n", "", &["line 2", "long"]);
    a_word_in_the_only_row("arrival,size\n0,long\n", "", &["line 2", "long"]);
    words_in_the_first_row("arrival,size\nsoon,long\n1,2\n2,1\n", "", &["line 2", "soon"]);
    words_under_unknown_names("a,b\nsoon,long\n1,2\n2,1\n", "time=a; size=b", &["line 2", "soon"]);
    a_word_in_the_first_row_of_no_header("0,long\n1,2\n2,1\n", "", &["line 1", "long"]);
    a_word_in_the_last_row("arrival,size\n0,2\noops\n", "", &["line 3", "oops"]);
    infinity("arrival,size\n0,2\n1,inf\n", "", &["line 3", "inf"]);
    an_overflow("arrival,size\n0,2\n1,1e999\n", "", &["line 3", "1e999"]);
    a_dash_under_strict("arrival,size\n0,2\n1,-\n", "strict=true", &["line 3"]);
    a_missing_time("arrival,size\n0,2\nNaN,1\n", "", &["line 3", "NaN", "time"]);
    a_spreadsheet_error("arrival,size\n0,2\n#REF!,1\n2,1\n", "", &["line 3", "#REF!"]);
    unquoted_decimal_commas("arrival,size\n0,2,5\n1,0,5\n2,3,5\n", "", &["line 2", "3 fields"]);
    a_shifted_row("id arrival size\na 0 2\n1.5 0.5\nc 4 3.5\n", "", &["line 3", "2 fields"]);
    an_open_quote("arrival,size,note\n0,2,\"a\n1,2,b\n2,1,c\n", "", &["line 2", "quote"]);
    two_open_quotes("arrival,size,note\n0,2,\"a\n1,2,b\n2,1,\"c\n", "", &["line 2", "quote"]);
    lines_are_physical("# c\r\n\r\nnote,arrival,size\r\n\"a\r\nb\",0,2\r\n\r\n\"c\nd\",1,x\r\n", "", &["line 8"]);
    an_unknown_separator("a!b\n0!2\n1!3\n", "", &["line 2", "trace.delimiter"]);
    joined_files_in_another_order("arrival,size\n0,2\nsize,arrival\n0.5,1.5\n3.5,4\n", "", &["line 3"]);
    w3c_fields_that_change("#Fields: time size\n0 2\n#Fields: size time\n0.5 1.5\n", "", &["line 3", "fields change"]);
}

#[test]
fn equal_times_keep_their_order() {
    let read =
        assert_jobs("arrival,size\n5,1\n3,2\n5,3\n3,4\n", "", &[0.0, 0.0, 2.0, 2.0], &[2.0, 4.0, 1.0, 3.0]);
    assert_eq!([0, 1, 2, 3].map(|job| read.trace.input_position(job)), [1, 3, 0, 2]);
}

#[test]
fn one_job_is_a_trace() {
    assert_jobs("arrival,size\n7,0\n", "", &[0.0], &[0.0]);
    assert_jobs("7 2", "", &[0.0], &[2.0]);
}

/// Plain lines and cells take short cuts, which quotes and signs close.
#[test]
fn every_way_to_write_a_table_gives_its_jobs() {
    let rows =
        prop::collection::vec(((0..1_u64 << 50, 0..1_000_000_u32), "[a-zé !]{0,20}", 0..4_usize), 1..40);
    let marks =
        (prop::sample::select(vec![",", ";", "\t", "|"]), prop::sample::select(vec!["\n", "\r\n", "\r"]));
    check(300, (rows, marks), |(mut rows, (separator, end))| {
        rows.sort();
        let mut file = ["arrival_us", "note", "size"].join(separator) + end;
        for ((time, size), note, style) in &rows {
            let dress = |cell: String| {
                [format!("\"{cell}\""), format!("+{cell} ")].get(*style).cloned().unwrap_or(cell)
            };
            file +=
                &([dress(time.to_string()), note.clone(), dress(format!("{size}.25"))].join(separator) + end);
        }
        let jobs = rows
            .iter()
            .map(|((time, size), ..)| ((time - rows[0].0.0) as f64 / 1e6, f64::from(*size) + 0.25));
        let trace = read(&file, "").trace;
        assert!(jobs.eq(trace.arrivals().iter().copied().zip(trace.sizes().iter().copied())), "{file}");
    });
}
