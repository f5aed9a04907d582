//! The Greek letters and their ASCII names.

const LETTERS: [(&str, char, &str, char); 24] = [
    ("alpha", 'α', "Alpha", 'Α'),
    ("beta", 'β', "Beta", 'Β'),
    ("gamma", 'γ', "Gamma", 'Γ'),
    ("delta", 'δ', "Delta", 'Δ'),
    ("epsilon", 'ε', "Epsilon", 'Ε'),
    ("zeta", 'ζ', "Zeta", 'Ζ'),
    ("eta", 'η', "Eta", 'Η'),
    ("theta", 'θ', "Theta", 'Θ'),
    ("iota", 'ι', "Iota", 'Ι'),
    ("kappa", 'κ', "Kappa", 'Κ'),
    ("lambda", 'λ', "Lambda", 'Λ'),
    ("mu", 'μ', "Mu", 'Μ'),
    ("nu", 'ν', "Nu", 'Ν'),
    ("xi", 'ξ', "Xi", 'Ξ'),
    ("omicron", 'ο', "Omicron", 'Ο'),
    ("pi", 'π', "Pi", 'Π'),
    ("rho", 'ρ', "Rho", 'Ρ'),
    ("sigma", 'σ', "Sigma", 'Σ'),
    ("tau", 'τ', "Tau", 'Τ'),
    ("upsilon", 'υ', "Upsilon", 'Υ'),
    ("phi", 'φ', "Phi", 'Φ'),
    ("chi", 'χ', "Chi", 'Χ'),
    ("psi", 'ψ', "Psi", 'Ψ'),
    ("omega", 'ω', "Omega", 'Ω'),
];

fn letters() -> impl Iterator<Item = (&'static str, char)> {
    LETTERS.iter().flat_map(|&(small, a, capital, b)| [(small, a), (capital, b)])
}

/// `lambda` for `λ`.
pub fn name_of(letter: char) -> Option<&'static str> {
    if !('Α'..='ω').contains(&letter) {
        return None;
    }
    letters().find(|entry| entry.1 == letter).map(|entry| entry.0)
}

/// `λ` for `lambda`.
pub fn letter_of(name: &str) -> Option<char> {
    letters().find(|entry| entry.0 == name).map(|entry| entry.1)
}
