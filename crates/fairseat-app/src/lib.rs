//! The local web app of `fairseat app`. It turns requests into the libraries' runs, and decides nothing. It serves the command, and is no
//! stable interface.
//!
//! `server` takes a request that `guard` lets through, and `routes` says who answers it. All work is files in one folder, which `work` confines.

#![doc(hidden)]

mod assets;
mod guard;
mod inputs;
mod jobs;
mod lookup;
mod problems;
mod results;
mod routes;
mod rules;
mod server;
mod settings;
mod studies;
mod tasks;
mod work;

use std::{
    io,
    net::{Ipv4Addr, TcpListener},
    path::{Path, PathBuf},
};

use guard::Guard;

/// The page that leads a browser to the app. The address is not given as an argument, which other users of the computer could read.
const DOOR: &str = "open-the-app.html";

/// An app that listens, and has yet to serve.
#[derive(Debug)]
pub struct App {
    listener: TcpListener,
    guard: Guard,
    folder: PathBuf,
}

impl App {
    /// Makes the work folder if need be, and makes it the process's current one. The port 0 is any free one.
    ///
    /// # Errors
    ///
    /// If the folder cannot be entered, or the port is taken.
    pub fn open(folder: &Path, port: u16) -> io::Result<Self> {
        let about =
            |what: String| move |error: io::Error| io::Error::other(format!("{what}: {error}"));
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .map_err(about(format!("cannot listen on port {port}")))?;
        let folder =
            work::enter(folder).map_err(about(format!("cannot work in {}", folder.display())))?;
        Ok(Self { guard: Guard::new(listener.local_addr()?)?, listener, folder })
    }

    /// With the key.
    pub fn address(&self) -> String {
        self.guard.address()
    }

    /// The work folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Opens the user's browser at the app.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn open_browser(&self) -> io::Result<()> {
        let page = format!(
            "<!DOCTYPE html>\n<meta http-equiv=\"refresh\" content=\"0;url={0}\">\n<a href=\"{0}\">Open fairseat</a>\n",
            self.address()
        );
        work::write_secret(DOOR.as_ref(), page.as_bytes())?;
        open::that_detached(self.folder.join(DOOR))
    }

    /// Serves until the process ends.
    ///
    /// # Errors
    ///
    /// If the system refuses to go on.
    pub fn serve(self) -> io::Result<()> {
        server::serve(self.listener, self.guard)
    }
}
