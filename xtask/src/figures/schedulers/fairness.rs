use anyhow::Result;
use report::number::{significant, with_error};
use report::{Axis, Figure, Plot};

use super::ALPHA;
use crate::figures::coupled::{Sizes, queue, slowdowns};
use crate::figures::findings::MOST_HALF_WIDTHS;
use crate::figures::{Data, Effort, Experiment, Findings, Row};

pub const EXPERIMENT: Experiment = Experiment {
    name: "fairness",
    title: "Slowdown by job size",
    figures: "Figure 9",
    parameters: "Pareto(2.2) sizes at load 2. The paper's text names four of its six policies; FSP and FCFS are our \
                 choice. Points are probe jobs in simulations of a million jobs. The solid curves, of PS and SRPT, are exact; dashed ones only join the points.",
    measure,
    present,
};

const POLICIES: [&str; 6] = ["PS", "SRPT", "SRPT-PS", "FSP-PS", "FSP", "FCFS"];
const PROBED: [f64; 7] = [0.6, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0];
const LARGE: [f64; 9] = [30.0, 50.0, 100.0, 175.0, 250.0, 400.0, 600.0, 1000.0, 2000.0];
const HEAVIER_LOADS: [f64; 3] = [4.0, 16.0, 64.0];

fn measure(effort: Effort) -> Result<Data> {
    let (probed, large) = (effort.thin(PROBED), effort.pick(&LARGE[..], &[]));
    let at_load_two = Data::compute_many(POLICIES, |policy| {
        let solved = if ["PS", "SRPT"].contains(&policy) { [&probed, large].concat() } else { Vec::new() };
        let row = Row::new().with("policy", policy).with("load", 2.0);
        slowdowns(&queue(policy, ALPHA, Sizes::PARETO, 2.0)?, row, &solved, &probed, effort.jobs(1_000_000))
    })?;
    let heavier = Data::compute_many(HEAVIER_LOADS, |load| {
        let row = Row::new().with("policy", "PS").with("load", load);
        slowdowns(&queue("PS", ALPHA, Sizes::PARETO, load)?, row, &[1.0], &[], 0)
    })?;
    Ok(at_load_two.and(heavier))
}

fn present(data: &Data) -> Findings {
    let part = |policy: &str| data.select("policy", policy).select("load", 2.0);
    let ps = |load: f64| data.select("policy", "PS").select("load", load).at("size", 1.0)["exact"];
    let style = |policy: &str| POLICIES.iter().position(|&each| each == policy).unwrap_or_default();
    let panel = |title: &str, slowdown: Axis, policies: &[&str]| {
        policies.iter().fold(
            Plot::new(Axis::log("Job size (work)"), slowdown).title(title),
            |plot, &policy| {
                let (probed, style) = (part(policy).having("simulated"), style(policy));
                if probed.all(|row| row.has("exact")) {
                    let line = probed.line(policy, "size", "exact").style(style).solid();
                    plot.series(line).series(probed.points(policy, "size", "simulated").style(style))
                } else {
                    plot.series(probed.line(policy, "size", "simulated").style(style).markers().dashed())
                }
            },
        )
    };
    let unfair = panel("SRPT and FCFS against PS", Axis::log("Mean slowdown"), &["PS", "SRPT", "FCFS"]);
    let fsp = panel("FSP against PS", Axis::linear("Mean slowdown").min(1.9), &["PS", "FSP"]);
    let shadowed =
        panel("At the speed of a PS shadow", Axis::linear("Mean slowdown"), &["PS", "SRPT-PS", "FSP-PS"]);
    let large = panel("Large jobs", Axis::log("Mean slowdown"), &[])
        .series(part("SRPT").line("SRPT at load 2", "size", "exact").style(style("SRPT")).solid());
    let loads = [2.0].into_iter().chain(HEAVIER_LOADS);
    let large = loads.fold(large, |plot, load| plot.horizontal(format!("PS at load {load}"), ps(load)));

    let srpt = part("SRPT");
    let over_ps =
        |size: f64, load: f64| srpt.filter(|row| row["size"] >= size).all(|row| row["exact"] > ps(load));
    let overtakes = srpt.filter(|row| row["exact"] > ps(64.0)).range(|row| row["size"]).0;
    let behind = srpt.filter(|row| row["exact"] <= ps(64.0)).range(|row| row["size"]).1;
    let at = |size: f64| significant(srpt.at("size", size)["exact"], 3);
    let mut findings = Findings::new(Figure::new([unfair, large, shadowed, fsp]))
        .agreement("PS has the same slowdown at every size.", &part("PS"), "exact", "simulated")
        .agreement("Ours: probes under SRPT agree with the exact curve.", &srpt, "exact", "simulated")
        .claim(
            "From size 5, SRPT's slowdown is over twice that of PS.",
            format!("{} at size 5, against {:.2}.", at(5.0), ps(2.0)),
            srpt.filter(|row| row["size"] >= 5.0).all(|row| row["exact"] > 2.0 * ps(2.0)),
        )
        .claim(
            "From size 250, SRPT's slowdown is above that of PS at load 64.",
            format!(
                "{} at size 250, against {:.1}. It passes that between sizes {behind} and {overtakes}.",
                at(250.0),
                ps(64.0)
            ),
            over_ps(250.0, 64.0),
        );
    for policy in ["FSP-PS", "SRPT-PS"] {
        let probed = part(policy);
        let worst = probed.greatest(|row| row["simulated"]);
        findings = findings.claim(
            format!("{policy} is no worse than PS at any size probed."),
            format!(
                "Its highest slowdown is {} at size {}, against {:.2}.",
                with_error(worst["simulated"], worst.error("simulated")),
                worst["size"],
                ps(2.0)
            ),
            probed.all(|row| row["simulated"] - MOST_HALF_WIDTHS * row.error("simulated") <= ps(2.0)),
        );
    }
    findings
}
