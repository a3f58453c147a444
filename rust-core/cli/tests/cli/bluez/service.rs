//! Turns BlueZ's method calls into a simulated sensor's requests, and its events into replies and
//! signals.

use std::{collections::BTreeMap, ffi::CString, mem, time::Instant};

use dbus::{
    Message, MessageType, Path,
    arg::{PropMap, RefArg},
};
use sinode_sensors::{Characteristic, RadioError, RadioEvent, RadioRequest, Simulator, Uuid};

use super::objects::{self, CHARACTERISTIC, DEVICE, MTU, Tree, property};

pub const NAME: &str = "Polar H10 1A2B3C4D";
pub const ADDRESS: &str = "00:00:5E:00:53:01";
/// The one characteristic that indicates and does not notify.
const CONTROL_POINT: Uuid = Uuid::from_u128(0xFB005C81_02E7_F387_1CAD_8ACD2D8DF0C8);

pub struct Service {
    pub has_adapter: bool,
    pub is_powered: bool,
    /// The sensor refuses writes, as one does that wants to be paired.
    pub wants_pairing: bool,
    /// Where the sensor advertises.
    pub address: &'static str,
    /// Every value that has been written.
    pub written: Vec<Vec<u8>>,
    pub(super) is_over: bool,
    is_discovering: bool,
    sensor: Box<dyn Simulator>,
    /// The sensor's clock starts with its first connection.
    began: Option<Instant>,
    /// Empty while there is no link.
    table: BTreeMap<String, Characteristic>,
    /// The call that the sensor has yet to answer.
    open: Option<Message>,
    outgoing: Vec<Message>,
}

impl Service {
    pub(super) fn new(sensor: Box<dyn Simulator>) -> Self {
        Self {
            has_adapter: true,
            is_powered: true,
            wants_pairing: false,
            address: ADDRESS,
            written: Vec::new(),
            is_over: false,
            is_discovering: false,
            sensor,
            began: None,
            table: BTreeMap::new(),
            open: None,
            outgoing: Vec::new(),
        }
    }

    pub fn is_connected(&self) -> bool {
        !self.table.is_empty()
    }

    /// Ends the link unasked.
    pub fn drop_link(&mut self) {
        self.sensor.request(RadioRequest::Disconnect);
        self.run_sensor();
    }

    /// Takes what came from the bus, and gives what is to be sent.
    pub(super) fn turn(&mut self, message: Option<Message>) -> Vec<Message> {
        self.run_sensor();
        if let Some(call) = message.filter(|m| m.msg_type() == MessageType::MethodCall) {
            self.call(call);
            self.run_sensor();
        }
        mem::take(&mut self.outgoing)
    }

    fn tree(&self) -> Tree {
        let mut tree = Tree::new();
        if !self.has_adapter {
            return tree;
        }
        objects::add_adapter(&mut tree, self.is_powered, self.is_discovering);
        let heard = |dbm| self.is_discovering.then_some(dbm);
        let is_connected = self.is_connected();
        for (address, name, rssi, is_connected) in [
            (
                self.address,
                NAME,
                heard(-58).filter(|_| !is_connected),
                is_connected,
            ),
            ("00:00:5E:00:53:02", "Kettle\x1b[2J", heard(-40), false),
            (
                "00:00:5E:00:53:03",
                "Movesense 174630000192",
                heard(-81),
                false,
            ),
            // Remembered from another day.
            ("00:00:5E:00:53:04", "Polar H10 0FF0FF00", None, false),
        ] {
            objects::add_device(&mut tree, address, name, rssi, is_connected);
        }
        for (path, &characteristic) in &self.table {
            objects::add_characteristic(&mut tree, path, characteristic);
        }
        tree
    }

