//! Header comments for what WFDB's own fields cannot say of a signal or an annotation file, such as
//! `signal 1 samples: 500` or `annotations atr author: Sinode`.

use std::collections::HashMap;

use crate::{Lead, notes};

/// The values by their keys.
pub(super) struct Extras(HashMap<String, String>);

pub(super) fn of_signal(index: usize, field: &str, value: &str) -> String {
    notes::line(&format!("signal {index} {field}"), value)
}

pub(super) fn of_tier(extension: &str, field: &str, value: &str) -> String {
    notes::line(&format!("annotations {extension} {field}"), value)
}

impl Extras {
    /// Parts these from the other comments.
    pub fn take(mut comments: Vec<String>) -> (Self, Vec<String>) {
        let mut values = HashMap::new();
        comments.retain(|comment| {
            let Some((key, value)) = notes::split(comment) else {
                return true;
            };
            let is_extra = matches!(
                key.split(' ').collect::<Vec<_>>()[..],
                ["signal", _, "name" | "unit" | "samples"]
                    | ["annotations", _, "name" | "author" | "signal"]
            );
            values.extend(is_extra.then(|| (key.to_owned(), value)));
            !is_extra
        });
        (Self(values), comments)
    }

    pub fn mend_lead(&self, index: usize, lead: &mut Lead) {
        let get = |field| self.0.get(&format!("signal {index} {field}"));
        for (field, text) in [("name", &mut lead.name), ("unit", &mut lead.unit)] {
            if let Some(exact) = get(field) {
                text.clone_from(exact);
            }
        }
        let count = get("samples").and_then(|count| count.parse().ok());
        lead.sample_count = lead.sample_count.min(count.unwrap_or(u64::MAX));
    }

    pub fn tier(&self, extension: &str, field: &str) -> Option<String> {
        self.0
            .get(&format!("annotations {extension} {field}"))
            .cloned()
    }
}
