//! The server, in this process, as clients see it over loopback.

mod access;
mod backup;
mod browsers;
mod dialects;
mod events;
mod files;
mod limits;
mod logs;
mod oidc;
mod operations;
mod requests;
mod support;
mod websocket;
