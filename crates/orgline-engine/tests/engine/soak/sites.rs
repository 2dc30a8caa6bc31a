//! The stores that are soaked, and what can happen to each.

use super::Counts;
use crate::support::{
    disk::{Failure, SimulatedDisk},
    planning::{config_on, open_on},
    postgres::{Postgres, sql},
    *,
};
use fastrand::Rng;
use orgline_engine::{Clock, Session, Storage};
use std::time::Duration;

pub(super) trait Site {
    type Fault;
    /// A burst's writes are spread over this time, so that a fault finds some under way.
    const BURST_MILLIS: u64;

    fn gateways(&self) -> &[Session];

    /// Brings about a fault while a burst runs.
    fn strike(&self, rng: &mut Rng) -> Self::Fault;

    async fn recover(&mut self, fault: Self::Fault, rng: &mut Rng, counts: &mut Counts);
}

pub(super) struct OnDisk {
    disk: SimulatedDisk,
    clock: Clock,
    gateway: [Session; 1],
}

impl OnDisk {
    pub(super) async fn new(seed: u64, clock: Clock) -> OnDisk {
        let disk = SimulatedDisk::new(seed);
        OnDisk { gateway: [open_on_disk(&disk, config_on(&Storage::Memory, &clock)).await], disk, clock }
    }
}

impl Site for OnDisk {
    type Fault = Failure;
    const BURST_MILLIS: u64 = 4;

    fn gateways(&self) -> &[Session] {
        &self.gateway
    }

    fn strike(&self, rng: &mut Rng) -> Failure {
        let failure = [Failure::PowerLoss, Failure::Full, Failure::Glitch][rng.usize(..3)];
        self.disk.fail_at(rng.usize(1..30), failure);
        failure
    }

    async fn recover(&mut self, failure: Failure, rng: &mut Rng, counts: &mut Counts) {
        self.disk.cancel_failure();
        if failure != Failure::PowerLoss && rng.u8(..4) > 0 {
            counts.add(if failure == Failure::Full { "full disks" } else { "I/O errors" });
            return self.disk.mend();
        }
        counts.add("power losses");
        self.disk.power_cycle();
        self.gateway = [open_on_disk(&self.disk, config_on(&Storage::Memory, &self.clock)).await];
    }
}

pub(super) struct OnPostgres<'s> {
    server: &'s Postgres,
    storage: Storage,
    clock: Clock,
    gateways: Vec<Session>,
}

pub(super) enum Outage {
    Connections,
    Database,
    Gateway(usize),
}

impl OnPostgres<'_> {
    pub(super) async fn new(server: &Postgres, clock: Clock) -> OnPostgres<'_> {
        let (storage, mut gateways) = (server.new_store(), Vec::new());
        for _ in 0..3 {
            gateways.push(open_on(&storage, &clock).await);
        }
        OnPostgres { server, storage, clock, gateways }
    }
}

impl Site for OnPostgres<'_> {
    type Fault = Outage;
    const BURST_MILLIS: u64 = 40;

    fn gateways(&self) -> &[Session] {
        &self.gateways
    }

    fn strike(&self, rng: &mut Rng) -> Outage {
        std::thread::sleep(Duration::from_millis(rng.u64(..Self::BURST_MILLIS / 2)));
        match rng.u8(..6) {
            0 => {
                self.server.crash();
                Outage::Database
            }
            1 => {
                let gateway = rng.usize(..self.gateways.len());
                let engine = self.gateways[gateway].engine().clone();
                tokio::spawn(async move { engine.close().await });
                Outage::Gateway(gateway)
            }
            _ => {
                let others = "pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()";
                sql(&self.storage, &format!("SELECT pg_terminate_backend(pid) FROM {others}"));
                Outage::Connections
            }
        }
    }

    async fn recover(&mut self, outage: Outage, _: &mut Rng, counts: &mut Counts) {
        match outage {
            Outage::Connections => counts.add("cuts of every connection"),
            Outage::Database => {
                counts.add("crashes of the database");
                self.server.resume();
            }
            Outage::Gateway(gateway) => {
                counts.add("restarts of a gateway");
                self.gateways[gateway] = open_on(&self.storage, &self.clock).await;
            }
        }
    }
}
