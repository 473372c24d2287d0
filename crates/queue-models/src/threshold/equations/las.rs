//! The equations of LAS.

use crate::threshold::stepping::discipline::Discipline;
use crate::threshold::stepping::dynamics::{Dynamics, Server};
use crate::threshold::stepping::kernel::Factor;
use crate::threshold::stepping::state::{Point, Shape};

/// A snapshot is λ·W, then for each row the density of jobs at the threshold's age over their rate of
/// arrival; both per unit of the variable of integration.
#[derive(Debug)]
pub(crate) struct Las {
    server: Server,
    /// Whether response times are wanted.
    timed: bool,
    generator: Factor,
}

impl Las {
    pub fn new(server: Server, timed: bool) -> Self {
        Self { server, timed, generator: Factor::default() }
    }

    /// The part of the slope that comes from serving the jobs of the threshold's age.
    fn age(&mut self, shape: Shape, point: Point, state: &[f64], slope: &mut [f64], snapshot: &mut [f64]) {
        let (parts, slopes) = (shape.split(state), shape.split_mut(slope));
        let (slowness, rate) = (self.server.slowness_from(shape.floor), self.server.arrival_rate);
        let (interruptions, delays) = snapshot.split_at_mut(shape.area());
        self.generator.load(shape, parts.started);
        self.generator.subtract_identity();
        let outputs = slopes.started.chunks_exact_mut(shape.width);
        for (row, (slope, interruptions)) in
            outputs.zip(interruptions.chunks_exact_mut(shape.width)).enumerate()
        {
            let started = shape.row(parts.started, row);
            let (mut group, mut time, mut job_time) = (0.0, 0.0, 0.0);
            interruptions[0] = 0.0;
            for gain in 1..shape.width {
                group += 1.0;
                interruptions[gain] =
                    rate * point.pace * group * started[gain] * slowness[shape.stored(row + gain - 1)];
                let spent = interruptions[gain] * parts.weights[shape.stored(row + gain)];
                time += spent;
                job_time += group * spent;
            }
            (slopes.weights[row], delays[row]) = (time, job_time / (rate * point.tail));
            // Nothing reads these residence times, but holding them to a small relative error holds the response times too.
            slopes.residences[row] = if self.timed { delays[row] } else { 0.0 };
            self.generator.multiply::<1>(row, interruptions.as_chunks().0, [slope]);
        }
    }
}

impl Dynamics for Las {
    const DISCIPLINE: Discipline = Discipline::Las;

    fn server(&self) -> &Server {
        &self.server
    }

    fn snapshot_len(&self, shape: Shape) -> usize {
        shape.area() + shape.rows
    }

    fn slope(&mut self, shape: Shape, point: Point, state: &[f64], slope: &mut [f64], snapshot: &mut [f64]) {
        slope.fill(0.0);
        if point.pace > 0.0 {
            self.age(shape, point, state, slope, snapshot);
        }
        let rows = shape.split(state).started.chunks_exact(shape.width);
        for (started, slope) in rows.zip(slope.chunks_exact_mut(shape.width)) {
            let mut departure_rate = 0.0;
            for gain in 1..shape.width {
                departure_rate += point.hazard;
                slope[gain - 1] += departure_rate * started[gain];
                slope[gain] -= departure_rate * started[gain];
            }
        }
    }

    fn interaction(&self, shape: Shape, mean_gain: f64, _: f64, mean_above: f64) -> f64 {
        let slowest = self.server.slowness_from(shape.floor).iter().copied().fold(0.0, f64::max);
        mean_gain * (1.0 + self.server.arrival_rate * mean_above * slowest)
    }
}
