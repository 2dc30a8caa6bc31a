//! Orgline's benchmarks. `benches/run` builds them and starts what they need; docs/performance.md gives the method.

mod company;
mod details;
mod harness;
mod parts;
mod sql;

use harness::{Bench, Outcome};

// The allocator that the server uses.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const PARTS: [&str; 15] = [
    "engine", "lists", "executor", "peers", "sqlite", "openldap", "feeds", "audit", "preview", "plans", "rights",
    "scim", "files", "million", "gateways",
];

fn main() -> Outcome {
    let mut asked: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let [mode, answer] = &asked[..]
        && mode == harness::BARE_SERVER
    {
        return harness::serve_bare(answer);
    }
    if asked.is_empty() {
        asked = PARTS.map(str::to_owned).into();
    }
    // The load comes from one thread, so that it leaves the servers as much of the machine as it can.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let mut bench = Bench::new()?;
    for part in asked {
        println!("\n## {part}\n\n| work | measured | target | |\n| --- | --- | --- | --- |");
        match part.as_str() {
            "engine" => parts::engine::run(&bench.company),
            "lists" => runtime.block_on(parts::lists::run(&mut bench)),
            "executor" => runtime.block_on(parts::executor::run(&mut bench)),
            "peers" => runtime.block_on(parts::peers::run(&mut bench)),
            "sqlite" => parts::sqlite::run(&bench.company),
            "openldap" => runtime.block_on(parts::openldap::run(&mut bench)),
            "preview" => runtime.block_on(parts::preview::run(&mut bench)),
            "feeds" => runtime.block_on(parts::feeds::run(&mut bench)),
            "audit" => runtime.block_on(parts::audit::run(&mut bench)),
            "plans" => runtime.block_on(parts::plans::run(&mut bench)),
            "rights" => runtime.block_on(parts::rights::run(&mut bench)),
            "scim" => runtime.block_on(parts::scim::run(&mut bench)),
            "files" => parts::files::run(&bench),
            "million" => runtime.block_on(parts::million::run(&mut bench)),
            "gateways" => runtime.block_on(parts::gateways::run(&mut bench)),
            other => Err(format!("there is no part {other}; the parts are {}", PARTS.join(", ")).into()),
        }?;
    }
    Ok(())
}
