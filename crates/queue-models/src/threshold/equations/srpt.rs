//! The equations of SRPT.

use crate::threshold::stepping::discipline::Discipline;
use crate::threshold::stepping::dynamics::{Dynamics, Server};
use crate::threshold::stepping::kernel::{Factor, add_scaled, dot_repeating};
use crate::threshold::stepping::state::{Parts, Point, Shape, State};

#[derive(Debug)]
pub(crate) struct Srpt {
    server: Server,
    /// Whether response times are wanted, and so the residence times.
    timed: bool,
    started: Factor,
    left: Vec<[f64; 2]>,
    arrivals: Vec<f64>,
    column: Vec<f64>,
}

/// The coefficients of the flow balance at one threshold, and of a job's response time there.
pub(crate) struct Snapshot<'a> {
    /// At (row, d): the rate of arrivals that leave more than d further inert jobs behind.
    pub arrival_tails: &'a [f64],
    /// At (row, d): the probability of a gain above d, for d from 1; at d = 0, 1/P(no gain).
    pub start_tails: &'a [f64],
    /// The slowdown of a job of the threshold's size is A · `per_time` + φ · `per_flow`. Empty unless timed.
    pub per_time: &'a [f64],
    pub per_flow: &'a [f64],
    pub residences: &'a [f64],
}

impl<'a> Snapshot<'a> {
    pub fn new(shape: Shape, values: &'a [f64]) -> Self {
        let (arrival_tails, rest) = values.split_at(shape.area());
        let (start_tails, rest) = rest.split_at(shape.area());
        let (per_time, rest) = rest.split_at(rest.len() / 3);
        let (per_flow, residences) = rest.split_at(per_time.len());
        Self { arrival_tails, start_tails, per_time, per_flow, residences }
    }
}

impl Srpt {
    pub fn new(server: Server, timed: bool) -> Self {
        Self { server, timed, started: Factor::default(), left: vec![], arrivals: vec![], column: vec![] }
    }

    fn slowdown(&self, shape: Shape, point: Point, parts: &Parts<&[f64]>, coefficients: &mut [f64]) {
        let (per_time, per_flow) = coefficients.split_at_mut(shape.rows);
        if point.size == 0.0 {
            per_time.copy_from_slice(self.server.slowness_from(shape.floor));
            return per_flow.fill(0.0);
        }
        let rate = self.server.arrival_rate;
        let (between_larger, per_size) = ((rate * point.tail).recip(), point.size.recip());
        for row in 0..shape.rows {
            let (started, arrived) = (shape.row(parts.started, row), shape.row(parts.arrived, row));
            let (mut after_start, mut after_arrival, mut earlier) = (0.0, 0.0, 0.0);
            for gain in 1..shape.width {
                // A newcomer is one of the jobs gained; each of the others stands for time that it waits.
                let residence = parts.residences[shape.stored(row + gain - 1)];
                let response = (earlier + 1.0) * (0.5 * earlier * between_larger + residence);
                after_start += started[gain] * response;
                after_arrival += arrived[gain] * response;
                earlier += 1.0;
            }
            per_time[row] = (parts.residences[row] + rate * after_arrival * between_larger) * per_size;
            per_flow[row] = after_start * between_larger * per_size;
        }
    }

    /// Sets `self.arrivals` to a row of the generator Q, and returns the time that a job spends present per unit
    /// of time that it is served.
    fn generator(&mut self, shape: Shape, tail: f64, arrived: &[f64], row: usize) -> f64 {
        let (rate, arrived) = (self.server.arrival_rate, shape.row(arrived, row + 1));
        self.arrivals.clear();
        self.arrivals.extend(arrived.iter().map(|entry| rate * entry));
        self.arrivals[1] += rate * tail;
        let (mut leaving, mut gained) = (0.0, 0.0);
        for entry in self.arrivals[1..].iter().rev() {
            leaving += entry;
            gained += leaving;
        }
        self.arrivals[0] = -leaving;
        gained / (rate * tail)
    }

    /// w′ = G·w, by back substitution. From the last row on everything is constant, which closes the sum.
    fn weight_slopes(
        &mut self,
        shape: Shape,
        pace: f64,
        weights: &[f64],
        snapshot: &Snapshot,
        slopes: &mut [f64],
    ) {
        let slowness = self.server.slowness_from(shape.floor);
        self.column.resize(shape.rows, 0.0);
        for row in (0..shape.rows).rev() {
            let (tails, served) = (shape.row(snapshot.start_tails, row), weights[shape.stored(row + 1)]);
            self.column[row] = if row + 1 == shape.rows {
                served * slowness[row] / (tails[0].recip() - tails[1..].iter().sum::<f64>())
            } else {
                tails[0] * (served * slowness[row] + dot_repeating(&tails[1..], &self.column[row + 1..]))
            };
            slopes[row] = pace * dot_repeating(shape.row(snapshot.arrival_tails, row), &self.column[row..]);
        }
    }
}

impl Dynamics for Srpt {
    const DISCIPLINE: Discipline = Discipline::Srpt;

    fn server(&self) -> &Server {
        &self.server
    }

    fn snapshot_len(&self, shape: Shape) -> usize {
        2 * shape.area() + if self.timed { 3 * shape.rows } else { 0 }
    }

