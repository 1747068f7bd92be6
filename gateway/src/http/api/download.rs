//! Answering with a file.

use std::marker::PhantomData;

use aide::OperationOutput;
use aide::generate::GenContext;
use aide::openapi::{self, MediaType, Operation, StatusCode};
use axum::http::header;
use axum::response::{IntoResponse, Response};

pub trait FileFormat {
    const CONTENT_TYPE: &str;
}

pub struct Csv;
pub struct Jpeg;
pub struct JsonLines;
pub struct Toml;

impl FileFormat for Csv {
    const CONTENT_TYPE: &str = "text/csv; charset=utf-8";
}

impl FileFormat for Jpeg {
    const CONTENT_TYPE: &str = "image/jpeg";
}

impl FileFormat for JsonLines {
    const CONTENT_TYPE: &str = "application/jsonl";
}

impl FileFormat for Toml {
    const CONTENT_TYPE: &str = "application/toml";
}

pub struct Download<F>(Response, PhantomData<F>);

impl<F: FileFormat> Download<F> {
    pub fn new(file_name: &str, contents: impl IntoResponse) -> Self {
        let headers = [
            (header::CONTENT_TYPE, F::CONTENT_TYPE.into()),
            (
                header::CONTENT_DISPOSITION,
                format!("attachment; filename=\"{file_name}\""),
            ),
        ];
        Self((headers, contents).into_response(), PhantomData)
    }
}

impl<F> IntoResponse for Download<F> {
    fn into_response(self) -> Response {
        self.0
    }
}

impl<F: FileFormat> OperationOutput for Download<F> {
    type Inner = ();

    fn inferred_responses(
        _: &mut GenContext,
        _: &mut Operation,
    ) -> Vec<(Option<StatusCode>, openapi::Response)> {
        let file = openapi::Response {
            description: "A file to save.".into(),
            content: [(F::CONTENT_TYPE.into(), MediaType::default())].into(),
            ..Default::default()
        };
        vec![(Some(StatusCode::Code(200)), file)]
    }
}
