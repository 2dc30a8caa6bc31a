//! Orgline's rules: commands, events, projections and the questions asked of them.