    fn snapshot(&self, shape: Shape, point: Point, state: &[f64], values: &mut [f64], with_slowdown: bool) {
        let (parts, rate) = (shape.split(state), self.server.arrival_rate);
        let (arrival_tails, rest) = values.split_at_mut(shape.area());
        let (start_tails, times) = rest.split_at_mut(shape.area());
        let rows = parts.started.chunks_exact(shape.width).zip(parts.arrived.chunks_exact(shape.width));
        let tails =
            start_tails.chunks_exact_mut(shape.width).zip(arrival_tails.chunks_exact_mut(shape.width));
        for ((started, arrived), (start_tails, arrival_tails)) in rows.zip(tails) {
            let (mut start_tail, mut arrival_tail) = (0.0, 0.0);
            for gain in (0..shape.width).rev() {
                (start_tails[gain], arrival_tails[gain]) = (start_tail, rate * arrival_tail);
                start_tail += started[gain];
                arrival_tail += arrived[gain];
            }
            start_tails[0] = started[0].recip();
            arrival_tails[0] += rate * point.tail;
        }
        if self.timed {
            let (coefficients, residences) = times.split_at_mut(2 * shape.rows);
            residences.copy_from_slice(parts.residences);
            if with_slowdown {
                self.slowdown(shape, point, &parts, coefficients);
            }
        }
    }

    fn slope(&mut self, shape: Shape, point: Point, state: &[f64], slope: &mut [f64], snapshot: &mut [f64]) {
        let (parts, slopes, width) = (shape.split(state), shape.split_mut(slope), shape.width);
        self.started.load(shape, parts.started);
        self.left.resize(width, [0.0; 2]);
        slopes.residences.fill(0.0);
        let outputs = slopes.started.chunks_exact_mut(width).zip(slopes.arrived.chunks_exact_mut(width));
        for (row, (start_slope, arrival_slope)) in outputs.enumerate() {
            let (started, arrived) = (shape.row(parts.started, row), shape.row(parts.arrived, row));
            // Service, release and arrival all end in a product with H, so they share one.
            let mut release = 0.0;
            for (left, (started, arrived)) in self.left.iter_mut().zip(started[1..].iter().zip(&arrived[1..]))
            {
                release += point.hazard;
                *left = [release * started, release * arrived];
            }
            self.left[width - 1] = [0.0; 2];
            self.left[0][1] += point.hazard * point.tail;
            if point.pace > 0.0 {
                let presence = self.generator(shape, point.tail, parts.arrived, row);
                let time = point.pace * self.server.slowness_from(shape.floor)[row];
                self.left.iter_mut().zip(&self.arrivals).for_each(|(left, rate)| left[0] += time * rate);
                if self.timed {
                    let moved = self.arrivals.iter().zip(&parts.residences[row..]);
                    let last = parts.residences[shape.rows - 1];
                    let moved: f64 = moved.map(|(rate, residence)| rate * (residence - last)).sum();
                    slopes.residences[row] = time * (presence + moved);
                }
            }
            self.started.multiply(row, &self.left, [start_slope, arrival_slope]);
            let mut release = 0.0;
            for gain in 1..width {
                release += point.hazard;
                start_slope[gain] -= release * started[gain];
                arrival_slope[gain] -= release * arrived[gain];
            }
        }
        if point.pace > 0.0 {
            self.snapshot(shape, point, state, snapshot, point.hazard > 0.0);
            self.weight_slopes(
                shape,
                point.pace,
                parts.weights,
                &Snapshot::new(shape, snapshot),
                slopes.weights,
            );
        } else {
            slopes.weights.fill(0.0);
        }
    }

    /// H ← (diag(μ) − Q)⁻¹·diag(μ)·H by back substitution, and likewise the residence times.
    fn serve_task(&mut self, state: &mut State, tail: f64) {
        let shape = state.shape;
        let Parts { started, arrived, residences, .. } = shape.split_mut(&mut state.values);
        for row in (0..shape.rows).rev() {
            let presence = self.generator(shape, tail, arrived, row);
            let speed = self.server.slowness_from(shape.floor)[row].recip();
            let (leaving, moves) = (-self.arrivals[0], &self.arrivals[1..]);
            let (own, higher) = started[row * shape.width..].split_at_mut(shape.width);
            own.iter_mut().for_each(|entry| *entry *= speed);
            let per_event = (speed + leaving).recip();
            if higher.is_empty() {
                for gain in 0..shape.width {
                    own[gain] *= per_event;
                    let (known, rest) = own.split_at_mut(gain + 1);
                    add_scaled(rest, known[gain], moves);
                }
                residences[row] += presence / speed;
            } else {
                for (step, &rate) in moves.iter().enumerate() {
                    let from = step.min(shape.rows - row - 2) * shape.width;
                    add_scaled(&mut own[step + 1..], rate, &higher[from..]);
                }
                own.iter_mut().for_each(|entry| *entry *= per_event);
                let moved = dot_repeating(moves, &residences[row + 1..]);
                residences[row] = (presence + speed * residences[row] + moved) * per_event;
            }
        }
    }

    fn interaction(&self, _: Shape, mean_gain: f64, size: f64, mean_above: f64) -> f64 {
        mean_gain * mean_above / size
    }
}
