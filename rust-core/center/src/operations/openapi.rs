//! `/openapi.json`: an OpenAPI 3.1 description of every route in the table. `openapi.json` beside
//! this file adds the bodies and replies of those that programs call.

use axum::{Json, http::Method};
use serde_json::{Value, json};
use sinode_ecg::TechnicalFault;

use crate::web::{self, Access, Route};

pub(super) async fn description() -> Json<Value> {
    Json(describe())
}

fn describe() -> Value {
    let mut whole = written();
    whole["info"]["version"] = env!("CARGO_PKG_VERSION").into();
    whole["components"]["schemas"]["Fault"]["examples"] = json!(TechnicalFault::ALL);
    for route in web::routes() {
        let path = route.path.replace("{*", "{");
        let operation = &mut whole["paths"][&path][route.method.as_str().to_lowercase()];
        for (field, value) in outline(&route, &path) {
            if operation[field].is_null() {
                operation[field] = value;
            }
        }
    }
    whole
}

fn written() -> Value {
    serde_json::from_str(include_str!("openapi.json")).unwrap_or_default()
}

/// What the table of routes alone tells of an operation.
fn outline(route: &Route, path: &str) -> [(&'static str, Value); 5] {
    let posts = route.method == Method::POST;
    let session = match posts {
        true => json!([{ "session": [], "formKey": [] }]),
        false => json!([{ "session": [] }]),
    };
    let (tag, security) = match route.access {
        Access::Public => ("Public", json!([])),
        Access::Device => ("Phones", json!([{ "deviceToken": [] }])),
        Access::Staff => ("Staff", session),
        Access::Administrator => ("Administrators", session),
    };
    let names = path
        .split('{')
        .skip(1)
        .filter_map(|rest| rest.split('}').next());
    let parameter = |name| json!({ "name": name, "in": "path", "required": true, "schema": { "type": "string" } });
    let reply = json!({ "description": "A page, a file, a redirect or a refusal, for a browser." });
    [
        ("summary", route.summary.into()),
        ("tags", json!([tag])),
        ("security", security),
        ("parameters", names.map(parameter).collect()),
        ("responses", json!({ "default": reply })),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_written_operations_are_the_routes_that_programs_call() {
        let written = written();
        let written = written["paths"].as_object().unwrap().keys();
        let mut written: Vec<_> = written.map(String::as_str).collect();
        let mut called: Vec<_> = web::routes().iter().map(|route| route.path).collect();
        called.retain(|path| path.starts_with("/v1/") || ["/healthz", "/metrics"].contains(path));
        written.sort_unstable();
        called.sort_unstable();
        assert_eq!(written, called);
    }
}
