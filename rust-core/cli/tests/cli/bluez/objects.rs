//! The objects that BlueZ shows on the bus, with the properties that it always gives them.

use std::collections::BTreeMap;

use dbus::arg::{PropMap, RefArg, Variant};
use sinode_sensors::Characteristic;

pub const ADAPTER_PATH: &str = "/org/bluez/hci0";
pub const DEVICE: &str = "org.bluez.Device1";
pub const CHARACTERISTIC: &str = "org.bluez.GattCharacteristic1";
pub const MTU: u16 = 232;

/// Each object's interface and properties, by path.
pub type Tree = BTreeMap<String, (&'static str, PropMap)>;

pub fn property(name: &str, value: impl RefArg + 'static) -> (String, Variant<Box<dyn RefArg>>) {
    (name.into(), Variant(Box::new(value)))
}

fn text(name: &str, value: impl ToString) -> (String, Variant<Box<dyn RefArg>>) {
    property(name, value.to_string())
}

pub fn add_adapter(tree: &mut Tree, powered: bool, discovering: bool) {
    let properties = [
        text("Address", "00:00:5E:00:53:00"),
        text("AddressType", "public"),
        text("Name", "bedside"),
        text("Alias", "bedside"),
        text("Modalias", "usb:v1D6Bp0246d0552"),
        property("Powered", powered),
        property("Discovering", discovering),
    ];
    let adapter = ("org.bluez.Adapter1", properties.into());
    tree.insert(ADAPTER_PATH.into(), adapter);
}

pub fn device_path(address: &str) -> String {
    format!("{ADAPTER_PATH}/dev_{}", address.replace(':', "_"))
}

/// Only a device that is being heard has a signal strength.
pub fn add_device(tree: &mut Tree, address: &str, name: &str, rssi: Option<i16>, connected: bool) {
    let mut properties = PropMap::from([
        text("Address", address),
        text("AddressType", "random"),
        text("Name", name),
        text("Alias", name),
        property("Connected", connected),
        property("ServicesResolved", connected),
    ]);
    let flags = ["Paired", "Trusted", "Blocked", "LegacyPairing"];
    properties.extend(flags.map(|flag| property(flag, false)));
    properties.extend(rssi.map(|dbm| property("RSSI", dbm)));
    tree.insert(device_path(address), (DEVICE, properties));
}

/// A path for each characteristic, under one for its service.
pub fn lay_out(device: &str, table: &[Characteristic]) -> BTreeMap<String, Characteristic> {
    let paths = table.iter().enumerate().map(|(index, characteristic)| {
        let service = table
            .iter()
            .position(|c| c.service == characteristic.service);
        let path = format!("{device}/service{:04x}/char{index:04x}", service.unwrap());
        (path, *characteristic)
    });
    paths.collect()
}

pub fn add_characteristic(tree: &mut Tree, path: &str, characteristic: Characteristic) {
    let service = [
        text("UUID", characteristic.service),
        property("Primary", true),
    ];
    let parent = path.rsplit_once('/').unwrap().0;
    tree.insert(parent.into(), ("org.bluez.GattService1", service.into()));
    let flags = ["read", "write", "notify"].map(String::from).to_vec();
    let properties = [
        text("UUID", characteristic.uuid),
        property("Flags", flags),
        property("MTU", MTU),
    ];
    tree.insert(path.into(), (CHARACTERISTIC, properties.into()));
}

/// The introspection of `path`, as far as it names the children.
pub fn children(tree: &Tree, path: &str) -> String {
    let prefix = format!("{path}/");
    let names = tree.keys().filter_map(|other| other.strip_prefix(&prefix));
    let names = names.filter(|name| !name.contains('/'));
    let nodes: Vec<_> = names
        .map(|name| format!(r#"<node name="{name}"/>"#))
        .collect();
    format!("<node>{}</node>", nodes.concat())
}
