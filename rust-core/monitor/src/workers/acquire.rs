//! Acquisition: runs the sensor's state machine, and turns its packets into signal.

use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use sinode_ecg::Strip;
use sinode_sensors::{RadioEvent, RadioRequest, Sensor, SensorOutput};

use super::{
    Barrier, Shared,
    analyse::{Acquired, Packet},
};
use crate::{Event, Fault};

pub(crate) enum Input {
    Connect,
    Disconnect,
    Radio(Duration, RadioEvent),
    Barrier(Barrier),
}

pub(super) fn run(
    shared: &Shared,
    queue: &Receiver<Input>,
    requests: &Sender<RadioRequest>,
    analyse: &Sender<Acquired>,
) {
    let tell = |event| shared.screen.tell(event);
    let pass_on = |acquired| drop(analyse.send(acquired));
    let mut sensor = Sensor::new();
    let mut arrived_at = shared.config.started_at;
    for input in queue {
        let outputs = match input {
            Input::Connect => sensor.start(),
            Input::Disconnect => sensor.stop(),
            Input::Radio(now, event) => {
                arrived_at = shared.config.wall_time(now);
                sensor.handle(now, event)
            }
            Input::Barrier(barrier) => {
                pass_on(Acquired::Barrier(barrier));
                continue;
            }
        };
        for output in outputs {
            match output {
                SensorOutput::Request(request) => drop(requests.send(request)),
                SensorOutput::Samples(samples) => {
                    let strip = Strip {
                        start_s: samples.start_s,
                        rate_hz: samples.rate_hz,
                        microvolts: samples.microvolts(),
                    };
                    tell(Event::Signal(strip.clone()));
                    pass_on(Acquired::Packet(Packet {
                        gap_s: samples.gap_s,
                        strip,
                        arrived_at,
                    }));
                }
                SensorOutput::Device(device) => {
                    tell(Event::Device(device.clone()));
                    pass_on(Acquired::Device(device));
                }
                SensorOutput::Status(status) => tell(Event::Sensor(status)),
                SensorOutput::Battery { percent } => tell(Event::Battery { percent }),
                SensorOutput::Fault(fault) => tell(Event::Fault(Fault::Sensor(fault))),
            }
        }
    }
}
