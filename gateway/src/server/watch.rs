//! What the gateway keeps checking about itself.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use sd_notify::NotifyState;

use crate::disk;
use crate::hub::{Hub, Live};

const EVERY: Duration = Duration::from_millis(500);

/// Keeps an alarm raised for each damage that has not been checked. A command may find some too.
pub async fn damage(data: PathBuf, hub: Hub) {
    let mut raised = BTreeMap::new();
    loop {
        let folder = data.clone();
        if let Ok(found) =
            tokio::task::spawn_blocking(move || disk::damage::unchecked(&folder)).await
            && found != raised
        {
            let ended = std::mem::replace(&mut raised, found.clone())
                .into_keys()
                .map(|name| (name, None));
            let alarms = BTreeMap::from_iter(
                ended.chain(found.into_iter().map(|(name, reason)| (name, Some(reason)))),
            );
            let set = |live: &mut Live| {
                alarms
                    .into_iter()
                    .for_each(|(name, reason)| live.set_alarm(&format!("damage/{name}"), reason))
            };
            hub.run(set).await.ok();
        }
        tokio::time::sleep(EVERY).await;
    }
}

/// Tells systemd's watchdog that fixes are being judged. A restart would not bring an outside broker
/// back, and would cut the tablets off, so only the embedded one counts.
pub async fn progress(hub: Hub, is_broker_embedded: bool) {
    let Some(patience) = sd_notify::watchdog_enabled() else {
        return std::future::pending().await;
    };
    loop {
        if hub
            .run(Live::check_broker)
            .await
            .is_ok_and(|is_up| is_up || !is_broker_embedded)
        {
            sd_notify::notify(&[NotifyState::Watchdog]).ok();
        }
        tokio::time::sleep(EVERY.min(patience / 4)).await;
    }
}
