//! The `orgline` command.

mod allocator;
mod client;
mod commands;
mod demo;
mod failure;
mod flags;
mod moment;
mod serve;
mod store;
mod terminal;

use clap::{Parser, Subcommand};
use commands::{backup, diff, erase, export, import, log, plan, private, report, source, token, tree, verify};
use failure::{Failure, Result};
use std::process::ExitCode;
use terminal::Out;

/// An organisation's units, people and groups, with all their history, over GraphQL
#[derive(Parser)]
#[command(version, after_help = "Example:\n  orgline serve --demo")]
struct Orgline {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Serve(Box<serve::Serve>),
    Import(Box<import::Import>),
    Export(export::Export),
    Tree(tree::Tree),
    Log(log::Log),
    Diff(diff::Diff),
    #[command(subcommand)]
    Report(Box<report::Report>),
    #[command(subcommand)]
    Plan(Box<plan::PlanCommand>),
    Upcoming(plan::Upcoming),
    Erase(erase::Erase),
    Verify(verify::Verify),
    Backup(backup::Backup),
    Restore(backup::Restore),
    #[command(subcommand)]
    Private(private::Private),
    #[command(subcommand)]
    Token(token::Token),
    #[command(subcommand)]
    Tenant(token::Tenant),
    #[command(subcommand)]
    Source(source::SourceCommand),
    Sync(source::Sync),
    /// Print the GraphQL schema
    #[command(after_help = "Example:\n  orgline schema > schema.graphql")]
    Schema,
    /// Print the completions for a shell
    #[command(after_help = "Example:\n  orgline completions bash > ~/.local/share/bash-completion/completions/orgline")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    async fn run(self, out: &mut Out) -> Result {
        match self {
            Command::Serve(command) => command.run(out).await,
            Command::Import(command) => command.run(out).await,
            Command::Export(command) => command.run(out).await,
            Command::Tree(command) => command.run(out).await,
            Command::Log(command) => command.run(out).await,
            Command::Diff(command) => command.run(out).await,
            Command::Report(command) => command.run(out).await,
            Command::Plan(command) => command.run(out).await,
            Command::Upcoming(command) => command.run(out).await,
            Command::Erase(command) => command.run(out).await,
            Command::Verify(command) => command.run(out).await,
            Command::Backup(command) => command.run(out).await,
            Command::Restore(command) => command.run(out).await,
            Command::Private(command) => command.run(out).await,
            Command::Token(command) => command.run(out).await,
            Command::Tenant(command) => command.run(out).await,
            Command::Source(command) => command.run(out).await,
            Command::Sync(command) => command.run(out).await,
            Command::Schema => out.raw(orgline_graphql::sdl()),
            Command::Completions { shell } => {
                // The generator panics on a failed write, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut flags::command::<Orgline>(), "orgline", &mut script);
                out.raw(script)
            }
        }
    }
}

fn main() -> ExitCode {
    let Orgline { command } = flags::parse();
    // It fails only when a provider is already installed.
    #[allow(deprecated, reason = "ring lacks post-quantum key exchange, but the whole program uses it for TLS")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let mut out = Out::new();
    let outcome = tokio::runtime::Runtime::new().map_err(Failure::from).and_then(|runtime| {
        let outcome = runtime.block_on(command.run(&mut out));
        // The store is closed by now; an abandoned read or replay is not worth waiting for.
        runtime.shutdown_background();
        outcome
    });
    match outcome.and(out.flush()) {
        Ok(()) | Err(Failure::PipeClosed) => ExitCode::SUCCESS,
        Err(failure) => {
            terminal::note(format_args!("orgline: {failure}"));
            ExitCode::FAILURE
        }
    }
}
