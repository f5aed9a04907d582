//! Seeded property tests of the algebra, each against something independent of it.

mod factoring;
mod polynomials;
mod random;
mod rational_functions;
mod systems;
