//! A supervisor's changes to who is let in.

use std::sync::Arc;

use axum::Json;
use axum::extract::{FromRequestParts, Path, State};
use axum::http::request::Parts;
use yardwatch_core::protocol::api::{
    Credentials, Device, EnrolmentCode, NewAccount, NewTablet, Roster,
};

use super::{ApiError, ApiResult, Site, Supervisor, Viewer};
use crate::access::{Denied, Register, hash_password};
use crate::hub::{Happening, wall_clock};

type Answer<T = Roster> = ApiResult<Json<T>>;

pub async fn list(State(site): State<Arc<Site>>, _: Viewer) -> Json<Roster> {
    Json(site.gate.store.current().roster())
}

pub async fn set_account(editor: Editor, Json(new): Json<NewAccount>) -> Answer {
    let what = format!("set account {}", new.name);
    let set = move |register: &mut Register| {
        register.set_account(&new.name, new.role, hash_password(&new.password)?)?;
        Ok(register.roster())
    };
    editor.change(what, set).await
}

pub async fn remove_account(editor: Editor, Path(name): Path<String>) -> Answer {
    editor
        .remove("removed account", name, Register::remove_account)
        .await
}

pub async fn issue_code(editor: Editor, Json(new): Json<NewTablet>) -> Answer<EnrolmentCode> {
    let what = format!("issued an enrolment code for locomotive {}", new.loco);
    editor
        .change(what, |register| register.issue_code(new.loco, wall_clock()))
        .await
}

pub async fn revoke_tablet(editor: Editor, Path(name): Path<String>) -> Answer {
    editor
        .remove("revoked", name, Register::revoke_tablet)
        .await
}

pub async fn set_device(editor: Editor, Json(device): Json<Device>) -> Answer<Credentials> {
    let what = format!("set device {}", device.name);
    editor
        .change(what, |register| register.set_device(device))
        .await
}

pub async fn remove_device(editor: Editor, Path(name): Path<String>) -> Answer {
    editor
        .remove("revoked device", name, Register::remove_device)
        .await
}

/// A supervisor, whose changes to the register go on the record.
pub struct Editor {
    site: Arc<Site>,
    author: String,
}

impl FromRequestParts<Arc<Site>> for Editor {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, site: &Arc<Site>) -> ApiResult<Self> {
        let Supervisor(author) = Supervisor::from_request_parts(request, site).await?;
        Ok(Self {
            site: site.clone(),
            author: author.name,
        })
    }
}

impl Editor {
    async fn remove(
        self,
        verb: &str,
        name: String,
        remove: fn(&mut Register, &str) -> Result<(), Denied>,
    ) -> Answer {
        self.change(format!("{verb} {name}"), move |register| {
            remove(register, &name).map(|()| register.roster())
        })
        .await
    }

    async fn change<T: Send + 'static>(
        self,
        change: String,
        make: impl FnOnce(&mut Register) -> Result<T, Denied> + Send + 'static,
    ) -> Answer<T> {
        let Self { site, author } = self;
        let outcome = site.gate.slowly(|gate| gate.store.change(make)).await?;
        tracing::info!(author, change, "access changed");
        let happening = Happening::Access { change, author };
        site.hub.run(|live| live.tell(happening)).await?;
        Ok(Json(outcome))
    }
}
