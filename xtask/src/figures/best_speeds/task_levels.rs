use anyhow::Result;
use report::number::percent;
use report::{Figure, Plot};

use super::{Best, column, excess, excess_axis, excess_line, level_name, with_costs, worst_excess};
use crate::figures::frequency_scaling::{TOP_SPEED, arrival_rate_axis, model};
use crate::figures::{Data, Effort, Experiment, Findings, Row, grid};

pub const EXPERIMENT: Experiment = Experiment {
    name: "levels-for-tasks",
    title: "Up to sixteen levels in the model of Marin et al.",
    figures: "",
    parameters: "The queue and cost of their Figure 5, with speeds up to 7 and no grid. On the left the last level is \
        held at 7, as in that paper, so 2 and 3 levels are its policies 1 and 2. On the right it is chosen too.",
    measure,
    present,
};

const HELD: [usize; 3] = [2, 3, 4];
const CHOSEN: [usize; 6] = [1, 2, 3, 4, 8, 16];

fn held_column(count: usize) -> String {
    format!("{}_last_held", column(count))
}

fn measure(effort: Effort) -> Result<Data> {
    Data::compute(effort.pick(grid(0.2, 1.0, 0.2), vec![0.4]), |rate| {
        let queue = model(rate)?.max_speed(TOP_SPEED);
        let mut row = with_costs(Row::new().with("lambda", rate), &queue, &CHOSEN)?;
        for count in HELD {
            let held = queue.clone().levels(vec![TOP_SPEED; count]);
            let best = Best::of(&held.free_levels(1..count))?;
            row = row.with(&held_column(count), best.cost);
        }
        Ok(row)
    })
}

fn present(data: &Data) -> Findings {
    let highest = 100.0 * worst_excess(data, &column(1));
    let panel = |title: &str, counts: &[usize], name: fn(usize) -> String| {
        let styled = CHOSEN.into_iter().enumerate().filter(|(_, count)| counts.contains(count));
        let lines = styled
            .map(|(style, count)| excess_line(level_name(count), data, "lambda", &name(count)).style(style));
        Plot::new(arrival_rate_axis(), excess_axis().including(highest)).title(title).all_series(lines)
    };
    let panels =
        [panel("Last level held at 7", &HELD, held_column), panel("Last level chosen", &CHOSEN[..5], column)];
    let claims = [
        ("With the last level held at 7, two levels are enough (within 5% of sixteen).", held_column(2)),
        ("Three levels are enough, with the last held at 7.", held_column(3)),
        ("Two levels are enough, if both are chosen.", column(2)),
    ];
    claims.into_iter().fold(Findings::new(Figure::new(panels)), |findings, (text, cost)| {
        let worst = data.greatest(|row| excess(row, &cost));
        let found =
            format!("They cost at worst {} more, at λ = {}.", percent(excess(worst, &cost)), worst["lambda"]);
        findings.claim(text, found, excess(worst, &cost) < 0.05)
    })
}
