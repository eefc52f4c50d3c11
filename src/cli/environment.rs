//! What the environment variables say about the terminal.

use std::env;

fn setting(name: &str) -> Option<String> {
    env::var_os(name).filter(|value| !value.is_empty()).map(|value| value.to_string_lossy().into_owned())
}

/// Whether the terminal can neither move its cursor nor show colour.
pub fn is_dumb() -> bool {
    setting("TERM").is_some_and(|name| name == "dumb")
}

pub fn wants_no_colour() -> bool {
    setting("NO_COLOR").is_some() || is_dumb()
}

/// A Windows console prints escape codes as text until it is asked to obey them. This asks it, but an old one refuses.
pub fn obeys_escape_codes() -> bool {
    #[cfg(windows)]
    return crossterm::ansi_support::supports_ansi();
    #[cfg(not(windows))]
    true
}

/// Whether the locale names an encoding other than UTF-8. Windows and most containers set no locale, but have UTF-8.
pub fn lacks_utf8() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(setting);
    locale.is_some_and(|locale| !locale.to_lowercase().replace('-', "").contains("utf8"))
}
