//! The figures in Prometheus's text format.

use super::{BUCKETS, KINDS, Metrics, Route};
use orgline_core::Code;
use orgline_engine::{Engine, TenantStats};
use std::{fmt::Display, sync::atomic::Ordering::Relaxed};

type Figure = fn(&TenantStats) -> u64;

const OF_TENANTS: [(&str, &str, &str, Figure); 5] = [
    ("orgline_write_queue_length", "gauge", "Writes that wait for the writer.", |tenant| tenant.queued as u64),
    ("orgline_commits_total", "counter", "Commits since the start.", |tenant| tenant.commits),
    ("orgline_appends_total", "counter", "Durable appends, each of one or more commits.", |tenant| tenant.appends),
    ("orgline_writes_shed_total", "counter", "Writes turned away by a full queue.", |tenant| tenant.shed),
    ("orgline_live_queries", "gauge", "Live queries that are open.", |tenant| tenant.live_queries as u64),
];

#[derive(Default)]
struct Report {
    text: String,
    family: &'static str,
}

impl Metrics {
    /// Without `names_tenants`, the tenants' figures are added up.
    pub(crate) fn report(&self, engine: Option<&Engine>, names_tenants: bool) -> String {
        let mut report = Report::default();
        report.family("orgline_build_info", "gauge", "The version that runs.");
        report.sample("", &[("version", &env!("CARGO_PKG_VERSION"))], 1);
        report.gauge("orgline_ready", "1 once the replay is done.", engine.is_some().into());
        let is_up = engine.is_some_and(|engine| engine.health().is_ok());
        report.gauge("orgline_store_up", "1 while the database or the disk takes writes.", is_up.into());
        report.gauge("orgline_connections", "Open connections, WebSockets included.", self.connections.count());
        report.gauge("orgline_websockets", "Open WebSockets.", self.websockets.count());
        report.gauge("orgline_subscriptions", "Running subscriptions, on any transport.", self.subscriptions.count());
        if let Some(bytes) = resident_bytes() {
            report.gauge("process_resident_memory_bytes", "The memory that the process holds.", bytes);
        }
        self.report_requests(&mut report);
        self.report_operations(&mut report);
        report_tenants(&mut report, &engine.map(Engine::stats).unwrap_or_default(), names_tenants);
        report.text
    }

    fn report_requests(&self, report: &mut Report) {
        let routes = || Route::NAMES.iter().zip(&self.routes);
        report.family("orgline_http_requests_total", "counter", "Requests that were answered.");
        for (route, requests) in routes() {
            let counts = requests.by_status.iter().map(|count| count.load(Relaxed)).enumerate();
            for (status, count) in counts.filter(|(_, count)| *count > 0) {
                report.sample("", &[("route", route), ("status", &status)], count);
            }
        }
        report.family("orgline_http_request_duration_seconds", "histogram", "The time until an answer began.");
        for (route, requests) in routes().filter(|(_, requests)| requests.nanos.load(Relaxed) > 0) {
            let bounds = BUCKETS.iter().map(|micros| (*micros as f64 / 1e6).to_string()).chain(["+Inf".into()]);
            let mut within = 0;
            for (bound, count) in bounds.zip(&requests.by_time) {
                within += count.load(Relaxed);
                report.sample("_bucket", &[("route", route), ("le", &bound)], within);
            }
            report.sample("_sum", &[("route", route)], requests.nanos.load(Relaxed) as f64 / 1e9);
            report.sample("_count", &[("route", route)], within);
        }
    }

    fn report_operations(&self, report: &mut Report) {
        report.family("orgline_graphql_operations_total", "counter", "Operations that were valid.");
        for ((_, kind), count) in KINDS.iter().zip(&self.operations) {
            report.sample("", &[("kind", kind)], count.load(Relaxed));
        }
        report.family("orgline_graphql_errors_total", "counter", "Answers with errors, by the first one's code.");
        for (code, count) in Code::ALL.iter().zip(&self.errors) {
            report.sample("", &[("code", &code.name())], count.load(Relaxed));
        }
    }
}

fn report_tenants(report: &mut Report, tenants: &[TenantStats], are_named: bool) {
    for (name, kind, help, figure) in OF_TENANTS {
        report.family(name, kind, help);
        match are_named {
            true => tenants.iter().for_each(|stats| report.sample("", &[("tenant", &stats.tenant)], figure(stats))),
            false => report.sample("", &[], tenants.iter().map(figure).sum::<u64>()),
        }
    }
    if are_named {
        report.family("orgline_revision", "gauge", "The latest revision that this gateway serves.");
        tenants.iter().for_each(|stats| report.sample("", &[("tenant", &stats.tenant)], stats.revision));
    }
}

impl Report {
    fn family(&mut self, name: &'static str, kind: &str, help: &str) {
        self.family = name;
        self.text += &format!("# HELP {name} {help}\n# TYPE {name} {kind}\n");
    }

    fn gauge(&mut self, name: &'static str, help: &str, value: usize) {
        self.family(name, "gauge", help);
        self.sample("", &[], value);
    }

    fn sample(&mut self, suffix: &str, labels: &[(&str, &dyn Display)], value: impl Display) {
        let escaped = |text: String| text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
        let labels: Vec<_> =
            labels.iter().map(|(name, text)| format!("{name}=\"{}\"", escaped(text.to_string()))).collect();
        let labels = if labels.is_empty() { String::new() } else { format!("{{{}}}", labels.join(",")) };
        self.text += &format!("{}{suffix}{labels} {value}\n", self.family);
    }
}

/// Only Linux has this file.
fn resident_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(size.split_whitespace().next()?.parse::<usize>().ok()? * 1024)
}
