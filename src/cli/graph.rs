//! `halation graph`.

use std::io::{self, Write};

use super::json::print_json;
use super::options::{Options, print_notices};
use super::terminal::stdout;
use crate::graph::Report;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let session = args.options.open()?;
    let mut renderer = args.options.renderer(&session)?;
    let report = renderer.plan(&args.options.frame(&session))?;
    print_notices(&renderer);
    match (args.options.json, args.dot) {
        (true, _) => print_json(&report)?,
        (_, true) => dot(&report, &mut stdout())?,
        _ => table(&report, &mut stdout())?,
    }
    Ok(session.device.instance.check_validation()?)
}

fn table(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let names =
        report.passes.iter().map(|pass| &pass.name).chain(report.transients.iter().map(|transient| &transient.name));
    let width = names.map(String::len).max().unwrap_or(0).max(9);
    writeln!(out, "  # {:width$}  barriers before it", "pass")?;
    for (index, pass) in report.passes.iter().enumerate() {
        let barriers: Vec<_> = pass.barriers.iter().map(ToString::to_string).collect();
        let detail = if pass.culled { "(culled)".into() } else { barriers.join(&format!("\n{:1$}", "", width + 6)) };
        writeln!(out, "{index:3} {:width$}  {detail}", pass.name)?;
    }
    let mebibytes = |bytes: u64| bytes as f64 / f64::from(1 << 20);
    writeln!(out, "\n    {:width$}  passes   heap  offset     MiB  shape", "transient")?;
    for t in &report.transients {
        let (life, offset, size) =
            (format!("{}-{}", t.first_pass, t.last_pass), mebibytes(t.offset), mebibytes(t.bytes));
        writeln!(out, "    {:width$}  {life:7}  {:4}  {offset:6.2}  {size:6.2}  {}", t.name, t.heap, t.shape)?;
    }
    let unshared = report.transients.iter().map(|transient| transient.bytes).sum();
    let [allocated, peak, unshared] = [report.heaps.iter().sum(), report.peak_bytes(), unshared].map(mebibytes);
    writeln!(
        out,
        "\n{allocated:.1} MiB allocated; the peak of live bytes is {peak:.1} MiB, and with no sharing it would take {unshared:.1} MiB"
    )
}

fn dot(report: &Report, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph frame {{\n  rankdir=LR;\n  node [fontname=sans];")?;
    for (index, pass) in report.passes.iter().enumerate() {
        let style = if pass.culled { "dashed" } else { "filled" };
        writeln!(out, "  pass{index} [label={:?}, shape=box, style={style}];", pass.name)?;
        pass.reads.iter().try_for_each(|name| writeln!(out, "  {name:?} -> pass{index};"))?;
        pass.writes.iter().try_for_each(|name| writeln!(out, "  pass{index} -> {name:?};"))?;
    }
    writeln!(out, "}}")
}
