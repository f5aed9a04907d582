//! The commands and their flags.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, Parser, Subcommand, ValueEnum};
use semimark::{Limit, Options};

/// Exact transforms and closed forms for semi-Markov reliability models.
#[derive(Parser)]
#[command(name = "semimark", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

const EXIT_STATUS: &str = "\
Exit status:
  0  done, and every claim passed
  1  a check or a refute failed
  2  bad input or usage
  3  a limit was reached, or a claim could not be decided";

#[derive(Subcommand)]
pub enum Command {
    /// Run a model file: print what it shows and decide its claims
    Run(Run),
    /// Estimate quantities by Monte Carlo runs, beside their analytic values
    Simulate(Simulate),
    /// The inverse Laplace transform of a formula in s
    Invert(Invert),
    /// The Laplace transform of a formula in t
    Laplace(Formula),
    /// The partial fractions of a formula
    Apart(Formula),
    /// The canonical form of a formula
    Simplify(Formula),
}

/// A model file, and what is added to it.
#[derive(Args)]
pub struct ModelFile {
    /// The model file, or - for standard input
    pub file: PathBuf,
    /// Statements to run after the file's
    #[arg(short = 'e', long = "execute", value_name = "STATEMENTS", allow_hyphen_values = true)]
    pub statements: Vec<String>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub model: ModelFile,
}

#[derive(Args)]
pub struct Simulate {
    #[command(flatten)]
    pub model: ModelFile,
    /// What to estimate [default: MTTF, R, A, and the numbers that the file asks about]
    #[arg(value_name = "EXPR")]
    pub expressions: Vec<String>,
    /// The runs for each quantity
    #[arg(long, value_name = "N", default_value_t = 100_000, value_parser = clap::value_parser!(u64).range(30..=1 << 48))]
    pub runs: u64,
    /// The seed, which fixes the result
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

#[derive(Args)]
pub struct Formula {
    /// The formula; its symbols need no declaration
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub text: String,
}

#[derive(Args)]
pub struct Invert {
    #[command(flatten)]
    pub formula: Formula,
    /// Also give the values at these times
    #[arg(long, value_name = "T1,T2,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = time)]
    pub at: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Latex,
    Sympy,
}

/// The flags of every command.
#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Give a symbol a value, in place of any that the file gives it
    #[arg(long, global = true, value_name = "X=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Keep these symbols unset
    #[arg(long, global = true, value_name = "X,Y,...")]
    symbolic: Vec<String>,
    /// Significant digits of decimals
    #[arg(long, global = true, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    pub digits: u32,
    /// The notation of the output
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// Write a function with a delay inside a loop in closed form up to this time
    #[arg(long, global = true, value_name = "TIME")]
    until: Option<String>,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print the time of each stage on standard error
    #[arg(long, global = true)]
    pub timings: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
struct Limits {
    /// Give up after this many seconds
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The highest degree of a polynomial
    #[arg(long, global = true, value_name = "N")]
    max_degree: Option<u64>,
    /// The most terms of a polynomial or a sum
    #[arg(long, global = true, value_name = "N")]
    max_terms: Option<u64>,
    /// The most digits of an exact integer
    #[arg(long, global = true, value_name = "N")]
    max_integer_digits: Option<u64>,
    /// The most states, phases of clocks included
    #[arg(long, global = true, value_name = "N")]
    max_states: Option<u64>,
    /// The most steps of the loops and sums in one statement
    #[arg(long, global = true, value_name = "N")]
    max_steps: Option<u64>,
    /// The highest working precision, in digits
    #[arg(long, global = true, value_name = "N")]
    max_precision: Option<u64>,
}

fn setting(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write it as x=value")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

/// No time is written `05`, so that is the tail of `0,05`.
fn time(text: &str) -> Result<String, String> {
    match text.as_bytes() {
        [b'0', b'0'..=b'9', ..] => {
            Err("this follows a decimal comma; write a decimal point".to_owned())
        }
        _ => Ok(text.to_owned()),
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim_end_matches('s').parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "a positive number of seconds is needed".to_owned())
}

/// The items of a list, split at the commas outside brackets: `a,p[1,2]` has two.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    list.split(move |c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    })
}

impl Common {
    pub fn timeout(&self) -> Option<Duration> {
        self.limits.timeout
    }

    pub fn options(&self) -> Options {
        let limits = &self.limits;
        let mut options = Options::new().digits(self.digits);
        options =
            self.set.iter().fold(options, |options, (symbol, value)| options.set(symbol, value));
        options = self
            .symbolic
            .iter()
            .flat_map(|list| items(list))
            .fold(options, |options, symbol| options.symbolic(symbol));
        options = self.until.iter().fold(options, |options, time| options.until(time));
        let deadline = limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        options = deadline.into_iter().fold(options, Options::deadline);
        let bounds = [
            (Limit::Degree, limits.max_degree),
            (Limit::Terms, limits.max_terms),
            (Limit::IntegerDigits, limits.max_integer_digits),
            (Limit::States, limits.max_states),
            (Limit::Steps, limits.max_steps),
            (Limit::Precision, limits.max_precision),
        ];
        bounds.into_iter().fold(options, |options, (limit, bound)| {
            bound.into_iter().fold(options, |options, bound| options.limit(limit, bound))
        })
    }
}
