//! Orgline's GraphQL schema and resolvers.
