//! Turns terms, rules, proofs and stores into documents.

mod parentheses;
mod printer;
mod rules;
mod stores;

pub use self::printer::Printer;
pub use self::rules::with_signs;
pub use self::stores::LISTING_TITLES;
