//! Reports as text for a terminal, and as Markdown. Only the first holds times.

use std::path::Path;

use super::report::{Report, Row};
use crate::diagnostic::Result;
use crate::output::number::{self, Quantity};
use crate::output::table::{Cell, Table};
use crate::output::{file, markup};

/// The file that holds the overview and every case.
pub const WHOLE: &str = "all.md";

pub fn text(reports: &[Report]) -> String {
    let mut blocks = Vec::new();
    for report in reports {
        let heading = format!("{}: {}", report.case.name, report.case.title);
        blocks.push(format!("{heading}\n{}\n", "=".repeat(heading.chars().count())));
        blocks.extend(tables(report).map(|(caption, table)| caption + "\n" + &table.text()));
        blocks.extend(costs(report, TIMED).as_ref().map(Table::text));
    }
    blocks.push(overview(reports).text());
    blocks.join("\n")
}

/// Writes `NAME.md` and `NAME.svg` for each case, and [`WHOLE`].
pub fn save(reports: &[Report], folder: &Path) -> Result<()> {
    let mut pages = vec![overview(reports).markdown()];
    for report in reports {
        let (name, page) = (&report.case.name, markdown(report));
        file::write(&folder.join(format!("{name}.md")), &page)?;
        if let Some(chart) = &report.chart {
            chart.draw().save(&folder.join(format!("{name}.svg")))?;
        }
        pages.push(page);
    }
    file::write(&folder.join(WHOLE), pages.join("\n"))
}

fn markdown(report: &Report) -> String {
    let (name, title, about) = (&report.case.name, &report.case.title, report.case.about.trim());
    let mut blocks = vec![format!("## {title}\n\n`permea validate {name}`\n\n{about}\n")];
    blocks.extend(report.chart.as_ref().map(|_| format!("![{title}]({name}.svg)\n")));
    for (caption, table) in tables(report) {
        blocks.extend([markup::markdown(&caption) + "\n", table.markdown()]);
    }
    blocks.extend(costs(report, UNTIMED).as_ref().map(Table::markdown));
    let quoted = |warning| format!("> Warning: {}\n", markup::markdown(&format!("{warning}")));
    blocks.extend(report.warnings.iter().map(quoted));
    blocks.join("\n")
}

/// A caption and a table for each reference.
fn tables(report: &Report) -> impl Iterator<Item = (String, Table)> {
    report.case.references.iter().zip(&report.rows).map(|(reference, rows)| {
        let mut table =
            Table::new(["figure", "expected", "computed", "deviation", "tolerance", "result"]);
        for row in rows {
            table.row(cells(row));
        }
        (format!("Reference ({}): {}.", reference.kind, reference.source), table)
    })
}

fn cells(row: &Row) -> [Cell; 6] {
    let quantity = |value: Option<f64>| value.map(|value| Quantity::new(value, row.unit)).into();
    [
        row.label.as_str().into(),
        quantity(row.expected),
        quantity(row.computed),
        row.deviation.map(deviation).into(),
        row.check.map(|check| tolerance(check.tolerance)).into(),
        verdict(row.check.map(|check| check.passed)).into(),
    ]
}

/// How many columns of the costs are shown. Times would make a saved page differ at each run.
const TIMED: usize = 3;
const UNTIMED: usize = 2;

fn costs(report: &Report, columns: usize) -> Option<Table> {
    let mut table =
        Table::new([("run", ""), ("unknowns", ""), ("time", "s")].into_iter().take(columns));
    for cost in &report.costs {
        let cells =
            [cost.run.as_str().into(), cost.unknowns.into(), cost.time.as_secs_f64().into()];
        table.row(cells.into_iter().take(columns));
    }
    (!table.is_empty()).then_some(table)
}

fn overview(reports: &[Report]) -> Table {
    let mut table = Table::new(["case", "checks", "failed", "largest deviation checked", "result"]);
    for report in reports {
        let checks = report.checks().count();
        let deviations = report.checks().filter_map(|(row, _)| row.deviation);
        table.row([
            report.case.name.as_str().into(),
            checks.into(),
            report.checks().filter(|(_, check)| !check.passed).count().into(),
            deviations.max_by(|a, b| a.abs().total_cmp(&b.abs())).map(deviation).into(),
            verdict(Some(report.passed()).filter(|&passed| !passed || checks > 0)).into(),
        ]);
    }
    table
}

fn verdict(passed: Option<bool>) -> &'static str {
    match passed {
        Some(true) => "pass",
        Some(false) => "FAIL",
        None => "not checked",
    }
}

/// Shares below this are shown as they are, and not in percent.
const SMALL: f64 = 1e-6;

fn deviation(share: f64) -> String {
    let sign = if share > 0.0 { "+" } else { "" };
    match share.abs() {
        ..SMALL => format!("{sign}{}", number::significant(share, 1)),
        ..0.01 => format!("{sign}{} %", number::significant(100.0 * share, 2)),
        _ => format!("{sign}{} %", number::significant(100.0 * share, 3)),
    }
}

fn tolerance(share: f64) -> String {
    // Single precision drops the product's rounding error.
    if share < SMALL { format!("{share:e}") } else { format!("{} %", (100.0 * share) as f32) }
}
