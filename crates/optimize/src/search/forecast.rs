//! The most promising combinations of single-level moves, if their effects multiply.

use super::Score;

/// How many partial policies are kept at each level.
const BEAM: usize = 400;
/// Forecasts that differ by less than this share are one policy for all that matters.
const SAME: f64 = 1e-7;
/// A candidate should beat the best objective by this share; closer ones would crowd out real gains.
const WORTHWHILE: f64 = 3e-4;
/// Limited figures are forecast less well than energy, so a forecast excess counts for this much.
const EXCESS_WEIGHT: f64 = 0.25;
/// Trading room under a limit for objective, either way, is taken to lose this share.
const TRADE_LOSS: f64 = 0.2;

/// What moving one level to `speed` adds to the logarithm of each term of the score.
#[derive(Clone)]
pub(super) struct Effect {
    speed: f64,
    rises: Vec<f64>,
}

impl Effect {
    pub fn between(speed: f64, before: &Score, after: &Score) -> Option<Self> {
        let rises = logs(after).into_iter().zip(logs(before)).map(|(after, before)| after - before).collect();
        (before.is_known() && after.is_known()).then_some(Self { speed, rises })
    }
}

fn logs(score: &Score) -> Vec<f64> {
    score.terms().iter().map(|term| libm::log(term.max(1e-300))).collect()
}

/// What a policy must do to be the new best: beat its objective, and meet every limit.
pub(super) struct Target {
    /// The logarithm of each term, to get below.
    targets: Vec<f64>,
    /// Weighted means of the terms' shortfalls, each in units of the objective. The largest is the worst
    /// single shortfall; the mixed ones show early that a partial policy cannot meet two aims at once.
    criteria: Vec<Vec<f64>>,
    /// What a share of each term is worth in shares of the objective.
    rates: Vec<f64>,
    /// How much the objective and the priced limits move with the logarithm of each level's speed.
    sensitivity: Vec<f64>,
}

impl Target {
    pub fn new(best: &Score, centre: &[f64], effects: &[Vec<Effect>]) -> Self {
        let terms = best.terms().len();
        let mut targets = vec![0.0; terms];
        targets[0] = logs(best)[0] - WORTHWHILE;
        // How much a term moves over the steps next to the centre sets its rate of exchange.
        let next_to_centre = |level: usize| {
            let at = effects[level].partition_point(|effect| effect.speed < centre[level]);
            &effects[level][at.saturating_sub(1)..effects[level].len().min(at + 2)]
        };
        let slope = |term: usize, level: usize| {
            let steps = next_to_centre(level).iter();
            let run: f64 = steps.clone().map(|effect| libm::log(effect.speed / centre[level]).abs()).sum();
            steps.map(|effect| effect.rises[term].abs()).sum::<f64>() / run.max(1e-12)
        };
        let movement = |term| (0..centre.len()).map(|level| slope(term, level)).sum::<f64>() + 1e-12;
        let rates: Vec<f64> = (0..terms).map(|term| movement(0) / movement(term)).collect();
        let sensitivity =
            |level| (0..terms).map(|term| rates[term] * slope(term, level)).sum::<f64>() / terms as f64;
        let criterion = |term: usize, share: f64| {
            let mut weights = vec![0.0; terms];
            weights[0] = 1.0 - share;
            weights[term] += share * EXCESS_WEIGHT * rates[term];
            weights
        };
        let shares: &[f64] = if best.meets_limits() { &[0.3, 0.5, 0.65, 0.8, 1.0] } else { &[1.0] };
        let limits = (1..terms).flat_map(|term| shares.iter().map(move |&share| (term, share)));
        let objective = best.meets_limits().then_some((0, 0.0));
        Self {
            targets,
            criteria: limits.chain(objective).map(|(term, share)| criterion(term, share)).collect(),
            sensitivity: (0..centre.len()).map(sensitivity).collect(),
            rates,
        }
    }

