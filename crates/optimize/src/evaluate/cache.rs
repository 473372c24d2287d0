use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Mutex;

use scenario::{Metric, SpeedRule};

use super::evaluator::Evaluator;
use super::pool::locked;
use crate::Error;
use crate::goal::Evaluation;
use crate::policy::RuleKey;

/// So many evaluations are remembered, since the searches for one answer cross each other's paths.
const CAPACITY: usize = 20_000;

type Entry = Result<(SpeedRule, Evaluation), Error>;

/// An evaluator that remembers its answers.
pub(crate) struct Cached {
    evaluator: Box<dyn Evaluator>,
    known: Mutex<BTreeMap<RuleKey, Entry>>,
}

impl Deref for Cached {
    type Target = dyn Evaluator;

    fn deref(&self) -> &Self::Target {
        &*self.evaluator
    }
}

impl Cached {
    pub fn new(evaluator: Box<dyn Evaluator>) -> Self {
        Self { evaluator, known: Mutex::default() }
    }

    pub fn get(&self, rule: &SpeedRule) -> Result<Evaluation, Error> {
        Ok(self.get_within(rule, &[])?.expect("there is no bound to exceed"))
    }

    /// As [`Evaluator::evaluate`].
    pub fn get_within(
        &self,
        rule: &SpeedRule,
        bounds: &[(Metric, f64)],
    ) -> Result<Option<Evaluation>, Error> {
        let key = RuleKey::of(rule);
        if let Some(known) = locked(&self.known).get(&key) {
            return known.as_ref().map(|entry| Some(entry.1.clone())).map_err(Clone::clone);
        }
        let Some(result) = self.evaluator.evaluate(rule, bounds).transpose() else { return Ok(None) };
        let mut known = locked(&self.known);
        if known.len() < CAPACITY || matches!(result, Err(Error::NoMethod(_))) {
            known.insert(key, result.clone().map(|evaluation| (rule.clone(), evaluation)));
        }
        result.map(Some)
    }

    /// The policies that have figures, in an order that does not depend on when they were evaluated.
    pub fn evaluated(&self) -> Vec<(SpeedRule, Evaluation)> {
        locked(&self.known).values().flatten().cloned().collect()
    }

    /// How many stable policies have had no answer.
    pub fn failures(&self) -> usize {
        locked(&self.known).values().filter(|known| matches!(known, Err(Error::NoMethod(_)))).count()
    }
}
