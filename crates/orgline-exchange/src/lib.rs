//! Reads files and company directories into Orgline, and writes them out again.