    fn call(&mut self, call: Message) {
        let (path, member) = (
            call.path().unwrap().to_string(),
            call.member().unwrap().to_string(),
        );
        let (mut tree, reply) = (self.tree(), call.method_return());
        let is_sensor = path == objects::device_path(self.address);
        let reply = match (member.as_str(), self.table.get(&path).copied()) {
            ("GetManagedObjects", _) => {
                let objects = tree.into_iter();
                let objects = objects.map(|(path, it)| (Path::from(path), BTreeMap::from([it])));
                reply.append1(BTreeMap::from_iter(objects))
            }
            _ if !tree.contains_key(&path) => error(
                &call,
                "org.freedesktop.DBus.Error.UnknownObject",
                "no such object",
            ),
            ("Introspect", _) => reply.append1(objects::children(&tree, &path)),
            ("GetAll", _) => reply.append1(&tree[&path].1),
            ("Get", _) => {
                let (_, name): (&str, &str) = call.read2().unwrap();
                reply.append1(tree.remove(&path).unwrap().1.remove(name).unwrap())
            }
            // The one property that btleplug sets.
            ("Set", _) => {
                self.is_powered = true;
                reply
            }
            ("SetDiscoveryFilter", _) => reply,
            ("StartDiscovery" | "StopDiscovery", _) => {
                self.is_discovering = member == "StartDiscovery";
                reply
            }
            ("Connect", _) if is_sensor && self.is_connected() => error(
                &call,
                "org.bluez.Error.AlreadyConnected",
                "Already Connected",
            ),
            ("Connect", _) if is_sensor => {
                self.began.get_or_insert_with(Instant::now);
                return self.ask(call, RadioRequest::Connect);
            }
            ("Disconnect", _) if is_sensor => {
                self.drop_link();
                reply
            }
            ("ReadValue", Some(characteristic)) => {
                return self.ask(call, RadioRequest::Read { characteristic });
            }
            ("WriteValue", Some(_)) if self.wants_pairing => {
                error(&call, "org.bluez.Error.NotPermitted", "Not paired")
            }
            ("WriteValue", Some(characteristic)) => {
                let bytes: Vec<u8> = call.read1().unwrap();
                self.written.push(bytes.clone());
                return self.ask(
                    call,
                    RadioRequest::Write {
                        characteristic,
                        bytes,
                    },
                );
            }
            ("StartNotify", Some(characteristic)) => {
                let indications = characteristic.uuid == CONTROL_POINT;
                return self.ask(
                    call,
                    RadioRequest::Subscribe {
                        characteristic,
                        indications,
                    },
                );
            }
            _ => error(
                &call,
                "org.bluez.Error.NotSupported",
                "Operation is not supported",
            ),
        };
        self.outgoing.push(reply);
    }

    fn ask(&mut self, call: Message, request: RadioRequest) {
        self.open = Some(call);
        self.sensor.request(request);
    }

    fn reply(&mut self, make: impl FnOnce(&Message) -> Message) {
        self.outgoing.extend(self.open.take().as_ref().map(make));
    }

    fn run_sensor(&mut self) {
        let Some(now) = self.began.map(|began| began.elapsed()) else {
            return;
        };
        let device = objects::device_path(self.address);
        while let Some((_, event)) = self.sensor.next_event_until(now) {
            match event {
                // BlueZ agrees the MTU by itself, before it calls the link ready.
                RadioEvent::Connected {
                    characteristics, ..
                } => {
                    self.table = objects::lay_out(&device, &characteristics);
                    self.changed(&device, DEVICE, "Connected", true);
                    self.sensor.request(RadioRequest::RequestMtu { mtu: MTU });
                }
                RadioEvent::Disconnected => {
                    self.reply(|call| error(call, "org.bluez.Error.Failed", "Not connected"));
                    if !mem::take(&mut self.table).is_empty() {
                        self.changed(&device, DEVICE, "Connected", false);
                    }
                }
                RadioEvent::MtuChanged { .. }
                | RadioEvent::Subscribed { .. }
                | RadioEvent::Written { .. } => self.reply(Message::method_return),
                RadioEvent::Read {
                    characteristic,
                    bytes,
                } => {
                    self.reply(|call| call.method_return().append1(&bytes));
                    self.value_changed(characteristic, bytes);
                }
                RadioEvent::Notification {
                    characteristic,
                    bytes,
                } => self.value_changed(characteristic, bytes),
                RadioEvent::Failed { error: failure } => self.reply(|call| match failure {
                    RadioError::Other { reason } => error(call, "org.bluez.Error.Failed", &reason),
                    _ => error(call, "org.bluez.Error.NotPermitted", "Not paired"),
                }),
            }
        }
    }

    fn value_changed(&mut self, characteristic: Characteristic, bytes: Vec<u8>) {
        let path = self.table.iter().find(|(_, c)| **c == characteristic);
        let path = path.unwrap().0.clone();
        self.changed(&path, CHARACTERISTIC, "Value", bytes);
    }

    fn changed(&mut self, path: &str, interface: &str, name: &str, value: impl RefArg + 'static) {
        let signal =
            Message::new_signal(path, "org.freedesktop.DBus.Properties", "PropertiesChanged");
        let changes = PropMap::from([property(name, value)]);
        (self.outgoing).push(
            signal
                .unwrap()
                .append3(interface, changes, Vec::<String>::new()),
        );
    }
}

fn error(call: &Message, name: &str, text: &str) -> Message {
    call.error(&name.into(), &CString::new(text).unwrap())
}
