use proptest::prelude::*;
use report::{Axis, Figure, Plot, Series};
use roxmltree::Document;

use crate::samples;

/// Each piece of text with its position.
fn texts(svg: &str) -> Vec<(String, f64, f64)> {
    let document = Document::parse(svg).expect("well-formed XML");
    let read = |node: roxmltree::Node| {
        let [x, y] = ["x", "y"].map(|name| node.attribute(name).unwrap().parse().unwrap());
        (node.text().unwrap().to_owned(), x, y)
    };
    document.descendants().filter(|node| node.has_tag_name("text")).map(read).collect()
}

fn words(plot: &Plot) -> Vec<String> {
    texts(&plot.to_svg()).into_iter().map(|(text, ..)| text).collect()
}

/// The outline of the first series, which must have no legend entry.
fn first_path(svg: &str) -> String {
    let document = Document::parse(svg).unwrap();
    let path = document.descendants().find(|node| node.attribute("class") == Some("sq-c0")).unwrap();
    path.attribute("d").unwrap().to_owned()
}

fn vertices(path: &str) -> Vec<(f64, f64)> {
    let pairs = path.split(['M', 'L']).filter_map(|pair| pair.split_once(' '));
    pairs.map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).collect()
}

fn linear_plot(series: Series) -> Plot {
    Plot::new(Axis::linear(""), Axis::linear("")).series(series)
}

#[test]
fn points_line_up_with_their_ticks() {
    let points = [(0.2, 1e-6), (0.4, 0.01), (0.8, 1e-3)];
    let svg = Plot::new(Axis::linear("x"), Axis::log("y")).series(Series::line("", points)).to_svg();
    let labels = texts(&svg);
    let label = |name: &str| labels.iter().find(|(text, ..)| text == name).expect(name);
    let drawn = vertices(&first_path(&svg));
    assert_eq!(drawn.len(), 3);
    for ((x, y), (x_tick, y_tick)) in
        drawn.into_iter().zip([("0.2", "1e−6"), ("0.4", "0.01"), ("0.8", "1e−3")])
    {
        // Text sits on a baseline 4 pixels below its centre.
        assert!((x - label(x_tick).1).abs() < 0.11 && (y + 4.0 - label(y_tick).2).abs() < 0.11);
    }
}

#[test]
fn counts_get_whole_ticks_and_bars_start_at_zero() {
    let plot = linear_plot(Series::bars("", [(1.0, 0.3), (2.0, 0.5), (3.0, 0.4)]));
    assert_eq!(words(&plot), ["0", "0.1", "0.2", "0.3", "0.4", "0.5", "1", "2", "3"]);
}

#[test]
fn what_cannot_be_drawn_breaks_the_line_and_is_counted() {
    let heights = [1.0, 2.0, 0.0, f64::INFINITY, 3.0, 4.0, f64::NAN, 5.0, 6.0];
    let points = (0..).map(f64::from).zip(heights);
    let plot = Plot::new(Axis::linear(""), Axis::log("")).series(Series::line("", points));
    assert_eq!(first_path(&plot.to_svg()).matches('M').count(), 3);
    assert!(words(&plot).contains(&"2 points not shown (zero, negative or infinite)".to_owned()));
}

#[test]
fn one_point_is_visible_and_none_is_explained() {
    let svg = linear_plot(Series::line("", [(3.0, 7.0)])).to_svg();
    assert!(svg.contains("a3.5 3.5"), "a marker stands in for the line");
    assert!(words(&linear_plot(Series::line("", []))).contains(&"No data".to_owned()));
    assert!(texts(&Figure::new([]).columns(0).to_svg()).is_empty());
}

#[test]
fn only_positive_values_far_apart_suit_a_log_axis() {
    let is_log = |values: &[f64]| Axis::suiting("", values.to_vec()) == Axis::log("");
    assert!(is_log(&[0.1, f64::NAN, 10.0]));
    assert!(!is_log(&[1.0, 20.0, f64::INFINITY]) && !is_log(&[0.0, 1.0, 1e3]) && !is_log(&[]));
}

