//! What is wrong with a text, and how to mend it.

use crate::ast::Span;

/// A line longer than this is of no use to a reader when it is shown again.
const LONGEST_MENDED_LINE: usize = 1000;

/// A fault in the text, or a limit that it passes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    /// Where it is.
    pub span: Span,
    /// The cause.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The line as it was probably meant.
    pub mended: Option<String>,
    /// A limit was reached; the text may be well formed.
    pub limit: bool,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        SyntaxError { span, message: message.into(), help: None, mended: None, limit: false }
    }

    pub(crate) fn limit(span: Span, name: &str, bound: impl std::fmt::Display) -> Self {
        let message = format!("the limit on {name} ({bound}) was passed");
        SyntaxError { limit: true, ..SyntaxError::new(span, message) }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        SyntaxError { help: Some(help.into()), ..self }
    }

    pub(crate) fn mend(self, source: &str, edits: &[(Span, &str)]) -> Self {
        SyntaxError { mended: mend(source, edits), ..self }
    }
}

/// The lines of `source` that the edits touch, with each span replaced by its text. `None` if they
/// are too long to show, or the edits are not in order.
pub fn mend(source: &str, edits: &[(Span, &str)]) -> Option<String> {
    let (first, last) = (edits.first()?.0.start, edits.last()?.0.end);
    let start = source.get(..first)?.rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let end = source.get(last..)?.find(['\n', '\r']).map_or(source.len(), |at| last + at);
    if end > start + LONGEST_MENDED_LINE {
        return None;
    }
    let (mut line, mut at) = (String::new(), start);
    for (span, replacement) in edits {
        line.push_str(source.get(at..span.start)?);
        line.push_str(replacement);
        at = span.end;
    }
    line.push_str(source.get(at..end)?);
    Some(line.trim().to_owned())
}

/// Users' text, cut to a length that suits a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(LONGEST).is_some() {
        shown.push_str("...");
    }
    shown
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// The empty span at its start.
    pub fn before(self) -> Span {
        Span { start: self.start, end: self.start }
    }

    /// The empty span at its end.
    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }

    /// What lies between this span and `next`.
    pub fn gap(self, next: Span) -> Span {
        Span { start: self.end, end: next.start.max(self.end) }
    }
}
