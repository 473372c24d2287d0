//! What the caller says about one set of points.

use super::style::{Dash, FAINT, Style};

/// Points to draw in one style. A series with an empty name stays out of the legend.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Series {
    pub(super) name: String,
    pub(super) shape: Shape,
    pub(super) points: Vec<Point>,
    pub(super) style: Option<usize>,
    pub(super) has_markers: bool,
    dash: Option<Dash>,
    is_patterned: bool,
    is_grey: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Line,
    Steps,
    Points,
    Bubbles,
    Bars,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) error: f64,
    pub(super) weight: f64,
}

impl Series {
    /// A line through the points, in the order given.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name.into(), Shape::Line, points)
    }

    /// A line that holds each height until the next point.
    pub fn steps(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name.into(), Shape::Steps, points)
    }

    /// A marker at each point.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name.into(), Shape::Points, points)
    }

    /// A disc at each point, with an area in proportion to the third number.
    pub fn bubbles(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let points = points.into_iter().filter(|(_, _, weight)| weight.is_finite() && *weight > 0.0);
        let points = points.map(|(x, y, weight)| Point { x, y, error: 0.0, weight }).collect();
        Self { points, ..Self::new(name.into(), Shape::Bubbles, []) }
    }

    /// An upright bar to each point. Several series of bars stand side by side.
    pub fn bars(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(name.into(), Shape::Bars, points)
    }

    fn new(name: String, shape: Shape, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().map(|(x, y)| Point { x, y, error: 0.0, weight: 1.0 }).collect();
        Self {
            name,
            shape,
            points,
            style: None,
            has_markers: shape == Shape::Points,
            dash: None,
            is_patterned: false,
            is_grey: false,
        }
    }

    /// Adds error bars that reach this far above and below each point, in the order of the points.
    pub fn errors(mut self, half_widths: impl IntoIterator<Item = f64>) -> Self {
        for (point, error) in self.points.iter_mut().zip(half_widths) {
            point.error = if error.is_nan() { 0.0 } else { error.abs() };
        }
        self
    }

    /// Adds a marker at each point of a line.
    pub fn markers(self) -> Self {
        Self { has_markers: self.has_markers || self.is_joined(), ..self }
    }

    /// Takes the colour, dash and marker with this number, from 0, to match another series.
    pub fn style(self, number: usize) -> Self {
        Self { style: Some(number), ..self }
    }

    /// Draws the line unbroken, whatever its style.
    pub fn solid(self) -> Self {
        Self { dash: Some(Dash::SOLID), ..self }
    }

    /// Draws the line dashed, whatever its style.
    pub fn dashed(self) -> Self {
        Self { dash: Some(Dash::DASHED), ..self }
    }

    /// Keeps the dashes of its style although it has markers, so that a line under it shows through.
    pub fn patterned(self) -> Self {
        Self { is_patterned: true, ..self }
    }

    /// Draws it in grey. With no points, that makes a legend entry which says what a kind of line or marker means.
    pub fn grey(self) -> Self {
        Self { is_grey: true, ..self }
    }

    /// Colour is never the only difference between two lines: they have markers, or else dashes.
    pub(super) fn look(&self) -> Style {
        let style = if self.is_grey { Style::plain(FAINT) } else { Style::numbered(self.style.unwrap_or(0)) };
        let usual = if self.has_markers && !self.is_patterned { Dash::SOLID } else { style.dash };
        Style { dash: self.dash.unwrap_or(usual), ..style }
    }

    pub(super) fn is_joined(&self) -> bool {
        matches!(self.shape, Shape::Line | Shape::Steps)
    }
}
