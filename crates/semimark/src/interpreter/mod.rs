//! Runs statements from top to bottom, and keeps what they declare.

mod adopt;
mod import;
mod solve;
mod structure;
mod symbols;

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use semimark_algebra::Var;
use semimark_algebra::budget::{self, Budget, Size};
use semimark_laplace::Expr;
use semimark_laplace::assumptions::Inequality;
use semimark_model::unknown::Replacements;
use semimark_model::{ClockId, Fault, Origin, Start, StateId, StateSet};
use semimark_syntax::ast::{self, Span, Statement, StatementKind};
use semimark_syntax::{Program, canonical_name, parse_expression_among, parse_past_faults};
pub(crate) use structure::{DISTRIBUTION_HELP, TRANSFORM_HELP};

use crate::error::Result;
use crate::eval::{Context, Eval, Val};
use crate::options::guard;
use crate::slips::Survey;
use crate::{Error, ErrorKind, Options, Outcome, Source, claim, layout};

thread_local! {
    /// The steps of the statement or question at hand. Threads may ask one model at the same time.
    static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// What a name stands for.
#[derive(Clone)]
pub(crate) enum Binding {
    Symbol(Var),
    /// A `let`: its value, and the same with its decimals as rounded figures, for `~=`.
    Named(Val, Option<Expr>),
    /// The transform of a general law.
    Function,
}

/// Takes results as they come; `None` passes over the statements that ask for them.
pub(crate) type Report<'a, 'b> = Option<&'a mut (dyn FnMut(Outcome) + 'b)>;

/// All that the statements so far have said.
#[derive(Clone, Default)]
pub(crate) struct Interpreter {
    pub options: Options,
    /// By full name, indices included: `beta[1]`.
    pub names: BTreeMap<String, Binding>,
    /// The indices of the loops that are running, innermost last.
    pub loop_indices: Vec<(String, Expr)>,
    /// Each in terms of symbols that were unset at the time, so there are no cycles.
    pub values: BTreeMap<Var, Expr>,
    pub assumptions: Vec<(Inequality, Origin)>,
    /// The entries that `solve` has found, for the named values that hold them as unknowns.
    pub solved: Replacements,
    /// In terms of symbols, whatever their values are.
    pub model: semimark_model::Model,
    pub states: BTreeMap<String, StateId>,
    pub labels: BTreeMap<String, Vec<StateId>>,
    pub clocks: BTreeMap<String, ClockId>,
    /// The states last listed, and whether as up or as down.
    working: Option<(Vec<StateId>, bool)>,
    pub start: Option<(Start, Origin)>,
    pub has_questions: bool,
    /// The imported chain and its labels. If they are here before `import`, no file is read.
    pub imported: Option<(Source, Option<Source>)>,
    /// The first expressions of the questions that were passed over, for a simulation to take up.
    pub passed_over: Vec<String>,
    /// The symbols that the options hold against the first text.
    pinned: BTreeSet<Var>,
    has_run: bool,
    places: Vec<(Source, Span)>,
    /// The model under the sets of values last used; replaced when the model changes.
    pub contexts: Arc<Mutex<Vec<Arc<Context>>>>,
}

impl Interpreter {
    pub fn new(options: Options) -> Self {
        STEPS.set(0);
        Interpreter { options, ..Interpreter::default() }
    }

    pub fn run(&mut self, source: &Source, report: Report) -> Result<()> {
        let budget = self.options.budget();
        let outcome = self.run_statements(source, &budget, report);
        self.loop_indices.clear();
        self.pinned.clear();
        self.has_run = true;
        outcome.map_err(|error| error.within(source))
    }

    /// Runs up to the first fault, and then looks through the rest for more.
    fn run_statements(
        &mut self,
        source: &Source,
        budget: &Budget,
        mut report: Report,
    ) -> Result<()> {
        let Program { statements, errors, unread } = guard(budget, || {
            let _stage = budget::stage("read");
            Ok(parse_past_faults(source.text(), &|name| self.knows(name)))
        })?;
        let with_others = |error: Error, rest: &[Statement], state: &Interpreter| match error.kind()
        {
            ErrorKind::Input => Survey::extend(error, rest, &unread, state, source),
            _ => error,
        };
        if !errors.is_empty() {
            return Err(with_others(Error::syntax(errors), &statements, self));
        }
        self.check_overrides_are_declared(&statements)?;
        statements.iter().enumerate().try_for_each(|(k, statement)| {
            self.restart_steps();
            self.statement(statement, source, budget, report.as_deref_mut())
                .map_err(|error| with_others(error, &statements[k..], self))
        })
    }

