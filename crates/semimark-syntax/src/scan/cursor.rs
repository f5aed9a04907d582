//! Characters as they are meant: look-alikes folded together, invisible ones skipped.

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// A place in the source. Copy it to look ahead.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    source: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut cursor = Cursor { source, at: 0 };
        cursor.skip_invisible();
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next().map(fold)
    }

    pub fn bump(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.at += c.len_utf8();
        self.skip_invisible();
        Some(fold(c))
    }

    pub fn eat(&mut self, expected: char) -> bool {
        self.peek() == Some(expected) && self.bump().is_some()
    }

    /// Passes all of `expected`, or nothing.
    pub fn eat_all(&mut self, expected: &str) -> bool {
        self.attempt(|ahead| expected.chars().all(|c| ahead.eat(c)).then_some(())).is_some()
    }

    /// Moves only if `read` succeeds.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let mut taken = String::new();
        while self.peek().is_some_and(&wanted) {
            taken.extend(self.bump());
        }
        taken
    }

    pub fn skip_while(&mut self, unwanted: impl Fn(char) -> bool) {
        while self.peek().is_some_and(&unwanted) {
            self.bump();
        }
    }

    pub fn skip_spaces(&mut self) {
        self.skip_while(|c| c == ' ');
    }

    pub fn skip_blank_lines(&mut self) {
        self.skip_while(|c| c == ' ' || c == '\n');
    }

    fn skip_invisible(&mut self) {
        self.at = self.source.len() - self.rest().trim_start_matches(is_invisible).len();
    }
}

/// Zero-width spaces, joiners, soft hyphens, direction marks and variation selectors.
pub fn is_invisible(c: char) -> bool {
    !c.is_ascii()
        && matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}' | '\u{202c}' | '\u{2060}'
            | '\u{2061}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

fn fold(c: char) -> char {
    match c {
        '!'..='~' => c,
        '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        // The end-of-file mark of DOS, and the invisible product sign.
        '\u{1a}' | '\u{2062}' => ' ',
        _ if c.is_whitespace() => ' ',
        '−' | '‐'..='—' | '﹣' => '-',
        '×' | '·' | '⋅' | '∙' | '•' | '∗' | '⨯' | '✕' => '*',
        '÷' | '∕' | '⁄' => '/',
        '′' | '’' | '‘' | 'ʹ' | '´' => '\'',
        '“' | '”' | '„' => '"',
        '∼' | '˜' => '~',
        'ˆ' => '^',
        '∆' => 'Δ',
        'ⅇ' | 'ℯ' => 'e',
        // The micro and ohm signs, letter variants, full-width forms and mathematical alphabets.
        'µ' | '\u{2126}' | 'ϑ' | 'ϕ' | 'ϖ' | 'ϰ' | 'ϱ' | 'ϵ' | 'ℎ' | 'ℓ' => plain(c),
        '\u{ff01}'..='\u{ff5e}' | '\u{1d400}'..='\u{1d7ff}' => plain(c),
        _ => c,
    }
}

/// The character without its typeface or position.
fn plain(c: char) -> char {
    let mut base = c;
    decompose_compatible(c, |part| base = part);
    if base == '−' { '-' } else { base }
}

/// `2` for `²`.
pub fn superscript(c: char) -> Option<char> {
    let raised = matches!(c, '¹' | '²' | '³' | '⁰' | 'ⁱ' | '⁴'..='⁻' | '⁽'..='ⁿ' | 'ʰ' | 'ʲ' | 'ʳ'
        | 'ʷ' | 'ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵡ' | 'ᶜ' | 'ᶠ' | 'ᶻ');
    raised.then(|| plain(c))
}

/// `1` for `₁`.
pub fn subscript(c: char) -> Option<char> {
    matches!(c, '₀'..='₉' | 'ₐ'..='ₓ' | 'ₕ'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ').then(|| plain(c))
}

pub fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic()
        || c.is_alphabetic()
            && superscript(c).is_none()
            && subscript(c).is_none()
            && !matches!(c, 'ª' | 'º')
}

pub fn is_name_part(c: char) -> bool {
    c.is_ascii_digit() || is_letter(c) || is_combining_mark(c)
}
