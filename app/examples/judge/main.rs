//! The engine alone as wasm, so that a test can hold its alerts against the native ones.
//! `run.mjs` gives it standard input and output.

mod alerts;
mod host;

fn main() {
    host::filter(alerts::alerts);
}
