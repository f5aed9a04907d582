//! Closed forms and their Laplace transforms for semimark.
