//! Files that a request carries: several as a form, or one as its whole body.

use aide::OperationInput;
use aide::generate::GenContext;
use aide::openapi::{MediaType, Operation, ReferenceOr, RequestBody};
use axum::extract::{FromRequest, Query, Request};
use axum::http::{StatusCode, header};
use bytes::Bytes;
use schemars::JsonSchema;
use serde::Deserialize;
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::{file, request};
use yardwatch_core::yard::Yard;

use super::error::{ApiError, ApiResult, unreadable};
use crate::files::bundle::{Bundle, MAX_FILES, NamedFile};
use crate::files::crs::Crs;
use crate::reason;

pub const MAX_BYTES: usize = 64 << 20;

#[derive(Default)]
pub struct Uploads {
    pub files: Bundle,
    /// The JSON of the yard that the files are about.
    yard: Option<Bytes>,
    crs: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
struct Details {
    /// The name of a file that is the whole body. One that ends in `.toml` is a yard file.
    #[serde(default)]
    name: String,
    /// The files' coordinate system, such as `EPSG:6673`, in place of any that they name.
    crs: Option<String>,
}

impl Uploads {
    pub fn yard(&self) -> anyhow::Result<Option<Yard>> {
        let read = |json: &Bytes| anyhow::Ok(Yard::new(serde_json::from_slice(json)?)?);
        self.yard.as_ref().map(read).transpose()
    }

    pub fn crs(&self) -> anyhow::Result<Option<Crs>> {
        let named = self.crs.as_deref().filter(|it| !it.trim().is_empty());
        named.map(str::parse).transpose()
    }

    /// For an error about them.
    pub fn name(&self) -> String {
        self.files
            .0
            .first()
            .map(|it| it.name.clone())
            .unwrap_or_default()
    }

    async fn read_form(&mut self, body: Bytes, boundary: String) -> multer::Result<()> {
        let whole = futures_util::stream::once(async { Ok::<_, std::io::Error>(body) });
        let mut form = multer::Multipart::new(whole, boundary);
        while let Some(field) = form
            .next_field()
            .await?
            .filter(|_| self.files.0.len() <= MAX_FILES)
        {
            match field.file_name().map(String::from) {
                _ if field.name() == Some("yard") => self.yard = Some(field.bytes().await?),
                name => self.files.0.push(NamedFile::new(
                    &name.unwrap_or_default(),
                    field.bytes().await?,
                )),
            }
        }
        Ok(())
    }
}

impl<S: Send + Sync> FromRequest<S> for Uploads {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &S) -> ApiResult<Self> {
        let refuse = |reason| ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason);
        let Query(Details { name, crs }) =
            Query::try_from_uri(request.uri()).map_err(|it| refuse(unreadable(it.body_text())))?;
        let kind = request
            .headers()
            .get(header::CONTENT_TYPE)
            .and_then(|it| it.to_str().ok());
        let boundary = kind.and_then(|it| multer::parse_boundary(it).ok());
        let body = Bytes::from_request(request, state)
            .await
            .map_err(|refusal| {
                let code = match refusal.status() {
                    StatusCode::PAYLOAD_TOO_LARGE => file::TOO_LARGE,
                    _ => request::UNREADABLE,
                };
                let cause = TypedReason::new(code, &[("detail", &refusal.body_text())]);
                ApiError::new(
                    refusal.status(),
                    TypedReason::verbatim(&name).with_details([cause]),
                )
            })?;
        let mut uploads = Self {
            crs,
            ..Self::default()
        };
        match boundary {
            Some(boundary) => uploads
                .read_form(body, boundary)
                .await
                .map_err(|it| refuse(unreadable(it)))?,
            None if body.is_empty() && name.is_empty() => {}
            None => uploads.files.0.push(NamedFile::new(&name, body)),
        }
        if uploads.files.0.len() > MAX_FILES {
            return Err(refuse(TypedReason::new(
                file::TOO_MANY_FILES,
                &[("most", &MAX_FILES)],
            )));
        }
        Ok(uploads)
    }
}

impl OperationInput for Uploads {
    fn operation_input(context: &mut GenContext, operation: &mut Operation) {
        Query::<Details>::operation_input(context, operation);
        let kinds = ["application/octet-stream", "multipart/form-data"];
        operation.request_body = Some(ReferenceOr::Item(RequestBody {
            description: Some(
                "One file, or a form of files. A field named `yard` holds a yard as JSON.".into(),
            ),
            content: kinds.map(|it| (it.into(), MediaType::default())).into(),
            ..RequestBody::default()
        }));
    }
}

/// Runs `job` off the async threads, one at a time, since each may take a core and much memory.
/// Its error is the sender's fault.
pub async fn work<T: Send + 'static>(
    job: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
) -> ApiResult<T> {
    static TURN: tokio::sync::Mutex<()> = tokio::sync::Mutex::const_new(());
    let turn = TURN.lock().await;
    let in_turn = move || {
        let _turn = turn;
        job()
    };
    let outcome = tokio::task::spawn_blocking(in_turn)
        .await
        .map_err(anyhow::Error::from)?;
    outcome.map_err(|error| ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason::of(&error)))
}
