//! Orgline's hash-chained record format, stored in redb or PostgreSQL.
