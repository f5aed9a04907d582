//! The semimark model language: text to a tree with spans.

pub mod ast;
