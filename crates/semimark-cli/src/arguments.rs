//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use semimark::{Error, Limit, Options, Source};

use crate::example::Example;
use crate::graph::Graph;
use crate::help;
use crate::output::is_standard_stream;
use crate::plot::Plot;
use crate::repl::Repl;
use crate::report::Report;
use crate::table::Table;

/// Exact transforms and closed forms for semi-Markov reliability models.
#[derive(Parser)]
#[command(name = "semimark", version, after_help = help::PROGRAM)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a model file: print what it shows and decide its claims
    #[command(after_help = help::RUN)]
    Run(Run),
    /// Tabulate expressions over time or over a symbol, as CSV
    #[command(after_help = help::TABLE)]
    Table(Table),
    /// Draw expressions over time or over a symbol, as SVG or PNG
    #[command(after_help = help::PLOT)]
    Plot(Plot),
    /// Write the state diagram for Graphviz
    #[command(after_help = help::GRAPH)]
    Graph(Graph),
    /// Write the derivation, plots and claims as one HTML page
    #[command(after_help = help::REPORT)]
    Report(Report),
    /// Estimate quantities by Monte Carlo runs, beside their analytic values
    #[command(after_help = help::SIMULATE)]
    Simulate(Simulate),
    /// Work with a model at a prompt
    #[command(after_help = help::REPL)]
    Repl(Repl),
    /// The inverse Laplace transform of a formula in s
    #[command(after_help = help::INVERT)]
    Invert(Invert),
    /// The Laplace transform of a formula in t
    #[command(after_help = help::LAPLACE)]
    Laplace(Formula),
    /// The partial fractions of a formula
    #[command(after_help = help::APART)]
    Apart(Formula),
    /// The canonical form of a formula
    #[command(after_help = help::SIMPLIFY)]
    Simplify(Formula),
    /// List the example models, or print one
    #[command(after_help = help::EXAMPLE)]
    Example(Example),
    /// Print the script that completes this program's commands in a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Whether it writes one table, picture or text, and not a list of results.
    pub fn makes_a_product(&self) -> bool {
        use Command::*;
        matches!(self, Table(_) | Plot(_) | Graph(_) | Report(_) | Example(_) | Completions { .. })
    }
}

impl Arguments {
    /// The arguments of this process. Among the expressions of a table or a plot, one that begins
    /// with a minus sign gets a space before it, so as not to be taken for a flag.
    pub fn read() -> Arguments {
        let takes_curves = std::env::args_os().any(|word| word == "table" || word == "plot");
        let is_negated = |word: &str| match word.strip_prefix('-').unwrap_or("-") {
            rest if rest.starts_with("exp(") => true,
            "" | "h" | "V" => false,
            rest => !rest.starts_with(['-', 'e', 'o']),
        };
        Arguments::parse_from(std::env::args_os().map(|word| match word.to_str() {
            Some(text) if takes_curves && is_negated(text) => format!(" {text}").into(),
            _ => word,
        }))
    }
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

impl ModelFile {
    /// The file, then the statements that follow it.
    pub fn sources(&self) -> Result<Vec<Source>, Error> {
        let file = match is_standard_stream(&self.file) {
            true => Source::from_reader("<stdin>", std::io::stdin().lock())?,
            false => Source::from_file(&self.file)?,
        };
        let added = self.statements.iter().map(|statements| Source::new("-e", statements));
        Ok([file].into_iter().chain(added).collect())
    }
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub model: ModelFile,
    /// Also print the derivation, from the kernel to the moments
    #[arg(long)]
    pub steps: bool,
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
    #[arg(long, global = true, value_name = "X=VALUE", value_parser = settings)]
    set: Vec<Settings>,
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

/// The symbols and values of one `--set`.
#[derive(Clone)]
struct Settings(Vec<(String, String)>);

fn settings(text: &str) -> Result<Settings, String> {
    let mut settings: Vec<(String, String)> = Vec::new();
    for item in items(text) {
        match (item.split_once('='), settings.last_mut()) {
            (Some((name, value)), _) => settings.push((name.trim().to_owned(), value.to_owned())),
            // The value's own reader explains a decimal comma.
            (None, Some((_, value))) => *value = format!("{value},{item}"),
            (None, None) => return Err("write it as x=value".to_owned()),
        }
    }
    Ok(Settings(settings))
}

/// The symbols that `beta[1..3]` stands for; any other name stands for itself.
fn members(name: &str) -> Vec<String> {
    let family = || {
        let (base, range) = name.trim().strip_suffix(']')?.split_once('[')?;
        let (first, last) = range.split_once("..")?;
        let range = first.trim().parse::<u16>().ok()?..=last.trim().parse().ok()?;
        (!range.is_empty()).then(|| range.map(|index| format!("{base}[{index}]")).collect())
    };
    family().unwrap_or_else(|| vec![name.to_owned()])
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
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    })
}

impl Common {
    pub fn timeout(&self) -> Option<Duration> {
        self.limits.timeout
    }

    /// The options, without a limit on time.
    pub fn options(&self) -> Options {
        let limits = &self.limits;
        let mut options = Options::new().digits(self.digits);
        for (name, value) in self.set.iter().flat_map(|settings| &settings.0) {
            options =
                members(name).iter().fold(options, |options, symbol| options.set(symbol, value));
        }
        options = self
            .symbolic
            .iter()
            .flat_map(|list| items(list))
            .flat_map(members)
            .fold(options, |options, symbol| options.symbolic(&symbol));
        options = self.until.iter().fold(options, |options, time| options.until(time));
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
