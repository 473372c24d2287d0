use serde_json::{Value, json};

use super::Kind;

/// A JSON Schema of scenario files, for editors to complete and check them.
pub fn json_schema() -> Value {
    let section = || json!({"type": "object", "additionalProperties": false, "properties": {}});
    let mut root = section();
    root["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    root["title"] = "speedq scenario".into();
    root["properties"]["$schema"] = json!({"type": "string"});
    for key in super::all() {
        let mut node = &mut root;
        for part in key.name.split('.') {
            node = &mut node["properties"][part];
            if node.is_null() {
                *node = section();
            }
        }
        *node = of_kind(&key.kind);
        node["description"] = key.meaning.as_str().into();
    }
    let arrivals = &mut root["properties"]["arrivals"]["properties"];
    arrivals["gaps"]["type"] = json!(["object", "string"]);
    arrivals["batch"]["type"] = json!(["object", "integer"]);
    root
}

fn of_kind(kind: &Kind) -> Value {
    match kind {
        Kind::Positive => json!({"type": "number", "exclusiveMinimum": 0}),
        Kind::NonNegative => json!({"type": "number", "minimum": 0}),
        Kind::Between(low, high) => json!({"type": "number", "minimum": low, "maximum": high}),
        Kind::Whole(low, high) => json!({"type": "integer", "minimum": low, "maximum": high}),
        Kind::Duration | Kind::Power | Kind::Share => json!({"type": ["number", "string"], "minimum": 0}),
        Kind::Speed | Kind::PositiveDuration | Kind::Load => {
            json!({"type": ["number", "string"], "exclusiveMinimum": 0})
        }
        Kind::Flag => json!({"type": "boolean"}),
        Kind::Text => json!({"type": ["string", "integer"]}),
        Kind::Path => json!({"type": "string"}),
        Kind::Choice(words) => json!({"enum": words}),
        Kind::Either(first, second) => json!({"anyOf": [of_kind(first), of_kind(second)]}),
        Kind::List(kind) => json!({"anyOf": [{"type": "array", "items": of_kind(kind)}, of_kind(kind)]}),
    }
}
