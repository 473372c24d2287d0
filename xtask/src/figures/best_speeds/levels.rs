use anyhow::Result;
use report::number::percent;
use report::{Figure, Plot};

use super::{column, excess, excess_axis, excess_line, level_name, server, with_costs, worst_excess};
use crate::figures::coupled::{Sizes, doubling_load_axis};
use crate::figures::{Data, Effort, Experiment, Findings, Row, pairs};

pub const EXPERIMENT: Experiment = Experiment {
    name: "how-many-levels",
    title: "Are two levels enough?",
    figures: "",
    parameters: "SRPT with the best 1, 2, 3, 4, 8 and 16 levels. Marin et al. conclude from up to three levels that \
        two are enough in practice. Sizes have mean 1; the hyperexponential law has variance 10. Load 8 is solved for the first two laws only.",
    measure,
    present,
};

const LAWS: [Sizes; 4] = [Sizes::EQUAL, Sizes::EXPONENTIAL, Sizes::HYPEREXPONENTIAL, Sizes::PARETO];
const LOADS: [f64; 6] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0];
const COUNTS: [usize; 6] = [1, 2, 3, 4, 8, 16];

fn measure(effort: Effort) -> Result<Data> {
    // Long tails take too long at the highest load.
    let cases = [pairs(LAWS, LOADS[..5].to_vec()), pairs(LAWS[..2].to_vec(), [LOADS[5]])].concat();
    Data::compute(effort.pick(cases, pairs(LAWS, [1.0])), |(sizes, load)| {
        let row = Row::new().with("sizes", sizes.name).with("load", load);
        with_costs(row, &server("SRPT", 2.0, sizes, load)?, &COUNTS)
    })
}

fn present(data: &Data) -> Findings {
    let highest = 100.0 * worst_excess(data, "levels1");
    let panels = LAWS.map(|sizes| {
        let law = data.select("sizes", sizes.name);
        let lines =
            COUNTS[..5].iter().map(|&count| excess_line(level_name(count), &law, "load", &column(count)));
        let plot = Plot::new(doubling_load_axis().including(LOADS[5]), excess_axis().including(highest));
        plot.title(format!("{} sizes", sizes.name)).all_series(lines)
    });

    let two_up_to = |load: f64| worst_excess(&data.filter(|row| row["load"] <= load), "levels2");
    let worst = data.greatest(|row| excess(row, "levels2"));
    let [one, two, three, four, eight] = [1, 2, 3, 4, 8].map(|count| worst_excess(data, &column(count)));
    let captured = |row: &Row| 1.0 - excess(row, "levels2") / excess(row, "levels1");
    let captured = LOADS.map(|load| data.select("load", load).range(captured).0);
    let spread = |load| {
        let (least, greatest) = data.select("load", load).range(|row| row["levels16"]);
        greatest / least - 1.0
    };
    let spread = LOADS.map(spread).into_iter().fold(0.0, f64::max);
    let never_rises =
        |row: &&Row| COUNTS.map(|count| row[&column(count)]).is_sorted_by(|a, b| *b <= a * (1.0 + 1e-6));
    let (ordered, cases) = (data.rows().iter().filter(never_rises).count(), data.rows().len());

    Findings::new(Figure::new(panels))
        .claim(
            "Up to load 1, two levels are within 1% of sixteen.",
            format!("They cost at most {} more.", percent(two_up_to(1.0))),
            two_up_to(1.0) < 0.01,
        )
        .claim(
            "Two levels are within 1% at every load.",
            format!(
                "They cost up to {} more at load 2, and at worst {}, at load {}.",
                percent(two_up_to(2.0)),
                percent(two),
                worst["load"]
            ),
            two < 0.01,
        )
        .claim(
            "Four levels are within 1% at every load.",
            format!(
                "At worst, 3, 4 and 8 levels cost {} more.",
                [three, four, eight].map(percent).join(", ")
            ),
            four < 0.01,
        )
        .claim(
            "There is little to gain at all: the best single speed is within 10%.",
            format!("It costs at most {} more.", percent(one)),
            one < 0.1,
        )
        .claim(
            "The heavier the load, the smaller the share of that gain that the second level brings.",
            format!("For the worst law, from load 0.25 to 8: {}.", captured.map(percent).join(", ")),
            captured.is_sorted_by(|a, b| a > b),
        )
        .claim(
            "The size law hardly matters: the least costs are within 10% of each other.",
            format!("At one load they differ by at most {}.", percent(spread)),
            spread < 0.1,
        )
        .claim(
            "Our check: more levels never cost more.",
            format!("That is so, to one part in a million, in {ordered} of {cases} cases."),
            ordered == cases,
        )
}
