//! What the caller says about an axis.

/// One axis of a [`Plot`](super::Plot). Its label should name the unit. By default it fits the data.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Axis {
    pub(super) label: String,
    pub(super) kind: Kind,
    pub(super) min: Option<f64>,
    pub(super) max: Option<f64>,
    pub(super) included: Vec<f64>,
    pub(super) ticks: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Linear,
    Log,
    Categories(Vec<String>),
}

/// Beyond this, the distance between two values could overflow.
const LARGEST: f64 = 1e300;

impl Axis {
    /// An axis on which equal differences are equally long.
    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label.into(), Kind::Linear)
    }

    /// An axis on which equal ratios are equally long. Its label is drawn with "log scale" after it.
    pub fn log(label: impl Into<String>) -> Self {
        Self::new(label.into(), Kind::Log)
    }

    /// A logarithmic axis if these values are all positive and span over a factor of 50, and else a linear one.
    pub fn suiting(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (least, most) =
            finite.fold((f64::INFINITY, 0.0_f64), |(low, high), at| (low.min(at), high.max(at)));
        Self::new(label.into(), if least > 0.0 && most > 50.0 * least { Kind::Log } else { Kind::Linear })
    }

    /// An axis of names. The first is at coordinate 0, the second at 1, and so on.
    pub fn categories(label: impl Into<String>, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::new(label.into(), Kind::Categories(names.into_iter().map(Into::into).collect()))
    }

    fn new(label: String, kind: Kind) -> Self {
        Self { label, kind, min: None, max: None, included: Vec::new(), ticks: Vec::new() }
    }

    /// Starts the axis here, and cuts off what lies below.
    pub fn min(self, min: f64) -> Self {
        Self { min: Some(min), ..self }
    }

    /// Ends the axis here, and cuts off what lies above.
    pub fn max(self, max: f64) -> Self {
        Self { max: Some(max), ..self }
    }

    /// Stretches the axis to reach this value, usually 0.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Puts the ticks at these values, such as powers of two.
    pub fn ticks(self, values: impl IntoIterator<Item = f64>) -> Self {
        let mut ticks: Vec<f64> = values.into_iter().collect();
        ticks.sort_by(f64::total_cmp);
        Self { ticks, ..self }
    }

    /// The coordinate in which the axis is linear, if the value has a place on it.
    pub(super) fn coordinate(&self, value: f64) -> Option<f64> {
        match self.kind {
            Kind::Log => (1.0 / LARGEST..=LARGEST).contains(&value).then(|| value.log10()),
            _ => (value.abs() <= LARGEST).then_some(value),
        }
    }
}
