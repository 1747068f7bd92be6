//! The embedded broker's hooks: who may connect, publish and subscribe.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use async_trait::async_trait;
use rmqtt::codec::v5::SubscribeAckReason;
use rmqtt::context::ServerContext;
use rmqtt::hook::{Handler, HookResult, Parameter, ReturnType, Type};
use rmqtt::session::Session;
use rmqtt::types::{AuthResult, ConnectInfo, LastWill, PublishAclResult, SubscribeAclResult};
use yardwatch_core::protocol::api::Device;

use super::rights::{may_publish, may_subscribe};
use crate::access::{Authenticator, Register, digest};
use crate::config::Config;
use crate::messages::Mapping;
use crate::rate::RateLimit;

/// No device can have this name.
pub const GATEWAY_USER: &str = ":gateway";

/// Is given the source and the reason, and must not wait.
pub type ReportRefusal = Arc<dyn Fn(String, String) + Send + Sync>;

#[derive(Clone)]
pub struct BrokerHooks {
    broker: ServerContext,
    authenticator: Arc<Authenticator>,
    report_refusal: ReportRefusal,
    gateway_password_digest: String,
    /// Twice the gateway's own limit, so that the gateway still sees and reports a flood, but the
    /// flood cannot crowd other devices out of the gateway's queue.
    flood: Arc<Mutex<RateLimit>>,
    reports: Arc<Mutex<RateLimit>>,
    mappings: Arc<[Mapping]>,
}

impl BrokerHooks {
    pub fn new(
        broker: ServerContext,
        authenticator: Arc<Authenticator>,
        report_refusal: ReportRefusal,
        gateway_password: &str,
        config: &Config,
    ) -> Self {
        let rate = config.mqtt.messages_per_second;
        Self {
            broker,
            authenticator,
            report_refusal,
            gateway_password_digest: digest(gateway_password),
            flood: Arc::new(Mutex::new(RateLimit::per_second(2 * rate))),
            mappings: config.mappings.clone().into(),
            reports: Arc::new(Mutex::new(RateLimit::new(10, Duration::from_secs(1)))),
        }
    }

    pub async fn install(&self) {
        let hooks = self.broker.extends.hook_mgr().register();
        for hook in [
            Type::ClientAuthenticate,
            Type::MessagePublishCheckAcl,
            Type::ClientSubscribeCheckAcl,
        ] {
            hooks.add(hook, Box::new(self.clone())).await;
        }
        hooks.start().await;
    }

    /// Ends the sessions of devices that are revoked or given a new password.
    pub async fn evict(self) {
        let mut changes = self.authenticator.store.changes();
        while changes.changed().await.is_ok() {
            let register = self.authenticator.store.current();
            let entries: Vec<_> = self.broker.extends.shared().await.iter().collect();
            for mut entry in entries {
                let Some(session) = entry.session() else {
                    continue;
                };
                if !session.superuser().await.unwrap_or(false)
                    && device_of(&register, &session).is_none()
                {
                    entry.kick(true, true, true).await.ok();
                }
            }
        }
    }

    async fn authenticate(&self, client: &ConnectInfo) -> AuthResult {
        let name = client.username().map_or("", |name| name.as_ref());
        let password = client
            .password()
            .map_or(&[][..], |password| password.as_ref());
        if self.authenticator.is_demo
            || (name == GATEWAY_USER && digest(password) == self.gateway_password_digest)
        {
            return AuthResult::Allow(true, None);
        }
        if self
            .authenticator
            .store
            .current()
            .device(name, password)
            .is_none()
        {
            // The device may be only a moment old.
            self.authenticator
                .blocking(|authenticator| Ok(authenticator.store.reload()?))
                .await
                .ok();
        }
        let register = self.authenticator.store.current();
        let Some(device) = register.device(name, password) else {
            self.report(
                "unknown",
                format!("wrong MQTT user name or password for {name:.64}"),
            );
            return AuthResult::BadUsernameOrPassword;
        };
        match self.objection(client, device).await {
            Some(objection) => {
                self.report(name, objection);
                AuthResult::NotAuthorized
            }
            None => AuthResult::Allow(false, None),
        }
    }

    /// The two ways in which merely connecting could speak for, or silence, another device.
    async fn objection(&self, client: &ConnectInfo, device: &Device) -> Option<String> {
        // The broker publishes a last will without asking the hooks.
        let will = client.last_will().map(|will| match will {
            LastWill::V3(will) => will.topic.clone(),
            LastWill::V5(will) => will.topic.clone(),
        });
        if let Some(topic) = will.filter(|topic| !self.may_publish(device, topic)) {
            let remedy = match topic.starts_with("$SYS/broker/connection/") {
                true => "; a Mosquitto bridge needs `notifications false`",
                false => "",
            };
            return Some(format!("it may not leave a last will on {topic}{remedy}"));
        }
        let owner = self
            .broker
            .extends
            .shared()
            .await
            .entry(client.id().clone())
            .session();
        let is_anothers = owner.is_some_and(|session| session.username() != client.username());
        is_anothers.then(|| format!("another device has the client id {}", client.client_id()))
    }

    /// On a mapped topic, a device has the rights that it has on ours.
    fn may_publish(&self, device: &Device, topic: &str) -> bool {
        let mapped = self.mappings.iter().find_map(|it| it.own_topic(topic));
        may_publish(device, mapped.as_deref().unwrap_or(topic))
    }

    fn permits(
        &self,
        session: &Session,
        right: impl Fn(&Device, &str) -> bool,
        verb: &str,
        topic: &str,
    ) -> bool {
        let register = self.authenticator.store.current();
        let Some(device) = device_of(&register, session) else {
            return false;
        };
        let is_permitted = right(device, topic);
        if !is_permitted {
            self.report(&device.name, format!("it may not {verb} {topic}"));
        }
        is_permitted
    }

    fn report(&self, device: &str, reason: String) {
        if admits(&self.reports, device) {
            let source = format!("device/{device}");
            (self.report_refusal)(source, reason);
        }
    }
}

#[async_trait]
impl Handler for BrokerHooks {
    async fn hook(&self, parameter: &Parameter, so_far: Option<HookResult>) -> ReturnType {
        let result = match parameter {
            Parameter::ClientAuthenticate(client) => {
                HookResult::AuthResult(self.authenticate(client).await)
            }
            Parameter::MessagePublishCheckAcl(session, publish) => {
                let topic = &publish.topic;
                let passes = self.permits(
                    session,
                    |device, topic| self.may_publish(device, topic),
                    "publish on",
                    topic,
                ) && admits(&self.flood, topic);
                // Its connection stays, since its other messages may be the ones that matter.
                let refusal = || PublishAclResult::rejected(false, None);
                HookResult::PublishAclResult(if passes {
                    PublishAclResult::allow()
                } else {
                    refusal()
                })
            }
            Parameter::ClientSubscribeCheckAcl(session, subscribe) => {
                HookResult::SubscribeAclResult(
                    if self.permits(
                        session,
                        may_subscribe,
                        "subscribe to",
                        &subscribe.topic_filter,
                    ) {
                        SubscribeAclResult::new_success(subscribe.opts.qos(), None)
                    } else {
                        SubscribeAclResult::new_failure(SubscribeAckReason::NotAuthorized)
                    },
                )
            }
            _ => return (true, so_far),
        };
        (false, Some(result))
    }
}

fn device_of<'a>(register: &'a Register, session: &Session) -> Option<&'a Device> {
    register.device(session.username()?, session.password()?)
}

fn admits(limit: &Mutex<RateLimit>, sender: &str) -> bool {
    limit
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .admit(sender, Instant::now())
        .is_some()
}