    /// How far apart two policies are, by how much the levels in which they differ matter.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter()
            .zip(b)
            .zip(&self.sensitivity)
            .map(|((a, b), sensitivity)| sensitivity * 2.0 * (a - b).abs() / (a + b))
            .sum()
    }

    /// How far a policy would be from the target, once its room under the limits was traded for objective.
    pub fn prospect(&self, score: &Score) -> f64 {
        let logs = logs(score);
        let excess =
            (1..logs.len()).map(|term| self.rates[term] * logs[term]).reduce(f64::max).unwrap_or(0.0);
        logs[0] - self.targets[0] + excess + TRADE_LOSS * excess.abs()
    }

    fn gaps(&self, score: &Score) -> Vec<f64> {
        self.seen(
            &logs(score).iter().zip(&self.targets).map(|(log, target)| log - target).collect::<Vec<_>>(),
        )
    }

    fn seen(&self, rises: &[f64]) -> Vec<f64> {
        self.criteria
            .iter()
            .map(|weights| weights.iter().zip(rises).map(|(w, rise)| w * rise).sum())
            .collect()
    }
}

/// One speed of one level, in each criterion: its own effect, and the least that later levels can add.
struct Choice {
    speed: f64,
    own: Vec<f64>,
    later: Vec<f64>,
}

/// A policy up to some level.
struct Partial {
    /// Its place among the previous level's, and its choice at this one.
    parent: usize,
    choice: usize,
    /// The least shortfall that it can still reach.
    bound: f64,
}

/// Policies by rising forecast shortfall, found by a beam search over the levels.
pub(super) fn shortlist(
    target: &Target,
    centre: &Score,
    effects: &[Vec<Effect>],
) -> impl Iterator<Item = Vec<f64>> + use<> {
    let choices = choices(target, effects);
    let mut beams: Vec<Vec<Partial>> = Vec::new();
    // For each partial policy in the beam, its last speed and its gap in each criterion.
    let mut states = vec![(0.0, target.gaps(centre))];
    for level in &choices {
        let mut beam = Vec::new();
        for (parent, (floor, gaps)) in states.iter().enumerate() {
            for (choice, next) in level.iter().enumerate().filter(|entry| entry.1.speed >= *floor) {
                let criteria = gaps.iter().zip(&next.own).zip(&next.later);
                let bound =
                    criteria.map(|((gap, own), later)| gap + own + later).fold(f64::NEG_INFINITY, f64::max);
                beam.push(Partial { parent, choice, bound });
            }
        }
        let by_bound = |a: &Partial, b: &Partial| a.bound.total_cmp(&b.bound);
        beam.sort_by(by_bound);
        let is_last = beams.len() + 1 == choices.len();
        beam.dedup_by(|a, b| (is_last || a.choice == b.choice) && a.bound - b.bound < SAME);
        beam.truncate(BEAM);
        let advance = |partial: &Partial| {
            let next = &level[partial.choice];
            (next.speed, states[partial.parent].1.iter().zip(&next.own).map(|(gap, own)| gap + own).collect())
        };
        states = beam.iter().map(advance).collect();
        beams.push(beam);
    }
    (0..states.len()).map(move |mut place| {
        let mut speeds = vec![0.0; beams.len()];
        for level in (0..beams.len()).rev() {
            let partial = &beams[level][place];
            (speeds[level], place) = (choices[level][partial.choice].speed, partial.parent);
        }
        speeds
    })
}

fn choices(target: &Target, effects: &[Vec<Effect>]) -> Vec<Vec<Choice>> {
    let mut levels: Vec<Vec<Choice>> = Vec::new();
    for level in effects.iter().rev() {
        let choice = |effect: &Effect| {
            let least = |criterion: usize| {
                levels.last().map_or(0.0, |next| {
                    let allowed = next.iter().filter(|choice| choice.speed >= effect.speed);
                    allowed
                        .map(|choice| choice.own[criterion] + choice.later[criterion])
                        .fold(f64::INFINITY, f64::min)
                })
            };
            Choice {
                speed: effect.speed,
                own: target.seen(&effect.rises),
                later: (0..target.criteria.len()).map(least).collect(),
            }
        };
        levels.push(level.iter().map(choice).collect());
    }
    levels.reverse();
    levels
}
