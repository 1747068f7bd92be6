//! The certificate that HTTPS and MQTT over TLS present: the plant's own, or one from the site's
//! certificate authority. Either is renewed without a restart.

mod authority;
mod site;

use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use rustls::client::verify_server_cert_signed_by_trust_anchor;
use rustls::crypto::aws_lc_rs::default_provider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{RootCertStore, ServerConfig};
use sha2::{Digest, Sha256};
use tokio::net::TcpStream;
use tokio_rustls::{TlsAcceptor, server::TlsStream};
use x509_parser::extensions::GeneralName;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::alarm;
use yardwatch_core::units::{Seconds, Timestamp};

pub use self::authority::{AUTHORITY_FILES, Authority};
use self::site::SiteAuthority;
use crate::clock::wall_clock;
use crate::config::Config;
use crate::reason;

/// Often enough to follow an address that arrives by DHCP after the gateway has started.
const RECHECK: Duration = Duration::from_secs(30);
const HANDSHAKE: Duration = Duration::from_secs(10);
const DAY: Seconds = Seconds(24.0 * 3600.0);
const ALARM_DAYS: f64 = 14.0;

#[derive(Debug, Clone)]
pub struct Certificates {
    source: Arc<Source>,
    current: Arc<RwLock<Presented>>,
    listen: IpAddr,
}

#[derive(Debug)]
enum Source {
    Site(SiteAuthority),
    Plant { certificate: PathBuf, key: PathBuf },
}

/// A certificate, ready for use.
#[derive(Debug, Clone)]
struct Presented {
    config: Arc<ServerConfig>,
    certificate: CertificateDer<'static>,
    names: Vec<String>,
    valid: std::ops::Range<Timestamp>,
}

impl Certificates {
    pub fn load(config: &Config) -> Result<Self> {
        let source = match config.tls.certificate.clone().zip(config.tls.key.clone()) {
            Some((certificate, key)) => Source::Plant { certificate, key },
            None => Source::Site(SiteAuthority::open(config)?),
        };
        let current = Arc::new(RwLock::new(source.present()?));
        Ok(Self {
            source: Arc::new(source),
            current,
            listen: config.listen.ip(),
        })
    }

    /// The certificate that tablets must trust, unless the plant has its own.
    pub fn authority(&self) -> Option<CertificateDer<'static>> {
        match &*self.source {
            Source::Site(site) => site.authority().certificate().ok(),
            Source::Plant { .. } => None,
        }
    }

    /// The site CA with its key, for the other gateways of a cluster.
    pub fn site_authority(&self) -> Option<Authority> {
        match &*self.source {
            Source::Site(site) => Some(site.authority().clone()),
            Source::Plant { .. } => None,
        }
    }

    /// Takes the cluster's site CA in place of this gateway's own.
    pub fn adopt(&self, authority: Authority) -> Result<()> {
        match &*self.source {
            Source::Site(site) if *site.authority() != authority => {
                site.replace(authority).and_then(|()| self.refresh())
            }
            _ => Ok(()),
        }
    }

    /// The best name to give to other machines, as it stands in a URL.
    pub fn host(&self) -> String {
        let usable = self
            .current()
            .names
            .into_iter()
            .find(|name| !name.starts_with('*'));
        let host = usable
            .filter(|_| !self.listen.is_loopback())
            .unwrap_or(self.listen.to_string());
        if host.contains(':') {
            format!("[{host}]")
        } else {
            host
        }
    }

    pub async fn accept(&self, stream: TcpStream) -> Result<TlsStream<TcpStream>> {
        let handshake = TlsAcceptor::from(self.current().config).accept(stream);
        Ok(tokio::time::timeout(HANDSHAKE, handshake).await??)
    }

    /// `report` is told after each check what is wrong, if anything is.
    pub async fn keep_fresh<F: Future>(self, report: impl Fn(Option<TypedReason>) -> F) {
        loop {
            let certificates = self.clone();
            let complaint = tokio::task::spawn_blocking(move || certificates.refresh()).await;
            let complaint = complaint
                .ok()
                .and_then(Result::err)
                .map(|error| reason::of(&error));
            report(complaint).await;
            tokio::time::sleep(RECHECK).await;
        }
    }

    /// On a failure, the certificate in use stays.
    fn refresh(&self) -> Result<()> {
        let fresh = self.source.present()?;
        let expires = fresh.valid.end;
        if fresh.certificate != self.current().certificate {
            tracing::info!(%expires, "presenting a new certificate");
            *self.current.write().unwrap_or_else(PoisonError::into_inner) = fresh;
        }
        ensure!(
            expires - wall_clock() > DAY * ALARM_DAYS,
            TypedReason::new(alarm::CERTIFICATE, &[("time", &expires)])
        );
        Ok(())
    }

    fn current(&self) -> Presented {
        self.current
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }
}

