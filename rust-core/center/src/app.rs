//! What the requests and the workers of one running instance share.

use std::sync::Arc;

use tokio::sync::watch;

use crate::{Settings, operations::Vitals, store::Store};

pub(crate) struct App {
    pub store: Arc<Store>,
    pub settings: Settings,
    /// The base of links to this center, with no slash at its end.
    pub url: String,
    /// Turns true when the instance shuts down. Long work and open streams must watch it.
    pub stopping: watch::Receiver<bool>,
    pub vitals: Vitals,
}

impl App {
    pub fn new(
        store: Arc<Store>,
        settings: Settings,
        url: String,
        stopping: watch::Receiver<bool>,
    ) -> Self {
        Self {
            store,
            settings,
            url,
            stopping,
            vitals: Vitals::default(),
        }
    }
}
