//! Unbounded integers. A number that fits in a machine word costs no more than a machine word.

use std::cmp::Ordering;
use std::fmt;
use std::sync::{Arc, LazyLock};

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest};

use super::{Digest, mix};

const MAX_DIGITS: usize = 100_000;
/// The length in bits of 10^`MAX_DIGITS`.
const MAX_BITS: usize = 332_193;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Int {
    Small(i64),
    /// This never holds a number that `Small` can hold.
    Big(Arc<IBig>),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ArithmeticError {
    DivisionByZero,
    TooManyDigits,
}

type IntResult = Result<Int, ArithmeticError>;

impl Int {
    pub const ZERO: Int = Int::Small(0);
    pub const ONE: Int = Int::Small(1);

    /// Reads decimal digits after an optional `-`. Returns `None` if the text is not a numeral, or is too long.
    pub fn parse(text: &str) -> Option<Int> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) || digits.trim_start_matches('0').len() > MAX_DIGITS {
            return None;
        }
        text.parse().map(Int::Small).ok().or_else(|| Int::from_big(text.parse().ok()?).ok())
    }

    #[inline]
    pub fn add(&self, other: &Int) -> IntResult {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }

    #[inline]
    pub fn sub(&self, other: &Int) -> IntResult {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }

    #[inline]
    pub fn mul(&self, other: &Int) -> IntResult {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }

    /// Rounds toward zero.
    pub fn div(&self, other: &Int) -> IntResult {
        self.combine(other.divisor()?, i64::checked_div, |a, b| a / b)
    }

    /// The result has the sign of the dividend.
    pub fn rem(&self, other: &Int) -> IntResult {
        self.combine(other.divisor()?, i64::checked_rem, |a, b| a % b)
    }

    pub fn negated(&self) -> Int {
        Int::ZERO.sub(self).expect("negation adds no digit")
    }

    pub fn is_negative(&self) -> bool {
        *self < Int::ZERO
    }

    pub fn small(&self) -> Option<i64> {
        match self {
            Int::Small(n) => Some(*n),
            Int::Big(_) => None,
        }
    }

    /// The number of machine words that it takes, which measures the cost of arithmetic on it.
    pub fn words(&self) -> usize {
        match self {
            Int::Small(_) => 1,
            Int::Big(n) => n.as_sign_words().1.len(),
        }
    }

    #[inline]
    pub fn digest(&self) -> u64 {
        match self {
            Int::Small(n) => *n as u64,
            Int::Big(n) => {
                let (sign, words) = n.as_sign_words();
                words.iter().fold(sign as u64, |sum, word| mix(sum, *word as _))
            }
        }
    }

    fn divisor(&self) -> Result<&Int, ArithmeticError> {
        if *self == Int::ZERO { Err(ArithmeticError::DivisionByZero) } else { Ok(self) }
    }

    #[inline(always)]
    fn combine(&self, other: &Int, small: fn(i64, i64) -> Option<i64>, big: fn(&IBig, &IBig) -> IBig) -> IntResult {
        if let (Int::Small(a), Int::Small(b)) = (self, other)
            && let Some(n) = small(*a, *b)
        {
            return Ok(Int::Small(n));
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Int, big: fn(&IBig, &IBig) -> IBig) -> IntResult {
        Int::from_big(big(&self.big(), &other.big()))
    }

    #[cold]
    fn compare_big(&self, other: &Int) -> Ordering {
        self.big().cmp(&other.big())
    }

    fn big(&self) -> Arc<IBig> {
        match self {
            Int::Small(n) => Arc::new(IBig::from(*n)),
            Int::Big(n) => n.clone(),
        }
    }

    fn from_big(n: IBig) -> IntResult {
        static TOO_BIG: LazyLock<IBig> = LazyLock::new(|| IBig::from(10).pow(MAX_DIGITS));
        if n.bit_len() >= MAX_BITS && (&n).abs() >= *TOO_BIG {
            return Err(ArithmeticError::TooManyDigits);
        }
        Ok(i64::try_from(&n).map_or_else(|_| Int::Big(Arc::new(n)), Int::Small))
    }
}

impl Digest for Int {
    #[inline]
    fn digest(&self) -> u64 {
        Int::digest(self)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a.cmp(b),
            _ => self.compare_big(other),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Int::Small(n) => n.fmt(out),
            Int::Big(n) => n.fmt(out),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_edges_of_a_machine_word_are_crossed_both_ways() {
        let beyond = Int::Small(i64::MIN).div(&Int::Small(-1)).unwrap();
        assert_eq!(beyond.to_string(), "9223372036854775808");
        assert_eq!(beyond.sub(&Int::ONE), Ok(Int::Small(i64::MAX)));
        assert_eq!(Int::Small(i64::MIN).rem(&Int::Small(-1)), Ok(Int::ZERO));
        assert_eq!(beyond.negated().rem(&Int::Small(10)), Ok(Int::Small(-8)));
    }

    #[test]
    fn the_limit_is_exact() {
        let largest = Int::parse(&"9".repeat(MAX_DIGITS)).unwrap();
        assert_eq!(largest.add(&Int::ONE), Err(ArithmeticError::TooManyDigits));
        assert_eq!(largest.negated().sub(&Int::ONE), Err(ArithmeticError::TooManyDigits));
        assert_eq!(Int::parse(&"9".repeat(MAX_DIGITS + 1)), None);
    }
}
