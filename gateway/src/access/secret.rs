//! Making and checking passwords, tokens and codes. None is stored as it is.

use anyhow::Result;
use argon2::password_hash::phc::{Output, PasswordHash, Salt};
use argon2::{Algorithm, Argon2, Block, Params, Version};
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::request;
use yardwatch_core::protocol::api::MIN_PASSWORD_CHARS;

use super::Denied;

const MAX_PASSWORD_CHARS: usize = 256;
/// Blocks are 1 KiB. glibc may keep a freed allocation of up to 32 MiB, and a few logins would
/// then hold more memory than all the rest of the gateway. Room that is never used costs nothing.
const RETURNED_BLOCKS: usize = 33 * 1024;
/// Crockford's base 32, which has no two characters that look alike.
const CODE_ALPHABET: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";

/// Argon2id with 9 MiB and four passes: a small box has little memory to spare.
pub fn hash_password(password: &str) -> Result<String, Denied> {
    if !(MIN_PASSWORD_CHARS..=MAX_PASSWORD_CHARS).contains(&password.chars().count()) {
        let rule = TypedReason::new(
            request::PASSWORD_LENGTH,
            &[
                ("least", &MIN_PASSWORD_CHARS),
                ("most", &MAX_PASSWORD_CHARS),
            ],
        );
        return Err(Denied::Invalid(rule));
    }
    let hash = || -> Result<PasswordHash> {
        let (params, salt) = (
            Params::new(9 * 1024, 4, 1, None)?,
            Salt::new(&random::<16>())?,
        );
        Ok(PasswordHash {
            algorithm: Algorithm::Argon2id.ident(),
            version: Some(Version::V0x13.into()),
            params: (&params).try_into()?,
            hash: Some(argon2id(password, &salt, params)?),
            salt: Some(salt),
        })
    };
    Ok(hash()?.to_string())
}

/// With no hash it takes as long as with one, so that timing does not tell which names exist.
pub fn verify_password(password: &str, hash: Option<&str>) -> bool {
    let Some(stored) = hash.and_then(|hash| PasswordHash::new(hash).ok()) else {
        std::hint::black_box(hash_password("no such account").ok());
        return false;
    };
    let recipe = stored.salt.zip(Params::try_from(&stored).ok());
    let found = recipe.and_then(|(salt, params)| argon2id(password, &salt, params).ok());
    // Outputs compare in constant time.
    found.is_some() && found == stored.hash
}

fn argon2id(password: &str, salt: &Salt, params: Params) -> Result<Output> {
    let mut memory = Vec::with_capacity(params.block_count().max(RETURNED_BLOCKS));
    memory.resize(params.block_count(), Block::new());
    let mut output = [0; Params::DEFAULT_OUTPUT_LEN];
    let argon2 = Argon2::new(Algorithm::Argon2id, Version::V0x13, params);
    argon2.hash_password_into_with_memory(password.as_bytes(), salt, &mut output, &mut memory)?;
    Ok(Output::new(&output)?)
}

/// 192 random bits. It never starts with a dash, which a command line would take for a flag.
pub fn new_token() -> String {
    format!("y{}", BASE64_URL_SAFE_NO_PAD.encode(random::<24>()))
}

/// 50 random bits for a person to type, as `7G4KD-X92MA`.
pub fn new_code() -> String {
    let letters = random::<10>().map(|byte| char::from(CODE_ALPHABET[usize::from(byte % 32)]));
    format!(
        "{}-{}",
        String::from_iter(&letters[..5]),
        String::from_iter(&letters[5..])
    )
}

/// A random secret needs no slow hash, and comparing digests tells nothing of it by timing.
pub fn digest(secret: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(secret))
}

/// The digest of a code however it was typed, a Japanese keyboard's full-width letters included.
pub fn code_digest(typed: &str) -> String {
    let narrow = |c: char| match c {
        '！'..='～' => {
            char::from_u32(u32::from(c) - u32::from('！') + u32::from('!')).unwrap_or(c)
        }
        _ => c,
    };
    let letters = typed
        .chars()
        .map(narrow)
        .filter(char::is_ascii_alphanumeric);
    let code: String = letters.map(|c| c.to_ascii_uppercase()).collect();
    digest(code.replace('O', "0").replace(['I', 'L'], "1"))
}

fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the system has a source of randomness");
    bytes
}

#[cfg(test)]
mod tests {
    use argon2::PasswordVerifier;

    use super::*;

    #[test]
    fn a_hash_is_standard_and_fits_only_its_password() {
        let hash = hash_password("correct horse").unwrap();
        assert!(
            Argon2::default()
                .verify_password(b"correct horse", hash.as_str())
                .is_ok()
        );
        assert!(verify_password("correct horse", Some(&hash)));
        assert!(!verify_password("correct horsf", Some(&hash)));
        assert!(!verify_password("no such account", None));
    }

    #[test]
    fn a_code_is_read_as_people_type_it() {
        for typed in ["10abc xyz23", "lOABC-XYZ23\n", "１０ＡＢＣ－ｘｙｚ２３"] {
            assert_eq!(code_digest(typed), code_digest("10ABC-XYZ23"), "{typed}");
        }
        assert_ne!(code_digest("10ABC-XYZ24"), code_digest("10ABC-XYZ23"));
    }
}
