//! The embedded broker's subscriptions, changed one at a time.
//!
//! rmqtt 0.24 drops a filter in several steps when its last listener leaves. A listener that
//! subscribes to that filter between them is granted it, and then gets no message.

use async_trait::async_trait;
use rmqtt::Result;
use rmqtt::router::{DefaultRouter, Router};
use rmqtt::types::{
    AllRelationsMap, HashMap, Id, NodeId, Route, SubRelationsMap, SubsSearchParams,
    SubsSearchResult, SubscriptionOptions, TopicName,
};
use rmqtt::utils::Counter;
use tokio::sync::Mutex;

pub struct SerialRouter {
    inner: DefaultRouter,
    changing: Mutex<()>,
}

impl SerialRouter {
    pub fn new(inner: DefaultRouter) -> Self {
        let changing = Mutex::default();
        Self { inner, changing }
    }
}

#[async_trait]
impl Router for SerialRouter {
    async fn add(&self, filter: &str, id: Id, options: SubscriptionOptions) -> Result<()> {
        let _alone = self.changing.lock().await;
        self.inner.add(filter, id, options).await
    }

    async fn remove(&self, filter: &str, id: Id) -> Result<bool> {
        let _alone = self.changing.lock().await;
        self.inner.remove(filter, id).await
    }

    async fn matches(&self, id: Id, topic: &TopicName) -> Result<SubRelationsMap> {
        self.inner.matches(id, topic).await
    }

    async fn is_online(&self, node: NodeId, client: &str) -> bool {
        self.inner.is_online(node, client).await
    }

    async fn gets(&self, limit: usize) -> Vec<Route> {
        self.inner.gets(limit).await
    }

    async fn get(&self, topic: &str) -> Result<Vec<Route>> {
        self.inner.get(topic).await
    }

    async fn query_subscriptions(&self, query: &SubsSearchParams) -> Vec<SubsSearchResult> {
        self.inner.query_subscriptions(query).await
    }

    async fn topics_tree(&self) -> usize {
        self.inner.topics_tree().await
    }

    fn topics(&self) -> Counter {
        self.inner.topics()
    }

    fn routes(&self) -> Counter {
        self.inner.routes()
    }

    fn merge_topics(&self, topics: &HashMap<NodeId, Counter>) -> Counter {
        self.inner.merge_topics(topics)
    }

    fn merge_routes(&self, routes: &HashMap<NodeId, Counter>) -> Counter {
        self.inner.merge_routes(routes)
    }

    async fn list_topics(&self, top: usize) -> Vec<String> {
        self.inner.list_topics(top).await
    }

    async fn list_relations(&self, top: usize) -> Vec<serde_json::Value> {
        self.inner.list_relations(top).await
    }

    fn relations(&self) -> &AllRelationsMap {
        self.inner.relations()
    }
}

#[cfg(test)]
mod tests {
    use rmqtt::context::ServerContext;

    use super::*;

    const ALERTS: &str = "yardwatch/loco/210/alert";

    /// One listener subscribes as the only other one leaves, while `inner` routes a message.
    async fn is_newcomer_served(router: &dyn Router, inner: &DefaultRouter) -> bool {
        let id = |name: &str| Id::new(0, 1, None, None, name.into(), None);
        let (old, new) = (id("old"), id("new"));
        let subscribe = |id| router.add(ALERTS, id, SubscriptionOptions::default());
        subscribe(old.clone()).await.unwrap();
        let routing = inner.topics.read().await;
        let (added, removed, ()) = tokio::join!(
            biased;
            subscribe(new),
            router.remove(ALERTS, old),
            async move { drop(routing) }
        );
        assert!(added.is_ok() && removed.unwrap());
        let listeners = router.matches(id("gateway"), &ALERTS.into()).await.unwrap();
        listeners.values().any(|it| !it.is_empty())
    }

    #[tokio::test]
    async fn a_listener_that_subscribes_as_another_leaves_gets_its_messages() {
        let broker = ServerContext::new().build().await;
        let inner = DefaultRouter::new(Some(broker.clone()));
        assert!(is_newcomer_served(&SerialRouter::new(inner.clone()), &inner).await);

        let plain = DefaultRouter::new(Some(broker));
        assert!(
            !is_newcomer_served(&plain, &plain).await,
            "rmqtt no longer has the fault, so SerialRouter can go"
        );
    }
}
