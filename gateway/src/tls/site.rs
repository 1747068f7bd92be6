//! The site's own certificate authority, made on the first start. Tablets trust it once, and the
//! certificates that it issues can then change freely.

use std::net::IpAddr;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, UNIX_EPOCH};

use anyhow::{Context, Result};
use rcgen::{CertificateParams, DnType, ExtendedKeyUsagePurpose, KeyPair, KeyUsagePurpose};
use rustls::pki_types::ServerName;
use yardwatch_core::units::Timestamp;

use super::authority::Authority;
use super::{DAY, Presented};
use crate::config::Config;
use crate::disk::write_private;

/// Well inside the 825 days that Apple's devices accept.
const LIFE_DAYS: f64 = 365.0;
const RENEW_DAYS: f64 = 60.0;
/// For tablets whose clocks are behind.
const BACKDATE_DAYS: f64 = 7.0;

#[derive(Debug)]
pub struct SiteAuthority {
    authority: Mutex<Authority>,
    data: PathBuf,
    /// The names that were asked for, which come before those that are found.
    names: Vec<String>,
}

impl SiteAuthority {
    pub fn open(config: &Config) -> Result<Self> {
        let mut names: Vec<_> = config
            .tls
            .names
            .iter()
            .map(|name| name.to_lowercase())
            .collect();
        for name in &mut names {
            let parsed = ServerName::try_from(name.as_str());
            *name = parsed
                .with_context(|| format!("tls.names: {name:?}"))?
                .to_str()
                .into_owned();
        }
        names.extend(
            Some(config.listen.ip())
                .filter(|ip| !ip.is_unspecified())
                .map(|ip| ip.to_string()),
        );

        Ok(Self {
            authority: Authority::open(&config.data, &host_name())?.into(),
            data: config.data.clone(),
            names,
        })
    }

    pub fn authority(&self) -> MutexGuard<'_, Authority> {
        self.authority
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub fn replace(&self, authority: Authority) -> Result<()> {
        authority.issuer()?;
        *self.authority() = authority.clone();
        authority.save(&self.data)
    }

    /// The stored certificate, or a new one if that is near its end, lacks a name or is of another CA.
    pub fn present(&self, now: Timestamp) -> Result<Presented> {
        // The certificate and its key share a file, so that they are always replaced together.
        let (path, names, authority) = (
            self.data.join("tls/gateway.pem"),
            self.names(),
            self.authority().clone(),
        );
        if let Ok(stored) = Presented::read(&path, &path)
            && stored.valid.contains(&(now + DAY * RENEW_DAYS))
            && stored.is_from(authority.certificate()?, now)
            && names.iter().all(|name| stored.names.contains(name))
        {
            return Ok(stored);
        }
        let pem = Self::issue(&authority, names, now)?;
        if let Err(error) = write_private(&path, pem.as_bytes()) {
            tracing::warn!("the certificate is not kept: {error:#}");
        }
        Presented::from_pem(&pem)
    }

    fn issue(authority: &Authority, names: Vec<String>, now: Timestamp) -> Result<String> {
        let issuer = authority.issuer()?;
        let in_days = |days: f64| {
            let millis = u64::try_from((now + DAY * days).millis()).unwrap_or(0);
            (UNIX_EPOCH + Duration::from_millis(millis)).into()
        };
        let mut params = CertificateParams::new(names)?;
        params
            .distinguished_name
            .push(DnType::CommonName, "yardwatch gateway");
        params.not_before = in_days(-BACKDATE_DAYS);
        params.not_after = in_days(LIFE_DAYS);
        params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
        params.use_authority_key_identifier_extension = true;
        let key = KeyPair::generate()?;
        Ok(params.signed_by(&key, &issuer)?.pem() + &key.serialize_pem())
    }

    /// Every way to reach this box, the likeliest from another machine first.
    fn names(&self) -> Vec<String> {
        let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
        let outward = interfaces
            .iter()
            .filter(|it| !it.is_loopback() && !it.is_link_local());
        let mut addresses: Vec<IpAddr> = outward.map(|interface| interface.ip()).collect();
        addresses.sort_by_key(IpAddr::is_ipv6);
        let host = host_name();
        let local = format!("{}.local", host.split('.').next().unwrap_or_default());

        let mut names = self.names.clone();
        let found = addresses.iter().map(IpAddr::to_string).chain([host, local]);
        for name in found.chain(["localhost", "127.0.0.1", "::1"].map(String::from)) {
            if !names.contains(&name) && ServerName::try_from(name.as_str()).is_ok() {
                names.push(name);
            }
        }
        names
    }
}

fn host_name() -> String {
    gethostname::gethostname().to_string_lossy().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clock::wall_clock;

    #[test]
    fn the_certificate_is_renewed_for_age_or_a_new_name_under_the_same_authority() {
        let data = tempfile::tempdir().unwrap();
        let mut config = Config {
            data: data.path().into(),
            ..Config::default()
        };
        let (site, now) = (SiteAuthority::open(&config).unwrap(), wall_clock());
        let first = site.present(now).unwrap();
        assert_eq!(
            site.present(now + DAY * 300.0).unwrap().certificate,
            first.certificate
        );

        let later = now + DAY * 310.0;
        let renewed = site.present(later).unwrap();
        assert!(renewed.valid.end - later > DAY * 364.0);

        config.tls.names = vec!["Yard.Example".into()];
        let renamed = SiteAuthority::open(&config).unwrap();
        assert_eq!(*renamed.authority(), *site.authority());
        assert_eq!(renamed.present(later).unwrap().names[0], "yard.example");
    }
}
