use serde_json::Value;

use super::{Http, Reply};

/// The OpenAPI description that a gateway serves.
pub struct Description(pub Value);

pub struct Operation<'a> {
    pub method: String,
    /// With its parameters in braces.
    pub path: &'a str,
    pub details: &'a Value,
}

impl Description {
    pub async fn read(http: &mut Http) -> Self {
        Self(http.get("/api/openapi.json").await.ok())
    }

    pub fn operations(&self) -> Vec<Operation<'_>> {
        let mut operations = Vec::new();
        for (path, methods) in self.0["paths"].as_object().unwrap() {
            let methods = methods.as_object().unwrap().iter();
            for (method, details) in methods.filter(|(key, _)| *key != "parameters") {
                operations.push(Operation {
                    method: method.to_uppercase(),
                    path,
                    details,
                });
            }
        }
        assert!(operations.len() > 50, "too few operations were found");
        operations
    }
}

impl Operation<'_> {
    pub fn name(&self) -> String {
        format!("{} {}", self.method, self.path)
    }

    pub fn needs_login(&self) -> bool {
        self.details.get("security").is_some()
    }

    pub fn allows(&self, role: &str) -> bool {
        let roles = self.details["x-roles"].as_array();
        roles.is_none_or(|roles| roles.iter().any(|it| it == role))
    }

    /// Sends no body, and `1` for each parameter of the path.
    pub async fn call(&self, http: &Http) -> Reply {
        let segments = self.path.split('/');
        let path = Vec::from_iter(segments.map(|it| if it.starts_with('{') { "1" } else { it }));
        http.clone()
            .request(&self.method, &path.join("/"), Value::Null)
            .await
    }
}
