//! `semimark graph`: the state diagram in the DOT language of Graphviz.

mod drawing;

use std::path::PathBuf;

use clap::Args;
use semimark::{Diagram, Error, Model, Options};

pub use drawing::draw;

use crate::arguments::ModelFile;
use crate::output::{Destination, refusal};
use crate::printer::Printer;

#[derive(Args)]
pub struct Graph {
    #[command(flatten)]
    model: ModelFile,
    /// The DOT file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Graph {
    pub fn execute(&self, options: &Options, printer: &Printer) -> Result<(), Error> {
        let sources = self.model.sources()?;
        let destination = Destination::new(self.output.as_deref(), &self.model, &sources)?;
        let ending = self.output.as_ref().and_then(|path| path.extension()?.to_str());
        if let Some(ending @ ("svg" | "png" | "pdf")) = ending {
            return Err(refusal(format!(
                "`graph` writes DOT; for a picture, pipe that into Graphviz's `dot -T{ending}`"
            )));
        }
        let diagram = Model::load_all(&sources, options.clone())?.diagram()?;
        destination.write_lines(dot(&diagram), printer)
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn dot(diagram: &Diagram) -> String {
    let mut lines = vec!["rankdir=LR;".to_owned()];
    for node in &diagram.nodes {
        let mut looks = Vec::new();
        looks.extend(node.is_down.then(|| "shape=box, style=filled, fillcolor=gray85".to_owned()));
        looks.extend(node.start.as_deref().map(|weight| match weight {
            "1" => "peripheries=2".to_owned(),
            _ => format!("peripheries=2, xlabel={}", quoted(&format!("start {weight}"))),
        }));
        let looks =
            if looks.is_empty() { String::new() } else { format!(" [{}]", looks.join(", ")) };
        lines.push(format!("{}{looks};", quoted(&node.name)));
    }
    for arrow in &diagram.arrows {
        let [from, to] = [arrow.from, arrow.to].map(|node| quoted(&diagram.nodes[node].name));
        lines.push(format!("{from} -> {to} [label={}];", quoted(&arrow.label)));
    }
    format!("digraph model {{\n  {}\n}}", lines.join("\n  "))
}
