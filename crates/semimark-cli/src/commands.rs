//! What each command does.

use std::path::Path;
use std::sync::Arc;

use semimark::{Error, Model, Options, Outcome, Simulation, Source};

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
    let options = if stages.is_watched() {
        common.options().progress(stages.clone())
    } else {
        common.options()
    };
    let mut printer = Printer::new(common.format, stages.clone());
    if let Some(timeout) = common.timeout() {
        watchdog::watch_time(timeout, &printer);
    }
    watchdog::watch_memory(&printer);
    let calculator = || Model::new(options.clone());
    let outcome = match &arguments.command {
        Command::Run(run) => run_file(run, options.clone(), &mut printer),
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

pub fn read_source(path: &Path) -> Result<Source, Error> {
    if path == Path::new("-") {
        Source::from_reader("<stdin>", std::io::stdin().lock())
    } else {
        Source::from_file(path)
    }
}

fn run_file(run: &Run, options: Options, printer: &mut Printer) -> Result<(), Error> {
    let mut model = Model::new(options);
    model.run_source(&read_source(&run.model.file)?, |outcome| printer.print(outcome))?;
    for statements in &run.model.statements {
        model.run_source(&Source::new("-e", statements), |outcome| printer.print(outcome))?;
    }
    model.validate()?;
    if !model.has_questions() && run.model.statements.is_empty() {
        model.summarize(|outcome| printer.print(outcome))?;
    }
    Ok(())
}

fn simulate_file(
    simulate: &Simulate,
    options: Options,
    printer: &mut Printer,
) -> Result<(), Error> {
    let mut model = Model::new(options);
    model.extend(&read_source(&simulate.model.file)?)?;
    for statements in &simulate.model.statements {
        model.extend(&Source::new("-e", statements))?;
    }
    model.validate()?;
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
