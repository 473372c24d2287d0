//! The servers, their speeds and their power.

use super::Builder;
use crate::{Dispatch, Processor, RetrialKind, Scheduler, SpeedRule};

impl Builder {
    /// Who is served (`scheduler`). The default is SRPT.
    pub fn scheduler(self, scheduler: Scheduler) -> Self {
        self.key("scheduler", scheduler.name())
    }

    /// Equal servers, each with its own queue and speed (`servers.count`, `servers.dispatch`).
    pub fn servers(self, count: usize, dispatch: Dispatch) -> Self {
        self.key("servers.count", count).key("servers.dispatch", dispatch.name())
    }

    /// The cores of each server (`servers.cores`).
    pub fn cores(self, cores: usize) -> Self {
        self.key("servers.cores", cores)
    }

    /// How the speed is chosen (`speed.rule` and its parameters).
    pub fn speed_rule(self, rule: &SpeedRule) -> Self {
        self.rule_named(rule.name()).overlaid(&rule.settings())
    }

    /// One speed (`speed.value`).
    pub fn speed(self, speed: f64) -> Self {
        self.speed_rule(&SpeedRule::Constant(speed))
    }

    /// The speed with 1, 2, … jobs present, the last also with more (`speed.levels`).
    pub fn levels(self, levels: impl Into<Vec<f64>>) -> Self {
        self.speed_rule(&SpeedRule::Levels(levels.into()))
    }

    /// The speed whose power equals the job count (`speed.rule = "coupled"`).
    pub fn coupled(self) -> Self {
        self.rule_named("coupled")
    }

    /// A rule with none of its parameters yet. A period that came before any rule is the controller's.
    pub(super) fn rule_named(mut self, name: &str) -> Self {
        if !self.settings.has("speed.rule") {
            self.settings.set("speed.rule", "constant");
        }
        let parameters = crate::keys::RULES.iter().flat_map(|rule| rule.1);
        let own = parameters.filter(|name| !["period", "delay"].contains(name));
        own.fold(self, |builder, name| builder.without(&format!("speed.{name}"))).key("speed.rule", name)
    }

    /// The rule looks at the job count only at multiples of this (`speed.period`).
    pub fn period(self, period: f64) -> Self {
        self.key("speed.period", period)
    }

    /// What the rule asks for takes effect this much later (`speed.delay`).
    pub fn delay(self, delay: f64) -> Self {
        self.key("speed.delay", delay)
    }

    /// No work is done for this long after each change of speed (`speed.switch_time`).
    pub fn switch_time(self, time: f64) -> Self {
        self.key("speed.switch_time", time)
    }

    /// The rule counts the jobs of a second queue that runs this scheduler on the same arrivals (`speed.shadow`).
    pub fn shadow(self, scheduler: Scheduler) -> Self {
        self.key("speed.shadow", scheduler.name())
    }

    /// Power is `coefficient` · speed^`exponent` (`power.coefficient`, `power.exponent`). The default is speed².
    pub fn power(mut self, coefficient: f64, exponent: f64) -> Self {
        self.inputs.processor = None;
        self.key("power.coefficient", coefficient).key("power.exponent", exponent)
    }

    /// Speeds and power are those of a processor's table, instead of a formula.
    pub fn processor(mut self, table: Processor) -> Self {
        self.inputs.processor = Some(table);
        self.without("power.table").without("power.coefficient").without("power.exponent")
    }

    /// The power while on and not serving (`power.idle`).
    pub fn idle_power(self, power: f64) -> Self {
        self.key("power.idle", power)
    }

    /// The idle power as a share of the power at the speed for one job (`power.idle_share`).
    pub fn idle_share(self, share: f64) -> Self {
        self.key("power.idle_share", share)
    }

    /// The power during setup (`power.setup`).
    pub fn setup_power(self, power: f64) -> Self {
        self.key("power.setup", power)
    }

    /// The setup power as a share of the power at the speed for one job (`power.setup_share`).
    pub fn setup_share(self, share: f64) -> Self {
        self.key("power.setup_share", share)
    }

    /// An empty server turns off, and needs an exponential setup of this rate (`sleep.setup_rate`).
    pub fn setup_rate(self, rate: f64) -> Self {
        self.key("sleep.setup_rate", rate)
    }

    /// It turns off only after an exponential wait of this rate (`sleep.deactivation_rate`).
    pub fn deactivation_rate(self, rate: f64) -> Self {
        self.key("sleep.deactivation_rate", rate)
    }

    /// A job that finds the server taken joins an orbit and retries (`retrial.rate`, `retrial.kind`).
    pub fn retrials(self, rate: f64, kind: RetrialKind) -> Self {
        self.key("retrial.rate", rate).key("retrial.kind", kind.name())
    }
}
