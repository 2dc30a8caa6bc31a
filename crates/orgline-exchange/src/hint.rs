//! The flags that a message advises, written so that they can be pasted into a shell as they stand.
//!
//! A test follows the advice of every place that calls one of these functions.

/// A flag that takes no value, such as `--full`.
#[track_caller]
pub(crate) fn switch(name: &str) -> String {
    noted(format!("--{name}"))
}

/// A flag and its value.
#[track_caller]
pub(crate) fn flag(name: &str, value: &str) -> String {
    // After a space, a value that starts with a dash would pass for another flag.
    noted(format!("--{name}{}{}", if value.starts_with('-') { '=' } else { ' ' }, quoted(value)))
}

/// A flag whose value is `KEY=VALUE`.
#[track_caller]
pub(crate) fn pair(name: &str, key: &str, value: &str) -> String {
    let value = if value.is_empty() { String::new() } else { quoted(value) };
    noted(format!("--{name}{}{}={value}", if key.starts_with('-') { '=' } else { ' ' }, quoted(key)))
}

/// Double quotes work in every shell, but a POSIX shell still acts on some characters inside them.
fn quoted(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_./+:".contains(c)) {
        text
    } else if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("\"{text}\"")
    }
}

#[cfg(not(test))]
fn noted(hint: String) -> String {
    hint
}

#[cfg(test)]
thread_local! {
    /// Each hint that this thread has made, and the place that asked for it.
    pub(crate) static GIVEN: std::cell::RefCell<Vec<(String, &'static std::panic::Location<'static>)>> = Default::default();
}

#[cfg(test)]
#[track_caller]
fn noted(hint: String) -> String {
    let place = std::panic::Location::caller();
    GIVEN.with_borrow_mut(|given| given.push((hint.clone(), place)));
    hint
}