    fn statement(
        &mut self,
        statement: &Statement,
        source: &Source,
        budget: &Budget,
        report: Report,
    ) -> Result<()> {
        guard(budget, || self.perform(statement, source, budget, report))
            .map_err(|error| error.at(statement.span))
    }

    fn perform(
        &mut self,
        statement: &Statement,
        source: &Source,
        budget: &Budget,
        mut report: Report,
    ) -> Result<()> {
        budget::checkpoint();
        let span = statement.span;
        match &statement.kind {
            StatementKind::Param(declarations) => self.declare_symbols(declarations, source),
            StatementKind::Set(settings) => settings
                .iter()
                .try_for_each(|(family, value)| self.set(family, Some(value), source)),
            StatementKind::Unset(families) => {
                families.iter().try_for_each(|family| self.set(family, None, source))
            }
            StatementKind::Assume(comparisons) => {
                comparisons.iter().try_for_each(|comparison| self.assume(comparison, source))
            }
            StatementKind::Let(family, value) => self.name_value(family, value, source),
            StatementKind::States(items) => {
                items.iter().try_for_each(|item| self.declare_states(item, source))
            }
            StatementKind::Up(items) => self.list_working(items, true, source),
            StatementKind::Down(items) => self.list_working(items, false, source),
            StatementKind::Start(items) => self.declare_start(items, source, span),
            StatementKind::Clock(family, law) => self.declare_clock(family, law, source),
            StatementKind::Transition(transition) => self.declare_jump(transition, source, span),
            StatementKind::Kernel(from, to, entry) => {
                self.declare_entry([from, to], entry, source, span)
            }
            StatementKind::Import(path) => self.import(path, source),
            StatementKind::Solve(unknowns, equations) => {
                self.solve(unknowns, equations, source, report)
            }
            StatementKind::For(index, first, last, body) => {
                let eval = Eval::new(self, source);
                let range = eval.range(first, last)?;
                let inner = (range.size_hint().0 as u64).saturating_mul(eval.certain_steps(body));
                budget::require(Size::Steps, inner);
                for value in range {
                    self.loop_indices.push((index.text.clone(), value.into()));
                    body.iter().try_for_each(|inner| {
                        self.statement(inner, source, budget, report.as_deref_mut())
                    })?;
                    self.loop_indices.pop();
                }
                Ok(())
            }
            StatementKind::Show(expressions) => {
                self.has_questions = true;
                self.pass_over(expressions.iter().filter(|_| report.is_none()), source);
                let (Some(report), eval) = (report, Eval::new(self, source)) else { return Ok(()) };
                expressions.iter().try_for_each(|expression| {
                    let value = eval
                        .value(expression)
                        .and_then(|value| eval.present(value))
                        .map_err(|error| error.at(expression.span))?;
                    report(Outcome::shown(&eval.label(expression.span, &[expression]), value));
                    Ok(())
                })
            }
            StatementKind::Check(comparison) | StatementKind::Refute(comparison) => {
                self.has_questions = true;
                let Some(report) = report else {
                    self.pass_over([&comparison.left, &comparison.right], source);
                    return Ok(());
                };
                let refutes = matches!(statement.kind, StatementKind::Refute(_));
                report(Outcome::Claim(Box::new(claim::decide(
                    &Eval::new(self, source),
                    comparison,
                    refutes,
                )?)));
                Ok(())
            }
        }
    }

