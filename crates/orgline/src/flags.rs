//! What all flags have in common: an environment variable each, and the spelling of sizes and durations.

use crate::failure::{Failure, Result};
use clap::{Arg, ArgAction, ArgMatches, Command, Parser, builder::BoolishValueParser, parser::ValueSource};
use std::{sync::OnceLock, time::Duration};

/// Flags that mean the same for every command. The others' variables also name the command.
const SHARED: [&str; 9] =
    ["data", "postgres", "url", "token", "tenant", "secret-key", "smtp-url", "mail-from", "mail-template"];

/// The command line as clap read it, which unlike the parsed flags knows where each value came from.
static MATCHES: OnceLock<ArgMatches> = OnceLock::new();

/// Reads the command line, or exits with clap's message.
pub(crate) fn parse<P: Parser>() -> P {
    let mut command = command::<P>();
    let matches = MATCHES.get_or_init(|| command.get_matches_mut());
    P::from_arg_matches(matches).unwrap_or_else(|error| error.format(&mut command).exit())
}

/// Whether the flag was typed, came from its variable, or was not given. A switch that is off counts as not given.
fn origin(flag: &str) -> Option<ValueSource> {
    let mut matches = MATCHES.get()?;
    while let Some((_, inner)) = matches.subcommand() {
        matches = inner;
    }
    matches.value_source(flag).filter(|_| !matches!(matches.try_get_one::<bool>(flag), Ok(Some(false))))
}

pub(crate) fn was_typed(flag: &str) -> bool {
    origin(flag) == Some(ValueSource::CommandLine)
}

pub(crate) fn command<P: Parser>() -> Command {
    with_variables(P::command(), "")
}

fn with_variables(command: Command, prefix: &str) -> Command {
    command.mut_args(|arg| with_variable(arg, prefix)).mut_subcommands(|inner| {
        let prefix = if inner.get_name() == "serve" { String::new() } else { format!("{prefix}{}-", inner.get_name()) };
        with_variables(inner, &prefix)
    })
}

fn with_variable(mut arg: Arg, prefix: &str) -> Arg {
    let Some(flag) = arg.get_long() else { return arg };
    let prefix = if SHARED.contains(&flag) { "" } else { prefix };
    let name = format!("ORGLINE_{prefix}{flag}").to_uppercase().replace('-', "_");
    // Container files often pass a variable that is set to nothing, meaning unset.
    if std::env::var_os(&name).is_some_and(|value| value.is_empty()) {
        return arg;
    }
    if matches!(arg.get_action(), ArgAction::SetTrue) {
        arg = arg.value_parser(BoolishValueParser::new());
    }
    // Some values are secrets, so `--help` shows none.
    arg.env(&*name.leak()).hide_env_values(true)
}

/// Which one of these rival flags counts. One that was typed beats those that come from variables.
pub(crate) fn one_of(rivals: &[&'static str]) -> Result<Option<&'static str>> {
    for source in [ValueSource::CommandLine, ValueSource::EnvVariable] {
        match rivals.iter().copied().filter(|flag| origin(flag) == Some(source)).collect::<Vec<_>>()[..] {
            [] => {}
            [flag] => return Ok(Some(flag)),
            [a, b, ..] if source == ValueSource::CommandLine => {
                return Err(Failure::new(format_args!("give either --{a} or --{b}, not both")));
            }
            [a, b, ..] => {
                let variables = format!("ORGLINE_{} and ORGLINE_{}", a.to_uppercase(), b.to_uppercase());
                return Err(Failure::new(format_args!("{variables} are both set; unset one, or choose with a flag")));
            }
        }
    }
    Ok(None)
}

/// `30s`, `500ms`, `2m`, or a bare number of seconds.
pub(crate) fn duration(text: &str) -> std::result::Result<Duration, String> {
    let spelled = || Duration::try_from(text.parse::<jiff::SignedDuration>().ok()?).ok();
    let duration = text.parse::<u32>().ok().map(|seconds| Duration::from_secs(seconds.into())).or_else(spelled);
    let year = Duration::from_secs(366 * 24 * 3600);
    duration.filter(|it| !it.is_zero() && *it <= year).ok_or("expected a duration such as 500ms, 30s or 2m".into())
}

/// `256KiB`, `16MiB`, `1GiB`, or a bare number of bytes.
pub(crate) fn size(text: &str) -> std::result::Result<usize, String> {
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let bytes = || {
        let shift = match unit.trim().to_lowercase().as_str() {
            "" | "b" => 0,
            "k" | "kb" | "kib" => 10,
            "m" | "mb" | "mib" => 20,
            "g" | "gb" | "gib" => 30,
            _ => return None,
        };
        number.parse::<usize>().ok()?.checked_mul(1 << shift).filter(|&bytes| bytes > 0)
    };
    bytes().ok_or("expected a size such as 256KiB or 16MiB".into())
}

/// A whole number from 1.
pub(crate) fn count(text: &str) -> std::result::Result<usize, String> {
    text.parse::<u32>().ok().filter(|&n| n > 0).map(|n| n as usize).ok_or("expected a whole number from 1".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_flag_has_help_and_a_variable_and_every_command_an_example() {
        let mut commands = vec![command::<crate::Orgline>()];
        commands[0].clone().debug_assert();
        while let Some(command) = commands.pop() {
            let name = command.get_name();
            assert!(command.get_after_help().is_some_and(|help| help.to_string().contains("orgline ")), "{name}");
            for arg in command.get_arguments() {
                assert!(arg.get_help().is_some(), "{name} {arg:?}");
                assert_eq!(arg.get_env().is_some(), arg.get_long().is_some(), "{name} {arg:?}");
            }
            commands.extend(command.get_subcommands().cloned());
        }
    }

    #[test]
    fn sizes_and_durations_read_as_people_write_them() {
        assert_eq!(["512", "256KiB", "16 mb"].map(size), [Ok(512), Ok(256 << 10), Ok(16 << 20)]);
        assert_eq!(["30", "500ms", "2m"].map(|text| duration(text).unwrap().as_millis()), [30_000, 500, 120_000]);
        for bad in ["", "0", "-1", "-5s", "lots", "99999999999999999999G", "1五"] {
            assert!(size(bad).is_err() && duration(bad).is_err(), "{bad}");
        }
    }
}
