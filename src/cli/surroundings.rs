//! What the environment says of the terminal.

use std::env;

fn setting(name: &str) -> Option<String> {
    env::var_os(name).filter(|value| !value.is_empty()).map(|value| value.to_string_lossy().into_owned())
}

/// Whether it can neither move its cursor nor show colour.
pub fn is_dumb() -> bool {
    setting("TERM").is_some_and(|name| name == "dumb")
}

pub fn shuns_colour() -> bool {
    setting("NO_COLOR").is_some() || is_dumb()
}

/// A Windows console prints escape codes as text until it is asked not to, which this does. An old one can't.
pub fn obeys_escape_codes() -> bool {
    #[cfg(windows)]
    return crossterm::ansi_support::supports_ansi();
    #[cfg(not(windows))]
    true
}

/// Whether the locale has another encoding than UTF-8. None is set in most containers, or on Windows, whose terminals
/// have UTF-8 all the same.
pub fn lacks_utf8() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(setting);
    locale.is_some_and(|locale| !locale.to_lowercase().replace('-', "").contains("utf8"))
}
