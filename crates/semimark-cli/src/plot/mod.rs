//! `semimark plot`.

mod axis;
mod chart;

use std::path::PathBuf;

use clap::Args;
use semimark::{Error, Options, Sweep};

pub use chart::{Chart, with_greek};

use crate::output::{Destination, is_standard_stream, refusal};
use crate::printer::{Printer, complain};
use crate::table::Curves;

#[derive(Args)]
pub struct Plot {
    #[command(flatten)]
    curves: Curves,
    /// Put the values on a logarithmic axis
    #[arg(long = "log-y", alias = "logy")]
    log_y: bool,
    /// A title above the plot
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The label of the horizontal axis [default: the variable]
    #[arg(long, value_name = "TEXT")]
    x_label: Option<String>,
    /// The label of the vertical axis [default: the expressions]
    #[arg(long, value_name = "TEXT")]
    y_label: Option<String>,
    /// The file to write, ending in .svg or .png; - gives SVG on standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Plot {
    pub fn execute(&self, options: &Options, printer: &Printer) -> Result<(), Error> {
        let sources = self.curves.model.sources()?;
        let destination = Destination::new(Some(&self.output), &self.curves.model, &sources)?;
        let has_ending =
            |ending| self.output.extension().is_some_and(|x| x.eq_ignore_ascii_case(ending));
        if !(has_ending("svg") || has_ending("png") || is_standard_stream(&self.output)) {
            let name = self.output.display();
            return Err(refusal(format!(
                "cannot write {name}: a plot's name ends in .svg or .png"
            )));
        }
        let table = self.curves.tabulate(&sources, options, Sweep::new().smooth())?;
        let chart = Chart {
            log_x: self.curves.is_logarithmic,
            log_y: self.log_y,
            title: self.title.as_deref(),
            x_label: self.x_label.as_deref(),
            y_label: self.y_label.as_deref(),
            ..Chart::new(&table)
        };
        let picture = chart.draw()?;
        let bytes = if has_ending("png") { picture.png()? } else { picture.svg().into_bytes() };
        destination.write(&bytes, printer)?;
        chart.omissions().for_each(|note| complain(&format!("note: {note}")));
        Ok(())
    }
}
