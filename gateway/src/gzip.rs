//! JSON in gzip, which is small and has a checksum.

use std::io::{BufRead, Read, Write};

use anyhow::Result;
use flate2::Compression;
use flate2::bufread::GzDecoder;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The largest plan or yard comes to far less.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;

pub fn pack(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(&serde_json::to_vec(value)?)?;
    Ok(packer.finish()?)
}

pub fn unpack<T: DeserializeOwned>(packed: &[u8]) -> Result<T> {
    unpack_next(packed)
}

/// It reads no further than the end of one value, so several may follow each other.
pub fn unpack_next<T: DeserializeOwned>(source: impl BufRead) -> Result<T> {
    let mut json = Vec::new();
    GzDecoder::new(source)
        .take(MAX_UNPACKED_BYTES)
        .read_to_end(&mut json)?;
    Ok(serde_json::from_slice(&json)?)
}
