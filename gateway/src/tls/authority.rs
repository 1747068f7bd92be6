//! The site CA's certificate and key, in the data folder and in a second copy.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rcgen::{
    BasicConstraints, CertificateParams, DnType, IsCa, Issuer, KeyPair, KeyUsagePurpose,
    PublicKeyData, date_time_ymd,
};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use serde::{Deserialize, Serialize};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;

use crate::disk::{self, damage, reserve, write_private};
use crate::reason;

/// In the data folder.
pub const AUTHORITY_FILES: [&str; 2] = ["tls/ca.pem", "tls/ca.key"];
const NAMES: [&str; 2] = ["ca.pem", "ca.key"];

/// Both are PEM.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Authority {
    certificate: String,
    key: String,
}

impl Authority {
    /// The one in the data folder, or its copy if that is damaged, or else a new one.
    pub(super) fn open(data: &Path, host: &str) -> Result<Self> {
        let [own, copy] = folders(data);
        let authority = match (Self::read(&own), Self::read(&copy)) {
            (Ok(own), Ok(copy)) if own == copy => return Ok(own),
            // A certificate is made only once for a key, so another with the same key is damaged.
            (Ok(own), Ok(copy)) if own.key == copy.key => {
                report(data, alarm::AUTHORITY_FROM_COPY.into());
                copy
            }
            (Ok(own), _) => own,
            (Err(error), Ok(copy)) => {
                report(data, reason::because(alarm::AUTHORITY_FROM_COPY, &error));
                copy
            }
            (Err(error), Err(_)) => {
                if [own, copy].iter().any(|it| it.join(NAMES[0]).exists()) {
                    report(data, reason::because(alarm::AUTHORITY_LOST, &error));
                }
                Self::new(host)?
            }
        };
        if let Err(error) = authority.save(data) {
            tracing::error!("the site CA will not outlast a restart: {error:#}");
        }
        Ok(authority)
    }

    fn new(host: &str) -> Result<Self> {
        let (mut params, key) = (CertificateParams::default(), KeyPair::generate()?);
        params.distinguished_name.push(
            DnType::CommonName,
            format!("yardwatch site CA ({host:.40})"),
        );
        params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
        params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
        // Fixed dates, since a new box may not know the time yet and this is never made again.
        params.not_before = date_time_ymd(2020, 1, 1);
        params.not_after = date_time_ymd(2070, 1, 1);
        Ok(Self {
            certificate: params.self_signed(&key)?.pem(),
            key: key.serialize_pem(),
        })
    }

    fn read(folder: &Path) -> Result<Self> {
        let [certificate, key] =
            NAMES.map(|name| std::fs::read_to_string(folder.join(name)).context(name));
        let authority = Self {
            certificate: certificate?,
            key: key?,
        };
        authority.issuer()?;
        Ok(authority)
    }

    pub(super) fn save(&self, data: &Path) -> Result<()> {
        reserve::release(data, 0);
        for folder in folders(data) {
            disk::create_subfolder(&folder)?;
            if Self::read(&folder).ok().as_ref() != Some(self) {
                write_private(&folder.join(NAMES[1]), self.key.as_bytes())?;
                write_private(&folder.join(NAMES[0]), self.certificate.as_bytes())?;
            }
        }
        Ok(())
    }

    pub(super) fn certificate(&self) -> Result<CertificateDer<'static>> {
        CertificateDer::from_pem_slice(self.certificate.as_bytes()).context(NAMES[0])
    }

    pub(super) fn issuer(&self) -> Result<Issuer<'static, KeyPair>> {
        let (certificate, key) = (
            self.certificate()?,
            KeyPair::from_pem(&self.key).context(NAMES[1])?,
        );
        let (_, parsed) = x509_parser::parse_x509_certificate(&certificate).context(NAMES[0])?;
        ensure!(
            parsed.public_key().raw == key.subject_public_key_info(),
            "{} does not go with {}",
            NAMES[1],
            NAMES[0]
        );
        Ok(Issuer::from_ca_cert_der(&certificate, key)?)
    }
}

fn folders(data: &Path) -> [PathBuf; 2] {
    [data.join("tls"), disk::last_good(data)]
}

fn report(data: &Path, cause: TypedReason) {
    damage::report(data, "authority", &cause);
    for file in AUTHORITY_FILES {
        damage::set_aside(&data.join(file)).ok();
    }
}
