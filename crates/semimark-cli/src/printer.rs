//! Writes results as they come, and works out the exit status.

use std::io::{ErrorKind as IoKind, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use semimark::{Error, ErrorKind, Outcome, Value};

use crate::arguments::Format;
use crate::progress::Stages;

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Limit = 3,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

/// Whether a stream takes colour.
pub fn is_colourful(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes a line to standard error. If that is closed there is nobody to tell.
pub fn complain(text: &str) {
    let _written = writeln!(std::io::stderr(), "{text}");
}

#[derive(Clone)]
pub struct Printer {
    format: Format,
    stages: Arc<Stages>,
    record: Arc<Mutex<Record>>,
}

#[derive(Default)]
struct Record {
    /// What JSON, which is one object, has to hold back until the end.
    held: Vec<Outcome>,
    verdicts: Vec<Option<bool>>,
    is_finished: bool,
}

impl Printer {
    pub fn new(format: Format, stages: Arc<Stages>) -> Printer {
        Printer { format, stages, record: Arc::default() }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the program from another thread with the results so far, unless it is ending already.
    pub fn give_up(&self, error: Error) {
        let _no_other_output = std::io::stdout().lock();
        if !self.record().is_finished {
            std::process::exit(self.finish(Some(error)) as i32);
        }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// Writes a line. Once the reader has gone, so has the reason to go on.
    pub fn line(&self, text: &str) {
        self.stages.clear();
        let mut output = std::io::stdout().lock();
        match writeln!(output, "{text}").and_then(|()| output.flush()) {
            Ok(()) => {}
            Err(error) if error.kind() == IoKind::BrokenPipe => {
                std::process::exit(self.status() as i32)
            }
            Err(error) => {
                complain(&format!("error: cannot write the output: {error}"));
                std::process::exit(Status::BadInput as i32);
            }
        }
    }

    pub fn print(&mut self, outcome: Outcome) {
        if let Outcome::Claim(claim) = &outcome {
            self.record().verdicts.push(claim.passed());
        }
        match self.format {
            Format::Json => self.record().held.push(outcome),
            Format::Text => self.line(&outcome.render(semimark::Format::Text)),
            Format::Latex => self.line(&outcome.render(semimark::Format::Latex)),
            Format::Sympy => self.line(&outcome.render(semimark::Format::Sympy)),
        }
    }

    /// The answer to a formula on the command line, under its own name or the formula's text.
    pub fn answer(&mut self, name: Option<&str>, formula: &str, value: Value) {
        let label = name.map_or_else(
            || formula.split_whitespace().collect::<Vec<_>>().join(" "),
            str::to_owned,
        );
        match self.format {
            Format::Sympy => self.line(&value.sympy()),
            _ => self.print(Outcome::shown(&label, value)),
        }
    }

    fn count(&self, verdict: Option<bool>) -> usize {
        self.record().verdicts.iter().filter(|own| **own == verdict).count()
    }

    fn status(&self) -> Status {
        match (self.count(Some(false)), self.count(None)) {
            (0, 0) => Status::Done,
            (0, _) => Status::Limit,
            _ => Status::Failed,
        }
    }

    pub fn finish(&self, error: Option<Error>) -> Status {
        let _no_other_output = std::io::stdout().lock();
        self.record().is_finished = true;
        let claims = self.record().verdicts.len();
        if self.format == Format::Json {
            let object = semimark::to_json(&self.record().held, error.as_ref());
            self.line(&object);
        }
        if let Some(error) = error {
            self.stages.clear();
            complain(&if is_colourful(&std::io::stderr()) {
                error.to_ansi()
            } else {
                error.to_string()
            });
            return if error.kind() == ErrorKind::Input { Status::BadInput } else { Status::Limit };
        }
        if self.format == Format::Text && claims > 1 {
            let others = [(Some(false), "failed"), (None, "undecided")]
                .into_iter()
                .filter(|(verdict, _)| self.count(*verdict) > 0);
            let others: String =
                others.map(|(verdict, word)| format!(", {} {word}", self.count(verdict))).collect();
            self.line(&format!("{} of {} claims passed{others}", self.count(Some(true)), claims));
        }
        self.status()
    }
}
