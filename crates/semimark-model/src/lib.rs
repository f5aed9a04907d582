//! Laws, clocks, kernels and the quantities of a semi-Markov process.
