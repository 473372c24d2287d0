use report::{Frame, Page, Table, Timeline};

use crate::samples;

#[test]
fn text_has_aligned_columns_and_nothing_left_over_from_plots() {
    let expected = "\
Best speeds for requests.csv

  Energy saved        31.7%
  Mean response time  12.83 ms
  Jobs                19,366

  Scheduler  srpt
  Processor  v100.csv, 15 speeds

Against the baselines
Each policy replays the same jobs.

  Policy           Response time  Energy per job  Saving
  ------------  ----------------  --------------  ------
  Top speed     8.210 ± 0.040 ms         4.210 J       –
  Best levels   12.83 ± 0.31 ms          2.874 J   31.7%
  Lowest speed          unstable

warning: 12 rows have no size and were skipped.
";
    assert_eq!(samples::typical_page().to_text(), expected);
}

#[test]
fn wide_characters_and_ragged_rows_keep_columns_straight() {
    let mut table = Table::new(["File"]);
    table.row(["日本語"]).row(["a", "10"]).row(["日本語", "2"]);
    let text = Page::new("").table(table).to_text();
    assert_eq!(text, "  File\n  ------  --\n  日本語\n  a       10\n  日本語   2\n");
}

#[test]
fn a_heading_with_nothing_under_it_is_dropped() {
    let mut folded = Page::new("Folded");
    folded.paragraph("Text");
    let html = Page::new("").heading("Queue").timeline(Timeline::new([])).details(folded).to_html();
    assert!(html.contains("Folded") && !html.contains("<h2>"));
}

#[test]
fn paragraphs_wrap_between_words() {
    let words = "speed ".repeat(40) + &"x".repeat(100);
    let text = Page::new("").paragraph(&words).to_text();
    assert!(text.split_whitespace().eq(words.split_whitespace()));
    assert_eq!(text.lines().map(str::len).collect::<Vec<_>>(), [77, 77, 77, 5, 100]);
}

#[test]
fn control_characters_are_spelled_out() {
    let page = samples::awkward_page();
    for output in [page.to_text(), page.to_html()] {
        assert!(output.contains(r"\u{1b}[31m\u{0}\u{202e}"));
        assert!(!output.contains(['\u{1b}', '\u{0}', '\u{202e}']));
    }
    assert!(!page.to_html().contains("<b id"));
}

#[test]
fn a_long_timeline_stays_small_and_keeps_its_ends() {
    let frames = (0..10_000).map(|k| Frame::new(f64::from(k), 1.0, (1..=300).map(f64::from)));
    let broken = Frame::new(f64::NAN, 1.0, [1.0]);
    let html = Page::new("").timeline(Timeline::new(frames.chain([broken]))).to_html();
    assert!(html.len() < 1_000_000, "{} bytes", html.len());
    assert!(html.contains("[[0.0,1,300,45150,[1,") && html.contains("[9999.0,") && html.contains(",300]]]"));
}

#[test]
fn backticks_become_code_in_html_and_stay_in_a_terminal() {
    let mut page = Page::new("");
    page.paragraph("Set `a<b` or `c`; a lone ` stays.").warning("`d` is left out").code("echo `date`");
    let html = page.to_html();
    for expected in
        ["Set <code>a&lt;b</code> or <code>c</code>; a lone ` stays.", "<code>d</code> is", "echo `date`"]
    {
        assert!(html.contains(expected), "{expected}");
    }
    assert!(page.to_text().contains("Set `a<b` or"));
}
