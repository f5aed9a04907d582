//! `semimark report`: the derivation, plots and claims of a model on one page that needs no network.

use std::path::PathBuf;

use clap::Args;
use semimark::{Diagram, Error, Format, Model, Options, Outcome, Source, Sweep, Table};

use crate::arguments::ModelFile;
use crate::graph;
use crate::output::Destination;
use crate::picture::{Picture, escape};
use crate::plot::Chart;
use crate::printer::Printer;

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    model: ModelFile,
    /// The HTML file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Report {
    pub fn execute(&self, options: &Options, printer: &Printer) -> Result<(), Error> {
        let sources = self.model.sources()?;
        let destination = Destination::new(Some(&self.output), &self.model, &sources)?;
        let (mut model, mut results) = (Model::new(options.clone()), Vec::new());
        for source in &sources {
            model.run_source(source, |outcome| results.push(outcome))?;
        }
        model.validate()?;

        let mut page = Page::default();
        let diagram = model.diagram()?;
        let mut plots = Vec::new();
        if !diagram.nodes.is_empty() {
            page.section("State diagram", vec![state_diagram(&diagram)]);
            plots = curves(&model, &diagram, &sources, options)?;
        }
        model.derive(|outcome| match outcome {
            Outcome::Heading(title) => page.section(&title, Vec::new()),
            other => page.add(other.render(Format::Html)),
        })?;
        let (claims, shown): (Vec<_>, Vec<_>) =
            results.iter().partition(|outcome| matches!(outcome, Outcome::Claim(_)));
        let sections = [
            ("Plots", plots),
            ("Values shown", shown.iter().map(|outcome| outcome.render(Format::Html)).collect()),
            ("Claims", claims.into_iter().map(claim).collect()),
            ("Source", sources.iter().map(listing).collect()),
        ];
        for (title, blocks) in sections.into_iter().filter(|(_, blocks)| !blocks.is_empty()) {
            page.section(title, blocks);
        }
        results.iter().for_each(|outcome| printer.count_verdict(outcome));
        let name = self.model.file.file_name().filter(|name| *name != "-");
        let title = name.map_or("Model".into(), |name| name.to_string_lossy());
        destination.write_lines(page.html(&title, printer.tally()), printer)
    }
}

#[derive(Default)]
struct Page {
    titles: Vec<String>,
    blocks: Vec<String>,
}

fn anchor(title: &str) -> String {
    escape(&title.to_lowercase().replace(' ', "-"))
}

impl Page {
    fn section(&mut self, title: &str, blocks: Vec<String>) {
        self.add(format!("<h2 id=\"{}\">{}</h2>", anchor(title), escape(title)));
        self.titles.push(title.to_owned());
        self.blocks.extend(blocks);
    }

    fn add(&mut self, block: String) {
        self.blocks.push(block);
    }

    fn html(&self, title: &str, tally: Option<String>) -> String {
        let link =
            |title: &String| format!("<a href=\"#{}\">{}</a>\n", anchor(title), escape(title));
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
{tally}<nav>
{links}</nav>
<main>
{blocks}
</main>
<footer>Made by semimark {version}.</footer>
</body>
</html>"#,
            title = escape(title),
            style = include_str!("page.css"),
            tally = tally.map(|tally| format!("<p>{tally}.</p>\n")).unwrap_or_default(),
            links = self.titles.iter().map(link).collect::<String>(),
            blocks = self.blocks.join("\n"),
            version = env!("CARGO_PKG_VERSION"),
        )
    }
}

fn note(words: String) -> String {
    Outcome::Note(words).render(Format::Html)
}

fn figure(class: &str, picture: &Picture, caption: &str) -> String {
    let (svg, caption) = (picture.inline_svg(), escape(caption));
    format!("<figure class=\"{class}\">\n{svg}\n<figcaption>{caption}</figcaption>\n</figure>")
}

fn state_diagram(diagram: &Diagram) -> String {
    match graph::draw(diagram) {
        Some(picture) => {
            figure("diagram", &picture, "Failed states are grey, and a start has a double border.")
        }
        None => note("The diagram is too large for this page; `semimark graph` writes it.".into()),
    }
}

fn curves(
    model: &Model,
    diagram: &Diagram,
    sources: &[Source],
    options: &Options,
) -> Result<Vec<String>, Error> {
    let plots = [
        ("R(t)", false, "Reliability."),
        ("1 - R(t)", true, "The probability of failure, on logarithmic axes."),
        ("A(t)", false, "Availability."),
    ];
    let unset = model.unset_symbols()?;
    if !unset.is_empty() {
        return Ok(vec![note(format!("Plots need values for `{}`.", unset.join("`, `")))]);
    }
    // Without repair, availability is reliability.
    let is_down = |node: usize| diagram.nodes[node].is_down;
    let is_repaired = diagram.arrows.iter().any(|arrow| is_down(arrow.from) && !is_down(arrow.to));
    let mut blocks = Vec::new();
    for (expression, is_logarithmic, caption) in
        plots.into_iter().take(2 + usize::from(is_repaired))
    {
        let sweep = if is_logarithmic { Sweep::new().logarithmic() } else { Sweep::new() };
        let picture =
            Table::new(sources, options, &[expression], &sweep.smooth()).and_then(|table| {
                Chart { log_x: is_logarithmic, log_y: is_logarithmic, ..Chart::new(&table) }.draw()
            });
        match picture {
            Ok(picture) => blocks.push(figure("plot", &picture, caption)),
            Err(error) => {
                blocks.push(note(format!("`{expression}` is not drawn: {}.", error.message())))
            }
        }
    }
    Ok(blocks)
}

fn claim(outcome: &Outcome) -> String {
    let class = match outcome {
        Outcome::Claim(claim) if claim.passed() == Some(true) => "passed",
        Outcome::Claim(claim) if claim.passed() == Some(false) => "failed",
        _ => "undecided",
    };
    format!("<div class=\"claim {class}\">\n{}\n</div>", outcome.render(Format::Html))
}

fn listing(source: &Source) -> String {
    let width = source.text().lines().count().to_string().len();
    let numbered = (1..).zip(source.text().lines());
    let text: String =
        numbered.map(|(number, line)| format!("{number:>width$}  {line}\n")).collect();
    let name =
        std::path::Path::new(source.name()).file_name().unwrap_or_default().to_string_lossy();
    format!("<details><summary>{}</summary><pre>{}</pre></details>", escape(&name), escape(&text))
}
