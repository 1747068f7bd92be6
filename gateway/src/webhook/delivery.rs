//! Sends the webhook's messages in order, on a thread of its own, and tries each again.

use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use rustls::crypto::aws_lc_rs::default_provider;
use ureq::Agent;
use ureq::http::StatusCode;
use ureq::tls::{Certificate, TlsConfig};
use yardwatch_core::language::TypedReason;

use crate::config::WebhookConfig;
use crate::tls::read_certificates;

const TIMEOUT: Duration = Duration::from_secs(10);
/// The wait after a failure doubles from the first to the longest.
const FIRST_WAIT: Duration = Duration::from_secs(1);
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// An older message is given up.
const MAX_AGE: Duration = Duration::from_secs(3600);

/// Why messages do not get through, until one does.
#[derive(Clone, Default)]
pub struct Failure(Arc<Mutex<Option<TypedReason>>>);

impl Failure {
    pub fn get(&self) -> Option<TypedReason> {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    pub fn set(&self, cause: Option<TypedReason>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = cause;
    }
}

pub struct Sender {
    agent: Agent,
    config: WebhookConfig,
    failure: Failure,
}

impl Sender {
    pub fn new(config: &WebhookConfig) -> Result<Self> {
        let authorities = match &config.ca {
            Some(path) => read_certificates(path)?,
            None => rustls_native_certs::load_native_certs().certs,
        };
        let roots = authorities
            .iter()
            .map(|it| Certificate::from_der(it).to_owned());
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(Arc::new(default_provider()))
            .root_certs(roots.into());
        // The token goes to the configured address and nowhere else, so no redirect or proxy is followed.
        let agent = Agent::config_builder()
            .tls_config(tls.build())
            .timeout_global(Some(TIMEOUT))
            .max_redirects(0)
            .proxy(None)
            .http_status_as_error(false);
        Ok(Self {
            agent: agent.build().into(),
            config: config.clone(),
            failure: Failure::default(),
        })
    }

    pub fn failure(&self) -> Failure {
        self.failure.clone()
    }

    pub fn run(self, messages: Receiver<(Instant, String)>) {
        for (queued, message) in messages {
            let mut wait = FIRST_WAIT;
            while queued.elapsed() < MAX_AGE {
                let (cause, may_pass) = match self.post(&message) {
                    Ok(status) if status.is_success() => {
                        self.failure.set(None);
                        break;
                    }
                    Ok(status) => (status.to_string(), may_pass(status)),
                    Err(error) => (error.to_string(), true),
                };
                // One failure that the next try mends is not worth an alarm.
                if !may_pass || wait > FIRST_WAIT {
                    self.failure.set(Some(TypedReason::verbatim(cause)));
                }
                if !may_pass {
                    break;
                }
                std::thread::sleep(wait);
                wait = (wait * 2).min(LONGEST_WAIT);
            }
        }
    }

    fn post(&self, message: &str) -> Result<StatusCode, ureq::Error> {
        let mut request = self
            .agent
            .post(&self.config.url)
            .content_type("application/json");
        if let Some(token) = &self.config.token {
            request = request.header("Authorization", format!("Bearer {token}"));
        }
        Ok(request.send(message)?.status())
    }
}

/// Whether the same message may be taken later.
fn may_pass(status: StatusCode) -> bool {
    status.is_server_error()
        || [StatusCode::REQUEST_TIMEOUT, StatusCode::TOO_MANY_REQUESTS].contains(&status)
}
