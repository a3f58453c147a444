//! The Patient and Device resources, and which details are left for the Observation's notes.

use serde_json::{Value, json};
use sinode_ecg::{Device, Patient, Sex};

use super::json::{items, owned, pruned, string, text};
use crate::{Details, Equipment};

fn field(text: &Option<String>) -> Option<String> {
    text.as_deref().and_then(string)
}

/// The patient and the first device, as far as these resources tell of them.
pub(super) fn read(patient: &Value, device: &Value) -> Details {
    let contact = |system: &str| {
        let mut contacts = items(&patient["telecom"]).iter();
        owned(&contacts.find(|contact| contact["system"] == system)?["value"])
    };
    // A name or an address is given whole, or in parts.
    let whole = |value: &Value, keys: &[&str], between: &str| {
        let parts = keys.iter().map(|key| &value[key]);
        let parts = parts.flat_map(|part| items(part).iter().chain([part]));
        let parts: Vec<_> = parts.filter_map(text).collect();
        owned(&value["text"]).or_else(|| (!parts.is_empty()).then(|| parts.join(between)))
    };
    let address = ["line", "postalCode", "city", "state", "country"];
    let equipment = Equipment {
        device: Device {
            id: owned(&device["identifier"][0]["value"]),
            manufacturer: owned(&device["manufacturer"]),
            model: owned(&device["modelNumber"]).or(owned(&device["deviceName"][0]["name"])),
            firmware: owned(&device["version"][0]["value"]),
        },
        kind: owned(&device["type"]["text"]),
        serial_number: owned(&device["serialNumber"]),
        properties: Vec::new(),
    };
    Details {
        patient: Patient {
            id: owned(&patient["identifier"][0]["value"]),
            name: whole(&patient["name"][0], &["given", "family"], " "),
            sex: serde_json::from_value::<Sex>(patient["gender"].clone()).ok(),
            birth_date: text(&patient["birthDate"]).and_then(|date| date.parse().ok()),
            address: whole(&patient["address"][0], &address, ", "),
            phone: contact("phone"),
        },
        fax: contact("fax"),
        email: contact("email"),
        equipment: Vec::from_iter((equipment != Equipment::default()).then_some(equipment)),
        ..Details::default()
    }
}

/// The Patient and the Device, each null if nothing is known of it.
pub(super) fn write(details: &Details) -> [Value; 2] {
    let patient = &details.patient;
    let contact = |system: &str, value: &Option<String>| {
        field(value).map(|value| json!({"system": system, "value": value}))
    };
    let patient = json!({
        "identifier": [{"value": field(&patient.id)}],
        "name": [{"text": field(&patient.name)}],
        "gender": patient.sex,
        "birthDate": patient.birth_date.filter(|date| date.year() > 0),
        "address": [{"text": field(&patient.address)}],
        "telecom": [
            contact("phone", &patient.phone),
            contact("fax", &details.fax),
            contact("email", &details.email),
        ],
    });
    let equipment = details.equipment.first().cloned().unwrap_or_default();
    let device = json!({
        "identifier": [{"value": field(&equipment.device.id)}],
        "manufacturer": field(&equipment.device.manufacturer),
        "modelNumber": field(&equipment.device.model),
        "version": [{"value": field(&equipment.device.firmware)}],
        "type": {"text": field(&equipment.kind)},
        "serialNumber": field(&equipment.serial_number),
    });
    [("Patient", patient), ("Device", device)].map(|(kind, resource)| {
        let mut resource = pruned(resource);
        if resource == json!({}) {
            return Value::Null;
        }
        resource["resourceType"] = kind.into();
        resource["id"] = kind.to_lowercase().into();
        resource
    })
}

/// Calls `$each` on the same field of two `Details`, for each that has an element in FHIR.
macro_rules! each_field {
    ($each:ident, $a:ident, $b:ident) => {
        each_field!($each, $a, $b: id, investigator, fax, email, start.date, start.time,
            start.utc_offset, patient.id, patient.name, patient.sex, patient.birth_date,
            patient.address, patient.phone);
        if let (Some(a), Some(b)) = ($a.equipment.first_mut(), $b.equipment.first()) {
            each_field!($each, a, b: kind, serial_number, device.id, device.manufacturer,
                device.model, device.firmware);
        }
    };
    ($each:ident, $a:ident, $b:ident: $($($field:ident).+),+) => {
        $($each(&mut $a.$($field).+, &$b.$($field).+);)+
    };
}

/// Takes out of `details` what `held` says just so.
pub(super) fn without(mut details: Details, held: &Details) -> Details {
    fn clear<T: PartialEq>(field: &mut Option<T>, held: &Option<T>) {
        if field == held {
            *field = None;
        }
    }
    each_field!(clear, details, held);
    if details.equipment == [Equipment::default()] {
        details.equipment.clear();
    }
    details
}

/// Fills in from `held` what `details` does not say.
pub(super) fn complete(details: &mut Details, held: &Details) {
    fn fill<T: Clone>(field: &mut Option<T>, held: &Option<T>) {
        *field = field.take().or_else(|| held.clone());
    }
    if details.equipment.is_empty() {
        details.equipment.clone_from(&held.equipment);
    }
    each_field!(fill, details, held);
}
