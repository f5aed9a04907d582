//! What each command does.

use std::sync::Arc;
use std::time::Instant;

use clap::CommandFactory;
use semimark::{Error, Model, Options, Outcome, Simulation};

use crate::arguments::{Arguments, Command, Format, Invert, Run, Simulate};
use crate::printer::{Printer, Status};
use crate::progress::Stages;
use crate::watchdog;

pub fn execute(arguments: &Arguments) -> Status {
    let common = &arguments.common;
    if let Some(threads) = common.threads {
        // Where no pool can be built, the work still runs on the default one.
        let _built = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
    }
    let stages = Arc::new(Stages::new(common.timings));
    let mut options = if stages.is_watched() {
        common.options().progress(stages.clone())
    } else {
        common.options()
    };
    let mut printer = Printer::new(common.format, stages.clone());
    match (common.timeout(), &arguments.command) {
        // At a prompt, each input has the whole time.
        (Some(timeout), Command::Repl(_)) => options = options.timeout(timeout),
        (Some(timeout), _) => {
            options =
                Instant::now().checked_add(timeout).into_iter().fold(options, Options::deadline);
            watchdog::watch_time(timeout, &printer);
        }
        (None, _) => {}
    }
    if arguments.command.makes_a_product() {
        printer.list_no_results();
    }
    watchdog::watch_memory(&printer);
    let calculator = || Model::new(options.clone());
    let outcome = match &arguments.command {
        Command::Run(run) => run_file(run, options.clone(), &mut printer),
        Command::Table(table) => table.execute(&options, &printer),
        Command::Plot(plot) => plot.execute(&options, &printer),
        Command::Graph(graph) => graph.execute(&options, &printer),
        Command::Report(report) => report.execute(&options, &printer),
        Command::Repl(repl) => repl.execute(options.clone(), &mut printer),
        Command::Example(example) => example.execute(&printer),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "semimark", &mut script);
            printer.bytes(&script);
            Ok(())
        }
        Command::Simulate(simulate) => simulate_file(simulate, options.clone(), &mut printer),
        Command::Invert(invert) => invert_formula(invert, &calculator(), &mut printer),
        Command::Laplace(formula) => calculator()
            .laplace(&formula.text)
            .map(|value| printer.answer(Some("F(s)"), &formula.text, value)),
        Command::Apart(formula) => calculator()
            .apart(&formula.text)
            .map(|value| printer.answer(None, &formula.text, value)),
        Command::Simplify(formula) => calculator()
            .simplify(&formula.text)
            .map(|value| printer.answer(None, &formula.text, value)),
    };
    let status = printer.finish(outcome.err());
    stages.print_timings();
    status
}

fn run_file(run: &Run, options: Options, printer: &mut Printer) -> Result<(), Error> {
    let mut model = Model::new(options);
    for source in &run.model.sources()? {
        model.run_source(source, |outcome| printer.print(outcome))?;
    }
    model.validate()?;
    if run.steps {
        model.derive(|outcome| printer.print(outcome))?;
    } else if !model.has_questions() && run.model.statements.is_empty() {
        model.summarize(|outcome| printer.print(outcome))?;
    }
    Ok(())
}

fn simulate_file(
    simulate: &Simulate,
    options: Options,
    printer: &mut Printer,
) -> Result<(), Error> {
    let model = Model::load_all(&simulate.model.sources()?, options)?;
    let settings = Simulation::new().runs(simulate.runs).seed(simulate.seed);
    let settings = simulate.expressions.iter().fold(settings, |settings, text| settings.of(text));
    model.simulate(&settings, |outcome| printer.print(outcome))
}

fn invert_formula(invert: &Invert, calculator: &Model, printer: &mut Printer) -> Result<(), Error> {
    let function = calculator.invert(&invert.formula.text)?;
    printer.answer(Some("f(t)"), &invert.formula.text, function.clone());
    for time in invert.at.iter().filter(|_| printer.format() != Format::Sympy).collect::<Vec<_>>() {
        printer.print(Outcome::shown(&format!("f({})", time.trim()), function.at(time)?));
    }
    Ok(())
}
