//! Prints the rows of a Markdown table.

use super::Outcome;
use std::fmt::Debug;

/// A figure, and the bound that it must keep.
pub(crate) enum Target {
    AtLeast(f64, f64),
    AtMost(f64, f64),
    None,
}

/// Three significant digits, with separators.
pub(crate) fn figure(value: f64) -> String {
    if value.abs() < 100.0 {
        return format!("{value:.*}", if value.abs() < 10.0 { 2 } else { 1 });
    }
    let step = 10_f64.powf(value.abs().log10().floor() - 2.0);
    let mut digits = format!("{:.0}", (value / step).round() * step);
    for at in (1..digits.trim_start_matches('-').len()).filter(|at| at % 3 == 0).rev() {
        digits.insert(digits.len() - at, ',');
    }
    digits
}

/// `unit` is that of the target's figure.
pub(crate) fn row(work: &str, measured: &str, target: Target, unit: &str) {
    let (bound, met) = match target {
        Target::AtLeast(value, least) => (format!("at least {least}{unit}"), value >= least),
        Target::AtMost(value, most) => (format!("at most {most}{unit}"), value <= most),
        Target::None => return println!("| {work} | {measured} | | |"),
    };
    println!("| {work} | {measured} | {bound} | {} |", if met { "met" } else { "**miss**" });
}

/// A difference between an answer and the peer's ends the run.
pub(crate) fn same<T: PartialEq + Debug>(what: &str, ours: T, theirs: T) -> Outcome {
    if ours == theirs { Ok(()) } else { Err(format!("{what} differs: {ours:?} here, {theirs:?} in the peer").into()) }
}

/// The row for two times in microseconds.
pub(crate) fn faster(work: &str, ours: f64, theirs: f64, least: f64) {
    let measured = format!("{} µs against {} µs, {} times", figure(ours), figure(theirs), figure(theirs / ours));
    row(work, &measured, Target::AtLeast(theirs / ours, least), " times");
}

/// The row for two rates a second.
pub(crate) fn more_often(work: &str, [ours, theirs]: [f64; 2], least: Option<f64>) {
    let measured = format!("{} a second against {}, {} times", figure(ours), figure(theirs), figure(ours / theirs));
    row(work, &measured, least.map_or(Target::None, |least| Target::AtLeast(ours / theirs, least)), " times");
}
