//! Exponent vectors packed into words.
//!
//! The first variable takes the highest field of the first word, so words compare as monomials do
//! and add as they multiply. The top bit of each field stays clear, to catch a borrow.

/// The width of a field and the length of a monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packing {
    log_width: u32,
    pub words: usize,
}

impl Packing {
    /// The widest fields among those that need the fewest words.
    pub fn new(variables: usize, degree: u32) -> Packing {
        let width = (33 - degree.leading_zeros()).next_power_of_two().max(2);
        let words = (variables * width as usize).div_ceil(64).max(1);
        let mut log_width = width.ilog2();
        while log_width < 6 && variables << (log_width + 1) <= 64 * words {
            log_width += 1;
        }
        Packing { log_width, words }
    }

    fn field_mask(self) -> u64 {
        u64::MAX >> (64 - (1 << self.log_width))
    }

    fn place(self, variable: usize) -> (usize, usize) {
        let end = ((variable + 1) << self.log_width) - 1;
        (end / 64, 63 - end % 64)
    }

    pub fn get(self, monomial: &[u64], variable: usize) -> u32 {
        let (word, shift) = self.place(variable);
        (monomial[word] >> shift & self.field_mask()) as u32
    }

    pub fn raise(self, monomial: &mut [u64], variable: usize, by: u32) {
        let (word, shift) = self.place(variable);
        monomial[word] += u64::from(by) << shift;
    }

    pub fn lower(self, monomial: &mut [u64], variable: usize, by: u32) {
        let (word, shift) = self.place(variable);
        monomial[word] -= u64::from(by) << shift;
    }

    pub fn divides(self, divisor: &[u64], monomial: &[u64]) -> bool {
        let guards = (u64::MAX / self.field_mask()) << ((1 << self.log_width) - 1);
        divisor.iter().zip(monomial).all(|(d, m)| m.wrapping_sub(*d) & guards == 0)
    }

    pub fn exponents(self, monomial: &[u64]) -> Exponents<'_> {
        Exponents { packing: self, rest: monomial, word: 0, end: 0 }
    }
}

/// The non-zero exponents of a monomial, each with the index of its variable, in ascending order.
#[derive(Clone)]
pub struct Exponents<'a> {
    packing: Packing,
    rest: &'a [u64],
    word: u64,
    /// The bits consumed so far, the current word included.
    end: usize,
}

impl Iterator for Exponents<'_> {
    type Item = (usize, u32);

    #[inline]
    fn next(&mut self) -> Option<(usize, u32)> {
        while self.word == 0 {
            (self.word, self.rest) = self.rest.split_first().map(|(word, rest)| (*word, rest))?;
            self.end += 64;
        }
        let log_width = self.packing.log_width;
        let shift = self.word.ilog2() >> log_width << log_width;
        let exponent = self.word >> shift;
        self.word ^= exponent << shift;
        Some(((self.end - 1 - shift as usize) >> log_width, exponent as u32))
    }
}
