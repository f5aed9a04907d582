//! The semimark command line.

mod arguments;
mod commands;
mod example;
mod graph;
mod help;
mod output;
mod picture;
mod plot;
mod printer;
mod progress;
mod repl;
mod report;
mod table;
mod watchdog;

use std::process::ExitCode;

use arguments::Arguments;

/// Formulas nest, and so do the functions that walk them. Only the pages in use are taken.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    let arguments = Arguments::read();
    let worker = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || commands::execute(&arguments));
    match worker.map(std::thread::JoinHandle::join) {
        Ok(Ok(status)) => status.into(),
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(error) => {
            printer::complain(&format!("error: cannot start: {error}"));
            printer::Status::Limit.into()
        }
    }
}
