//! Files that a request carries: several as a form, or one as its whole body.

use aide::OperationInput;
use aide::generate::GenContext;
use aide::openapi::{MediaType, Operation, ReferenceOr, RequestBody};
use axum::extract::{FromRequest, Query, Request};
use axum::http::{StatusCode, header};
use bytes::Bytes;
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use tokio::sync::{Semaphore, SemaphorePermit};
use yardwatch_core::language::TypedReason;
use yardwatch_core::language::messages::{file, request};

use super::error::{ApiError, ApiResult, unreadable};
use crate::files::bundle::{Bundle, MAX_FILES, NamedFile};
use crate::hub::Hub;
use crate::worker::{self, Job};

pub const MAX_BYTES: usize = 64 << 20;

pub struct Uploads {
    files: Bundle,
    /// The JSON of the yard that the files are about.
    yard: Option<String>,
    pub crs: Option<String>,
    /// Any further upload waits unread, so that they cannot fill the memory together.
    _turn: SemaphorePermit<'static>,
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
    /// The JSON of the yard that came with the files, or else of the live one.
    pub async fn yard(&mut self, hub: &Hub) -> ApiResult<String> {
        let live = hub.run(|live| live.engine().yard().clone()).await?;
        let json = self
            .yard
            .take()
            .map_or_else(|| serde_json::to_string(live.file()), Ok);
        Ok(json.map_err(anyhow::Error::from)?)
    }

    pub async fn work<T: DeserializeOwned>(self, job: Job) -> ApiResult<T> {
        work(job, self.files).await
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
                _ if field.name() == Some("yard") => self.yard = Some(field.text().await?),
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
        static TURNS: Semaphore = Semaphore::const_new(2);
        let turn = TURNS.acquire().await.map_err(anyhow::Error::from)?;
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
            files: Bundle::default(),
            yard: None,
            _turn: turn,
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

pub async fn work<T: DeserializeOwned>(job: Job, files: Bundle) -> ApiResult<T> {
    let outcome = worker::run(job, files).await?;
    outcome.map_err(|reason| ApiError::new(StatusCode::UNPROCESSABLE_ENTITY, reason))
}
