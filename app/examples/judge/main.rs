//! The engine alone as wasm, so that a test can hold its alerts against the native ones.
//! `run.mjs` gives it standard input and output.

mod alerts;

#[allow(unsafe_code)]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Negative at the end.
    safe fn read_byte() -> i32;
    safe fn write_byte(byte: u8);
}

fn main() {
    let input: Vec<u8> = std::iter::from_fn(|| u8::try_from(read_byte()).ok()).collect();
    let output = alerts::alerts(&input).unwrap_or_else(|error| error.to_string());
    for byte in output.bytes() {
        write_byte(byte);
    }
}
