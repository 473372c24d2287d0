//! Dynamic programming, as an answer or as a start.

use scenario::{Feature, Metric};

use super::chain::Chain;
use super::speeds::Tuner;
use crate::goal::Goal;
use crate::policy::{self, Pick};
use crate::search::{Space, Surface};
use crate::{Error, allowed};

const METHOD: &str = "dynamic-programming";
const PROOF: &str = "the job count is a birth-and-death chain, for which dynamic programming is exact";

/// How far the price of delay is sought, either way from the power at the load, and in how many halvings: to the
/// last digit for an answer, and roughly for a start.
const EXACT_PRICES: (f64, usize) = (1e12, 45);
const ROUGH_PRICES: (f64, usize) = (1e3, 9);

impl Tuner {
    /// The best speeds in `space` under processor sharing: a proved answer where that is the model, and else a good
    /// start. With `any_count`, there are as many levels as it takes.
    pub(super) fn by_chain(
        &self,
        goal: &Goal,
        space: &Space,
        any_count: bool,
    ) -> Result<Option<Pick>, Error> {
        if !self.evaluator.work_follows_speed() {
            return Ok(None);
        }
        let (chain, exact) = (Chain::new(&self.scenario, space), self.chain_is_exact());
        let cheapest = |chain: &Chain<'_>| -> Result<Option<Pick>, Error> {
            let found =
                if any_count { chain.cheapest_at_any_count() } else { chain.cheapest().zip(Some(true)) };
            let Some((speeds, is_best)) = found else { return Ok(None) };
            let pick = self.pick(goal, policy::with_speeds(&self.template, &speeds), METHOD)?;
            let proved = exact && is_best && speeds.is_sorted() && pick.score.meets_limits();
            Ok(Some(Pick { proof: proved.then_some(PROOF), ..pick }))
        };
        if goal.limits.is_empty() {
            return cheapest(&chain);
        }
        let on_count = |metric| matches!(metric, &Metric::Response | &Metric::Jobs | &Metric::Tasks);
        let provable = exact && goal.limits.len() == 1 && goal.limits.keys().all(on_count);
        if !(provable || any_count) {
            return Ok(None);
        }
        // The cheapest policy at some price of delay has the least energy of all that delay no more than it does.
        let unit = self.scenario.power().curve.at(allowed::load(&self.scenario)).max(f64::MIN_POSITIVE)
            / self.scenario.servers().cores as f64;
        let (range, halvings) = if provable { EXACT_PRICES } else { ROUGH_PRICES };
        let (mut low, mut high, mut best) = (range.recip() * unit, range * unit, None);
        for _ in 0..halvings {
            let price = low.sqrt() * high.sqrt();
            match cheapest(&chain.at_price(price))? {
                Some(pick) if pick.score.meets_limits() => (high, best) = (price, Some(pick)),
                Some(_) => low = price,
                None => break,
            }
        }
        // With room left under the limit, a policy between two prices might use it.
        let is_tight = |pick: &Pick| provable && pick.score.terms()[1] > 1.0 - 1e-9;
        Ok(best.map(|pick| Pick { proof: pick.proof.filter(|_| is_tight(&pick)), ..pick }))
    }

    /// Whether the chain is the model itself.
    pub(super) fn chain_is_exact(&self) -> bool {
        let scenario = &self.scenario;
        // A new feature must be known to leave the chain alone before anything is proved with it.
        let harmless = |feature: &Feature| match feature {
            Feature::Tasks | Feature::Estimates | Feature::Servers => true,
            // Partly busy cores draw some of the idle power, which would tie every level to the first.
            Feature::Cores => !scenario.settings().has("power.idle_share"),
            _ => false,
        };
        self.surface() == Surface::Smooth
            && scenario.is_birth_death()
            && scenario.features().iter().all(harmless)
    }

    /// Whether an empty server draws the same power under every policy.
    pub fn has_fixed_idle_power(&self) -> bool {
        self.scenario.sleep().is_none() && !self.scenario.settings().has("power.idle_share")
    }
}
