//! Carries out requests on one connection after another, and passes on what the sensor sends.

use std::{collections::HashSet, panic::AssertUnwindSafe, sync::mpsc::Sender, time::Duration};

use btleplug::{
    api::{
        self, Central, CentralEvent, CentralState, Peripheral as _, ValueNotification, WriteType,
    },
    platform::Peripheral,
};
use futures_util::{FutureExt, StreamExt, future::Fuse, stream::BoxStream};
use tokio::{select, sync::mpsc::UnboundedReceiver, time::timeout};

use super::{BluetoothError, discovery};
use crate::{Characteristic, RadioEvent, RadioRequest};

/// How long one try at connecting looks for the sensor.
const SEARCH_FOR: Duration = Duration::from_secs(10);
/// A system that does not confirm the end of a link must not hold up the next.
const CLOSE_WITHIN: Duration = Duration::from_secs(3);

type Requests = UnboundedReceiver<Option<RadioRequest>>;

/// Why a connection, or a try at one, is over.
enum End {
    /// By a request that is still to be answered, or by the end of all requests.
    Asked(Option<RadioRequest>),
    /// Unasked, as this event tells.
    Broke(RadioEvent),
}

struct Link {
    peripheral: Peripheral,
    notifications: BoxStream<'static, ValueNotification>,
    changes: BoxStream<'static, CentralEvent>,
}

/// Runs until the requests end. Events that nobody takes any more are let go.
pub(super) async fn serve(name: &str, mut requests: Requests, events: Sender<RadioEvent>) {
    let tell = |event| drop(events.send(event));
    let mut next = requests.recv().await.flatten();
    while let Some(request) = next {
        match request {
            RadioRequest::Connect => {
                let mut opened = None;
                let life = connection(name, &mut opened, &mut requests, &tell);
                // A panic in the platform's code costs this connection, and not the session.
                let end = AssertUnwindSafe(life).catch_unwind().await;
                if let Some(peripheral) = opened {
                    let _ = timeout(CLOSE_WITHIN, peripheral.disconnect()).await;
                }
                match end.unwrap_or(End::Broke(RadioEvent::Disconnected)) {
                    End::Broke(event) => tell(event),
                    End::Asked(request) => {
                        next = request;
                        continue;
                    }
                }
            }
            RadioRequest::Disconnect => tell(RadioEvent::Disconnected),
            // It crossed with the news that the link is down, which answers it.
            _ => {}
        }
        next = requests.recv().await.flatten();
    }
}

/// `opened` is set as soon as there may be something to close.
async fn connection(
    name: &str,
    opened: &mut Option<Peripheral>,
    requests: &mut Requests,
    tell: &impl Fn(RadioEvent),
) -> End {
    let connected = select! {
        connected = connect(name, opened) => connected,
        request = requests.recv() => return End::Asked(request.flatten()),
    };
    match connected {
        Ok((link, event)) => {
            tell(event);
            link.run(requests, tell).await
        }
        Err(error) => End::Broke(failure(error)),
    }
}

async fn connect(
    name: &str,
    opened: &mut Option<Peripheral>,
) -> Result<(Link, RadioEvent), BluetoothError> {
    let (adapter, peripheral, nearby) = discovery::find(name, SEARCH_FOR).await?;
    *opened = Some(peripheral.clone());
    let open = async {
        let changes = adapter.events().await?;
        // Some systems call it an error that the link is already up.
        if let Err(error) = peripheral.connect().await
            && !peripheral.is_connected().await?
        {
            return Err(error);
        }
        peripheral.discover_services().await?;
        let notifications = peripheral.notifications().await?;
        // A link that drops meanwhile leaves part of a table, which must not pass for one without ECG.
        if !peripheral.is_connected().await? || peripheral.services().is_empty() {
            return Err(btleplug::Error::NotConnected);
        }
        Ok((changes, notifications))
    };
    let (changes, notifications) = open.await.map_err(BluetoothError::of)?;
    let event = RadioEvent::Connected {
        name: nearby.name,
        characteristics: peripheral.characteristics().iter().map(ours).collect(),
        mtu: peripheral.mtu(),
    };
    let link = Link {
        peripheral,
        notifications,
        changes,
    };
    Ok((link, event))
}

impl Link {
    async fn run(mut self, requests: &mut Requests, tell: &impl Fn(RadioEvent)) -> End {
        let mut subscribed = HashSet::new();
        let mut operation = Box::pin(Fuse::terminated());
        loop {
            select! {
                // What the sensor sent goes before the news that it is gone.
                biased;
                answer = &mut operation => tell(answer),
                notification = self.notifications.next() => {
                    let Some(ValueNotification { service_uuid, uuid, value }) = notification else {
                        break;
                    };
                    let characteristic = Characteristic { service: service_uuid, uuid };
                    // BlueZ announces the value of each read as if it had been notified.
                    if subscribed.contains(&characteristic) {
                        tell(RadioEvent::Notification { characteristic, bytes: value });
                    }
                }
                change = self.changes.next() => match change {
                    Some(CentralEvent::DeviceDisconnected(id)) if id == self.peripheral.id() => break,
                    Some(CentralEvent::StateUpdate(CentralState::PoweredOff)) | None => break,
                    Some(_) => {}
                },
                request = requests.recv() => match request.flatten() {
                    last @ (None | Some(RadioRequest::Connect | RadioRequest::Disconnect)) => {
                        return End::Asked(last);
                    }
                    Some(request) => {
                        if let RadioRequest::Subscribe { characteristic, .. } = request {
                            subscribed.insert(characteristic);
                        }
                        operation.set(answer(&self.peripheral, request).fuse());
                    }
                },
            }
        }
        End::Broke(RadioEvent::Disconnected)
    }
}

async fn answer(peripheral: &Peripheral, request: RadioRequest) -> RadioEvent {
    let outcome = carry_out(peripheral, request).await;
    outcome.unwrap_or_else(|error| failure(BluetoothError::of(error)))
}

async fn carry_out(peripheral: &Peripheral, request: RadioRequest) -> btleplug::Result<RadioEvent> {
    let theirs = |wanted: Characteristic| {
        let mut all = peripheral.characteristics().into_iter();
        let found = all.find(|characteristic| ours(characteristic) == wanted);
        found.ok_or(btleplug::Error::NoSuchCharacteristic)
    };
    Ok(match request {
        // The system agrees the MTU by itself, and chooses between notifications and indications.
        RadioRequest::RequestMtu { .. } => RadioEvent::MtuChanged {
            mtu: peripheral.mtu(),
        },
        RadioRequest::Subscribe { characteristic, .. } => {
            peripheral.subscribe(&theirs(characteristic)?).await?;
            RadioEvent::Subscribed { characteristic }
        }
        RadioRequest::Read { characteristic } => RadioEvent::Read {
            characteristic,
            bytes: peripheral.read(&theirs(characteristic)?).await?,
        },
        RadioRequest::Write {
            characteristic,
            bytes,
        } => {
            let (target, kind) = (theirs(characteristic)?, WriteType::WithResponse);
            peripheral.write(&target, &bytes, kind).await?;
            RadioEvent::Written { characteristic }
        }
        RadioRequest::Connect | RadioRequest::Disconnect => {
            return Err(btleplug::Error::NotSupported("that on an open link".into()));
        }
    })
}

fn ours(characteristic: &api::Characteristic) -> Characteristic {
    Characteristic {
        service: characteristic.service_uuid,
        uuid: characteristic.uuid,
    }
}

fn failure(error: BluetoothError) -> RadioEvent {
    let error = error.for_radio();
    RadioEvent::Failed { error }
}