#[test]
fn a_bubble_of_a_quarter_the_weight_has_half_the_radius() {
    let bubbles = Series::bubbles("", [(0.0, 0.0, 8.0), (1.0, 1.0, 2.0), (2.0, 2.0, f64::INFINITY)]);
    let path = first_path(&linear_plot(bubbles).to_svg());
    assert_eq!(["M", "a14 14", "a7 7"].map(|part| path.matches(part).count()), [2, 2, 2]);
}

#[test]
fn a_line_is_cut_where_it_leaves_the_range() {
    let axis = || Axis::linear("").min(0.0).max(1.0);
    let path =
        |end| first_path(&Plot::new(axis(), axis()).series(Series::line("", [(0.0, 0.0), end])).to_svg());
    assert_eq!(path((5.0, 10.0)), path((0.5, 1.0)));
}

#[test]
fn a_million_points_make_a_small_file_that_keeps_a_spike() {
    let height = |k: i32| if k == 654_321 { 10.0 } else { f64::from(k % 7) / 7.0 };
    let svg = linear_plot(Series::line("", (0..1_000_000).map(|k| (f64::from(k), height(k))))).to_svg();
    assert!(svg.len() < 50_000, "{} bytes", svg.len());
    assert_eq!(vertices(&first_path(&svg)).iter().filter(|(_, y)| *y < 100.0).count(), 1);
}

#[test]
fn panels_share_a_legend_only_if_it_is_the_same() {
    let panel = |name: &str| linear_plot(Series::line(name, [(0.0, 0.0), (1.0, 1.0)]));
    assert_eq!(Figure::new(["SRPT", "SRPT"].map(panel)).to_svg().matches("SRPT").count(), 1);
    assert_eq!(Figure::new(["SRPT", "SRPT", "PS"].map(panel)).to_svg().matches("SRPT").count(), 2);
}

#[test]
fn text_stays_text() {
    let svg = samples::awkward_plot().to_svg();
    assert!(Document::parse(&svg).unwrap().descendants().all(|node| !node.has_tag_name("b")));
    assert!(texts(&svg).iter().any(|(text, ..)| text.starts_with("\"'></title></script><b id=stray>&amp;")));
}

fn any_number() -> impl Strategy<Value = f64> {
    let edges = [0.0, 1.0, 1.0 + 1e-15, 1.0 + 1e-9, 1e300, -1e300, 1e-300, f64::MAX, f64::INFINITY, f64::NAN];
    prop_oneof![proptest::num::f64::ANY, -10.0..10.0, proptest::sample::select(edges.to_vec())]
}

fn any_axis() -> impl Strategy<Value = Axis> {
    let end = || proptest::option::weighted(0.2, any_number());
    (0..3, end(), end()).prop_map(|(kind, min, max)| {
        let axis = match kind {
            0 => Axis::linear(""),
            1 => Axis::log(""),
            _ => Axis::categories("", ["a", "b"]),
        };
        max.into_iter().fold(min.into_iter().fold(axis, Axis::min), Axis::max)
    })
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn any_numbers_give_a_small_valid_picture(
        x in any_axis(),
        y in any_axis(),
        points in proptest::collection::vec((any_number(), any_number()), 0..5),
        other in any_number(),
    ) {
        let shapes = [Series::line, Series::steps, Series::points, Series::bars];
        let series = shapes.map(|shape| shape("s", points.clone()).errors([other]));
        let svg = Plot::new(x, y).all_series(series).mark("m", other, other).vertical("v", other).to_svg();
        prop_assert!(svg.len() < 10_000 && !svg.contains("NaN") && !svg.replace("infinite", "").contains("inf"), "{svg}");
        prop_assert!(texts(&svg).iter().all(|(_, x, y)| x.abs() <= 720.0 && y.abs() <= 380.0), "{svg}");
    }
}

#[test]
fn a_log_axis_says_so_even_when_its_label_is_cut() {
    let plot =
        |y| Plot::new(Axis::linear("Load"), y).series(Series::line("", [(1.0, 1.0), (2.0, 900.0)])).to_svg();
    assert!(plot(Axis::suiting("Time (s)", [1.0, 900.0])).contains(">Time (s), log scale<"));
    assert!(plot(Axis::log("long ".repeat(40))).contains("…, log scale<"));
    assert!(!plot(Axis::linear("Time (s)")).contains("log scale"));
}
