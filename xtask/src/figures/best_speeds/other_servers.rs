use anyhow::Result;
use report::number::percent;
use report::{Figure, Plot};

use super::{MOST_LEVELS, column, excess_axis, excess_line, level_name, server, with_costs, worst_excess};
use crate::figures::coupled::{Sizes, doubling_load_axis};
use crate::figures::{Data, Effort, Experiment, Findings, Row, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "levels-on-other-servers",
    title: "Two levels under other schedulers and power laws",
    figures: "",
    parameters: "Exponential sizes, for which FCFS and LAS have the same costs as PS. A server that is *always on* \
        draws the power of its first level while it is idle, as in Marin et al.",
    measure,
    present,
};

struct Variant {
    name: &'static str,
    scheduler: &'static str,
    alpha: f64,
    idle_share: f64,
}

const SRPT: Variant = Variant { name: "SRPT", scheduler: "SRPT", alpha: 2.0, idle_share: 0.0 };
const PS: Variant = Variant { name: "PS", scheduler: "PS", ..SRPT };
const VARIANTS: [Variant; 6] = [
    SRPT,
    Variant { name: "SRPT, α = 3", alpha: 3.0, ..SRPT },
    Variant { name: "SRPT, always on", idle_share: 1.0, ..SRPT },
    PS,
    Variant { name: "PS, α = 3", alpha: 3.0, ..PS },
    Variant { name: "PS, always on", idle_share: 1.0, ..PS },
];
const LOADS: [f64; 5] = [0.25, 0.5, 1.0, 2.0, 4.0];

fn measure(effort: Effort) -> Result<Data> {
    Data::compute(pairs(&VARIANTS, effort.pick(LOADS.to_vec(), vec![0.5])), |(variant, load)| {
        let queue = server(variant.scheduler, variant.alpha, Sizes::EXPONENTIAL, load)?
            .idle_share(variant.idle_share);
        with_costs(Row::new().with("server", variant.name).with("load", load), &queue, &[1, 2, MOST_LEVELS])
    })
}

fn present(data: &Data) -> Findings {
    let parts = VARIANTS.map(|variant| data.select("server", variant.name));
    let panels = [1, 2].map(|count| {
        let lines = VARIANTS
            .iter()
            .zip(&parts)
            .map(|(variant, part)| excess_line(variant.name, part, "load", &column(count)));
        Plot::new(doubling_load_axis(), excess_axis()).title(level_name(count)).all_series(lines)
    });
    let [one, two] = ["levels1", "levels2"].map(|cost| parts.each_ref().map(|part| worst_excess(part, cost)));
    let light = worst_excess(&data.select("load", LOADS[0]), "levels2");
    let listing = |shares: &[f64]| shares.iter().copied().map(percent).collect::<Vec<_>>().join(", ");

    Findings::new(Figure::new(panels))
        .claim(
            "At load 0.25, two levels are within 1% of sixteen on all these servers.",
            format!("They cost at most {} more.", percent(light)),
            light < 0.01,
        )
        .claim(
            "Up to load 4, two levels are within 5%.",
            format!("At worst, in the order of the legend: {}.", listing(&two)),
            two.iter().all(|&excess| excess < 0.05),
        )
        .claim(
            "PS loses more than SRPT does by having only two.",
            format!(
                "It loses {:.1}, {:.1} and {:.1} times as much at worst.",
                two[3] / two[0],
                two[4] / two[1],
                two[5] / two[2]
            ),
            (0..3).all(|variant| two[variant + 3] > two[variant]),
        )
        .claim(
            "A single speed is within 10% of sixteen levels, except on a server that is always on.",
            format!("At worst: {}.", listing(&one)),
            VARIANTS.iter().zip(one).all(|(variant, excess)| (excess < 0.1) == (variant.idle_share == 0.0)),
        )
}
