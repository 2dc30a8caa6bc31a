//! Orgline's HTTP server: GraphQL transports, sign-in, the console and the REST dialects.
