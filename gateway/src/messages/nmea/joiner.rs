//! Joins a sentence that is cut between messages, as a serial bridge cuts its stream anywhere.

use super::{Sentence, sentences};
use crate::messages::Rejection;

/// Longer than any sentence, a maker's own included.
const MAX_SENTENCE_BYTES: usize = 1024;
/// Stands in for a sentence that has been read. It has no address, so any rest is passed over.
const READ_ALREADY: &str = "$,";

#[derive(Debug, Default)]
pub struct Joiner {
    /// The last sentence so far, from its `$`, unless it was seen to end.
    unfinished: String,
    has_checksums: bool,
}

impl Joiner {
    /// Whether the next text may go on where the last one stopped.
    pub fn is_mid_sentence(&self) -> bool {
        !self.unfinished.is_empty()
    }

    /// Whether a sentence is being held back until the rest of it comes.
    pub fn is_cut(&self) -> bool {
        self.is_mid_sentence() && !self.unfinished.starts_with(READ_ALREADY)
    }

    /// The sentences that `text` holds or completes.
    pub fn push(&mut self, text: &str) -> Vec<Result<Sentence, Rejection>> {
        let mut text = std::mem::take(&mut self.unfinished) + text;
        self.has_checksums |= text.contains('*');
        let last = text.split_off(text.rfind('$').unwrap_or(text.len()));
        let mut found: Vec<_> = sentences(&text).collect();
        let read = sentences(&last).next();
        let checksum = last.split_once('*').map_or("", |(_, digits)| digits);
        if checksum.len() >= 2 || last.contains(['\r', '\n']) || last.len() > MAX_SENTENCE_BYTES {
            found.extend(read);
        } else if !self.has_checksums && matches!(read, Some(Ok(_))) {
            // Nothing may ever mark its end, and it has every field that is read.
            found.extend(read);
            self.unfinished = READ_ALREADY.into();
        } else {
            self.unfinished = last;
        }
        found
    }

    /// The sentence that was still awaiting its end when the input ended.
    pub fn finish(&mut self) -> Option<Result<Sentence, Rejection>> {
        sentences(&std::mem::take(&mut self.unfinished)).next()
    }
}