    fn pass_over<'a>(
        &mut self,
        expressions: impl IntoIterator<Item = &'a ast::Expr>,
        source: &Source,
    ) {
        const REMEMBERED: usize = 64;
        for expression in expressions.into_iter().take(REMEMBERED - self.passed_over.len()) {
            let label = Eval::new(self, source).label(expression.span, &[expression]);
            self.passed_over.push(label);
        }
    }

    /// Whether a name, without its indices, is declared or given in the options.
    pub fn knows(&self, name: &str) -> bool {
        fn has<T>(table: &BTreeMap<String, T>, name: &str) -> bool {
            let prefix = format!("{name}[");
            table.contains_key(name)
                || table
                    .range(prefix.clone()..)
                    .next()
                    .is_some_and(|(key, _)| key.starts_with(&prefix))
        }
        has(&self.names, name)
            || has(&self.states, name)
            || has(&self.clocks, name)
            || self.options.overrides.iter().any(|(own, _)| canonical_name(own) == name)
    }

    /// The tree of an expression in which the declared names stay whole.
    pub fn parse(&self, text: &str) -> Result<ast::Expr> {
        parse_expression_among(text, &|name| self.knows(name)).map_err(Error::syntax)
    }

    pub fn restart_steps(&self) {
        STEPS.set(0);
    }

    /// Counts the steps of a loop before it runs.
    pub fn take_steps(&self, count: u64) {
        let total = STEPS.get().saturating_add(count);
        budget::require(Size::Steps, total);
        STEPS.set(total);
    }

    /// Forgets what was worked out, since the model or what is assumed of it changes.
    fn invalidate(&mut self) {
        self.contexts = Arc::default();
    }

    fn origin(&mut self, source: &Source, span: Span) -> Origin {
        self.places.push((source.clone(), span));
        Origin(self.places.len() - 1)
    }

    /// An error at the place that an origin marks.
    pub fn placed(&self, error: Error, origin: Origin) -> Error {
        self.places
            .get(origin.0)
            .map_or_else(|| error.clone(), |(source, span)| error.clone().at(*span).within(source))
    }

    pub fn model_error(&self, error: semimark_model::Error) -> Error {
        match error {
            semimark_model::Error::Math(error) => error.into(),
            semimark_model::Error::Fault(Fault { message, value, origin }) => {
                let message = value.map_or_else(
                    || message.clone(),
                    |value| message.replace(Fault::VALUE, &layout::brief(&value)),
                );
                let error = Error::new(ErrorKind::Input, message);
                origin.map_or_else(|| error.clone(), |origin| self.placed(error.clone(), origin))
            }
        }
    }

    pub fn up_states(&self) -> Option<StateSet> {
        let (listed, are_up) = self.working.as_ref()?;
        let mut up = vec![!are_up; self.model.states.len()];
        listed.iter().for_each(|state| up[*state] = *are_up);
        Some(up)
    }

    /// Checks all that no question has checked yet.
    pub fn validate(&self) -> Result<()> {
        self.check_overrides(|name| matches!(self.names.get(name), Some(Binding::Symbol(_))))?;
        let source = Source::new("", "");
        let eval = Eval::new(self, &source);
        let context = eval.context()?;
        context.process(self)?.validate_description().map_err(|error| self.model_error(error))?;
        self.start.as_ref().map_or(Ok(()), |_| eval.start().map(drop))
    }
}

/// Whether an expression is more than arithmetic on numbers.
pub(crate) fn has_names(expr: &ast::Expr) -> bool {
    let mut found = false;
    each_reference(expr, &mut |_| found = true);
    found
}

/// Calls `visit` on an expression and on every expression in it, outermost first.
pub(crate) fn each_part<'a>(expr: &'a ast::Expr, visit: &mut dyn FnMut(&'a ast::Expr)) {
    use ast::{Argument, ExprKind};
    visit(expr);
    let descend = |part| each_part(part, visit);
    match &expr.kind {
        ExprKind::Number(_) => {}
        ExprKind::Group(inner) | ExprKind::Negate(inner) => {
            [&**inner].into_iter().for_each(descend)
        }
        ExprKind::Sum(terms) => terms.iter().for_each(descend),
        ExprKind::Product(factors) => factors.iter().map(|(_, factor)| factor).for_each(descend),
        ExprKind::Power(base, exponent) => [&**base, &**exponent].into_iter().for_each(descend),
        ExprKind::Reference(reference) => {
            let arguments =
                reference.arguments.iter().flatten().flat_map(|argument| match argument {
                    Argument::Plain(only) => [Some(only), None],
                    Argument::Assign(first, second)
                    | Argument::Over(_, first, second)
                    | Argument::Weighted(first, second) => [Some(first), Some(second)],
                });
            reference.indices.iter().chain(arguments.flatten()).for_each(descend);
        }
    }
}

/// Calls `visit` on every reference in an expression, outermost first.
pub(crate) fn each_reference<'a>(expr: &'a ast::Expr, visit: &mut dyn FnMut(&'a ast::Reference)) {
    each_part(expr, &mut |part| {
        if let ast::ExprKind::Reference(reference) = &part.kind {
            visit(reference);
        }
    });
}