impl Source {
    fn present(&self) -> Result<Presented> {
        match self {
            Self::Site(site) => site.present(wall_clock()),
            Self::Plant { certificate, key } => Presented::read(certificate, key),
        }
    }
}

impl Presented {
    fn read(certificate: &Path, key: &Path) -> Result<Self> {
        let presented = Self::new(read_certificates(certificate)?, read_key(key)?);
        presented.with_context(|| {
            format!(
                "{} does not go with {}",
                key.display(),
                certificate.display()
            )
        })
    }

    fn from_pem(both: &str) -> Result<Self> {
        Self::new(
            vec![CertificateDer::from_pem_slice(both.as_bytes())?],
            PrivateKeyDer::from_pem_slice(both.as_bytes())?,
        )
    }

    /// Whether a tablet that trusts `authority` would take it.
    fn is_from(&self, authority: CertificateDer<'static>, now: Timestamp) -> bool {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates([authority]);
        let time =
            UnixTime::since_unix_epoch(Duration::from_millis(now.millis().try_into().unwrap_or(0)));
        let algorithms = default_provider().signature_verification_algorithms.all;
        ParsedCertificate::try_from(&self.certificate)
            .and_then(|it| {
                verify_server_cert_signed_by_trust_anchor(&it, &roots, &[], time, algorithms)
            })
            .is_ok()
    }

    fn new(chain: Vec<CertificateDer<'static>>, key: PrivateKeyDer<'static>) -> Result<Self> {
        let leaf = chain[0].clone();
        let (_, parsed) = x509_parser::parse_x509_certificate(&leaf)?;
        let config = ServerConfig::builder_with_provider(Arc::new(default_provider()))
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_single_cert(chain, key)?;
        let alternatives = parsed.subject_alternative_name().ok().flatten();
        let names = alternatives
            .iter()
            .flat_map(|names| &names.value.general_names);
        let instant =
            |time: x509_parser::time::ASN1Time| Timestamp::from_millis(time.timestamp() * 1000);
        Ok(Self {
            config: Arc::new(config),
            names: names.filter_map(name_as_text).collect(),
            valid: instant(parsed.validity.not_before)..instant(parsed.validity.not_after),
            certificate: leaf.clone(),
        })
    }
}

fn name_as_text(name: &GeneralName) -> Option<String> {
    match *name {
        GeneralName::DNSName(name) => Some(name.into()),
        GeneralName::IPAddress(octets) => {
            let v4 = <[u8; 4]>::try_from(octets).map(IpAddr::from);
            v4.or(<[u8; 16]>::try_from(octets).map(IpAddr::from))
                .ok()
                .map(|address| address.to_string())
        }
        _ => None,
    }
}

/// At least one.
pub fn read_certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let chain =
        CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let chain = chain.with_context(|| path.display().to_string())?;
    ensure!(
        !chain.is_empty(),
        "{}: it holds no PEM certificate",
        path.display()
    );
    Ok(chain)
}

pub fn read_key(path: &Path) -> Result<PrivateKeyDer<'static>> {
    PrivateKeyDer::from_pem_file(path).with_context(|| {
        format!(
            "{}: expected a PEM private key with no passphrase",
            path.display()
        )
    })
}

/// SHA-256, as devices show it.
pub fn fingerprint(certificate: &CertificateDer) -> String {
    let digest = Sha256::digest(certificate);
    digest
        .iter()
        .map(|byte| format!("{byte:02X}"))
        .collect::<Vec<_>>()
        .join(" ")
}
