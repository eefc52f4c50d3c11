pub use super::am::LANGUAGE;
