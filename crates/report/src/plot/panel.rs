//! Lays out one plot: title, legend, axes, and the area for the data.

use super::axis::{Axis, Kind};
use super::geometry::{CENTRED, Px, RIGHT_ALIGNED, Rect, Size, fitted, text_width, write_text};
use super::legend::Legend;
use super::scale::Scale;
use super::series::Shape;
use super::style::{FAINT, GRID, Style};
use super::ticks::Tick;
use super::{Plot, labels, shapes};

const MARGIN: f64 = 10.0;
const LINE_HEIGHT: f64 = 18.0;
const LEAST_DATA_HEIGHT: f64 = 170.0;
/// The angle, in degrees, of category names that do not fit side by side.
const SLANT: f64 = 40.0;

#[derive(Clone, Copy)]
pub(super) struct Options {
    pub(super) size: Size,
    pub(super) legend: bool,
    pub(super) tooltips: bool,
}

/// The rectangle that holds the data, with the scales that lead into it.
pub(super) struct Canvas<'a> {
    pub(super) area: Rect,
    pub(super) x: Scale<'a>,
    pub(super) y: Scale<'a>,
}

impl Canvas<'_> {
    pub(super) fn pixel(&self, x: f64, y: f64) -> Option<(f64, f64)> {
        let (across, up) = (self.x.share(x)?, self.y.share(y)?);
        Some((self.area.left + across * self.area.width(), self.area.bottom - up * self.area.height()))
    }

    /// The pixel of a point that is within both ranges.
    pub(super) fn visible_pixel(&self, x: f64, y: f64) -> Option<(f64, f64)> {
        self.pixel(x, y).filter(|_| self.x.covers(x) && self.y.covers(y))
    }

    pub(super) fn nearest_x(&self, x: f64) -> f64 {
        self.area.left + self.x.nearest_share(x) * self.area.width()
    }

    pub(super) fn nearest_y(&self, y: f64) -> f64 {
        self.area.bottom - self.y.nearest_share(y) * self.area.height()
    }
}

