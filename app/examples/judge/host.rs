//! Standard input and output, which the JavaScript that runs the module supplies.

#[allow(unsafe_code)]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Negative at the end.
    safe fn read_byte() -> i32;
    safe fn write_byte(byte: u8);
}

/// Writes what `work` makes of the input, or else its error.
pub fn filter(work: impl FnOnce(&[u8]) -> Result<String, Box<dyn std::error::Error>>) {
    let input: Vec<u8> = std::iter::from_fn(|| u8::try_from(read_byte()).ok()).collect();
    let output = work(&input).unwrap_or_else(|error| error.to_string());
    for byte in output.bytes() {
        write_byte(byte);
    }
}