/// Draws the plot from the origin. Returns its height, which a long legend can make more than was asked.
pub(super) fn draw(out: &mut String, plot: &Plot, options: Options) -> f64 {
    let Size { width, height } = options.size;
    let (x, y) = fit_scales(plot);
    let y_ticks =
        thinned(y.ticks(height / 42.0), |tick| y.nearest_share(tick.value) * 0.6 * height, |_| 13.0);
    let left = MARGIN + LINE_HEIGHT + 8.0 + widest(&y_ticks).max(20.0);
    let right = width - 2.0 * MARGIN;

    let mut top = MARGIN;
    if !plot.title.is_empty() {
        let title = fitted(&plot.title, (width - left) / 1.17);
        write_text(out, left, top + 8.0, r#" font-size="13" font-weight="bold""#, &title);
        top += LINE_HEIGHT + 2.0;
    }
    if options.legend {
        top += Legend::of(&plot.series).draw(out, left, top, width - left - 4.0);
    }
    top += 6.0;

    let x_ticks = x.ticks((right - left) / 52.0);
    let is_slanted = matches!(plot.x.kind, Kind::Categories(_))
        && (widest(&x_ticks) + 6.0) * x_ticks.len() as f64 > right - left;
    let room = |tick: &Tick| if is_slanted { LINE_HEIGHT } else { text_width(&tick.label) + 5.0 };
    let x_ticks = thinned(x_ticks, |tick| x.nearest_share(tick.value) * (right - left), room);
    let slant_height = if is_slanted { widest(&x_ticks) * SLANT.to_radians().sin() } else { 0.0 };
    let note = omission_note(plot);
    let below = 2.0 * LINE_HEIGHT + slant_height + MARGIN + if note.is_empty() { 4.0 } else { LINE_HEIGHT };
    let bottom = (height - below).max(top + LEAST_DATA_HEIGHT);

    let canvas = Canvas { area: Rect { left, top, right, bottom }, x, y };
    draw_grid(out, &canvas, &x_ticks, &y_ticks);
    put!(out, "<g {FAINT} fill=\"currentColor\">\n");
    draw_tick_labels(out, &canvas, &x_ticks, &y_ticks, is_slanted);
    write_text(out, right, bottom + below - MARGIN, RIGHT_ALIGNED, &note);
    let (centre_x, centre_y) = canvas.area.centre();
    if plot.marks.is_empty() && plot.series.iter().all(|series| series.points.is_empty()) {
        write_text(out, centre_x, centre_y, CENTRED, "No data");
    }
    out.push_str("</g>\n");

    let x_label = axis_label(&plot.x, right - left);
    write_text(out, centre_x, bottom + slant_height + 1.8 * LINE_HEIGHT, CENTRED, &x_label);
    let y_label = axis_label(&plot.y, 2.0 * centre_y.min(bottom + below - centre_y));
    write_text(out, -centre_y, MARGIN + 5.0, &format!(r#"{CENTRED} transform="rotate(-90)""#), &y_label);

    let ink = shapes::draw(out, plot, &canvas, options.tooltips);
    labels::draw(out, plot, &canvas, ink);
    bottom + below
}

/// The label within this width. A logarithmic axis says so, however much of the rest has to be cut.
fn axis_label(axis: &Axis, width: f64) -> String {
    let scale = match axis.kind {
        Kind::Log if axis.label.is_empty() => "Log scale",
        Kind::Log if !axis.label.contains("log scale") => ", log scale",
        _ => "",
    };
    fitted(&axis.label, width - text_width(scale)) + scale
}

fn fit_scales(plot: &Plot) -> (Scale<'_>, Scale<'_>) {
    let mut xs: Vec<f64> = plot.verticals.iter().map(|line| line.value).collect();
    let mut ys: Vec<f64> = plot.horizontals.iter().map(|line| line.value).collect();
    for (x, y, error) in all_points(plot).filter(|&(x, y, _)| has_place(plot, x, y)) {
        xs.push(x);
        // What the caller has cut off to the side must not stretch the other axis.
        if !(plot.x.min.is_some_and(|min| x < min) || plot.x.max.is_some_and(|max| x > max)) {
            ys.push(y);
            ys.push(y + error);
            // On a log axis, an error bar that nearly reaches zero would squeeze everything else.
            ys.push(if plot.y.kind == Kind::Log { (y - error).max(y / 3.0) } else { y - error });
        }
    }
    let has_bars = plot.series.iter().any(|series| series.shape == Shape::Bars);
    if has_bars {
        let lowest = ys.iter().copied().filter(|&y| y > 0.0).fold(f64::INFINITY, f64::min);
        ys.push(if plot.y.kind == Kind::Log { lowest / 2.0 } else { 0.0 });
    }
    let margin = if has_bars { shapes::bar_spacing(plot) / 2.0 } else { 0.0 };
    (Scale::fit(&plot.x, &xs, margin), Scale::fit(&plot.y, &ys, 0.0))
}

/// Every point and mark, with its error.
fn all_points(plot: &Plot) -> impl Iterator<Item = (f64, f64, f64)> {
    let points = plot.series.iter().flat_map(|series| &series.points);
    points
        .map(|point| (point.x, point.y, point.error))
        .chain(plot.marks.iter().map(|mark| (mark.x, mark.y, 0.0)))
}

fn has_place(plot: &Plot, x: f64, y: f64) -> bool {
    plot.x.coordinate(x).is_some() && plot.y.coordinate(y).is_some()
}

fn omission_note(plot: &Plot) -> String {
    let omitted = all_points(plot).filter(|&(x, y, _)| !x.is_nan() && !y.is_nan() && !has_place(plot, x, y));
    let is_log = plot.x.kind == Kind::Log || plot.y.kind == Kind::Log;
    let reason = if is_log { "zero, negative or infinite" } else { "infinite" };
    match omitted.count() {
        0 => String::new(),
        1 => format!("1 point not shown ({reason})"),
        count => format!("{count} points not shown ({reason})"),
    }
}

fn widest(ticks: &[Tick]) -> f64 {
    ticks.iter().map(|tick| text_width(&tick.label)).fold(0.0, f64::max)
}

/// Keeps every tick, or every second, or every third: the most whose labels each have their `room`.
fn thinned(ticks: Vec<Tick>, position: impl Fn(&Tick) -> f64, room: impl Fn(&Tick) -> f64) -> Vec<Tick> {
    let is_clear = |(a, b): (&Tick, &Tick)| position(b) - position(a) >= room(a).midpoint(room(b));
    let fits = |&stride: &usize| ticks.iter().zip(&ticks[stride..]).step_by(stride).all(is_clear);
    let stride = (1..ticks.len()).find(fits).unwrap_or(ticks.len().max(1));
    ticks.into_iter().step_by(stride).collect()
}

fn draw_grid(out: &mut String, canvas: &Canvas, x_ticks: &[Tick], y_ticks: &[Tick]) {
    let Rect { left, top, right, bottom } = canvas.area;
    let mut grid = String::new();
    let mut frame = format!("M{} {}V{}H{}", Px(left), Px(top), Px(bottom), Px(right));
    for tick in y_ticks {
        put!(grid, "M{} {}H{}", Px(left), Px(canvas.nearest_y(tick.value)), Px(right));
    }
    for tick in x_ticks {
        let foot = format!("M{} {}", Px(canvas.nearest_x(tick.value)), Px(bottom));
        put!(frame, "{foot}v4");
        if !matches!(canvas.x.axis.kind, Kind::Categories(_)) {
            put!(grid, "{foot}V{}", Px(top));
        }
    }
    Style::plain(GRID).stroke(out, &grid, 1.0);
    Style::plain(FAINT).stroke(out, &frame, 1.0);
}

fn draw_tick_labels(out: &mut String, canvas: &Canvas, x_ticks: &[Tick], y_ticks: &[Tick], is_slanted: bool) {
    for tick in y_ticks {
        write_text(out, canvas.area.left - 6.0, canvas.nearest_y(tick.value), RIGHT_ALIGNED, &tick.label);
    }
    for tick in x_ticks {
        let (x, y) = (canvas.nearest_x(tick.value), canvas.area.bottom + 13.0);
        if is_slanted {
            let turned = format!(r#"{RIGHT_ALIGNED} transform="rotate(-{SLANT} {} {})""#, Px(x), Px(y));
            write_text(out, x, y, &turned, &fitted(&tick.label, x / SLANT.to_radians().cos()));
        } else {
            let last_centre = canvas.area.right + 2.0 * MARGIN - text_width(&tick.label) / 2.0;
            write_text(out, x.min(last_centre), y, CENTRED, &tick.label);
        }
    }
}
