//! Who is answered, and what a browser may do with the answer.
//!
//! Every path starts with a random key, which keeps out other users and programs of this computer. The Host must be the app's own, so that no
//! other site can take its place by a name that leads here. Any Origin must be its own too.

use std::{io, net::SocketAddr};

use axum::http::{HeaderMap, HeaderName, header};
use fairseat_io::{random_seed, report_script_digest};

#[derive(Debug)]
pub(crate) struct Guard {
    host: String,
    key: String,
}

impl Guard {
    pub(crate) fn new(address: SocketAddr) -> io::Result<Self> {
        Ok(Self { host: address.to_string(), key: random_seed()? + &random_seed()? })
    }

    pub(crate) fn address(&self) -> String {
        format!("http://{}/{}/", self.host, self.key)
    }

    /// The path after the key, if the request may be answered.
    pub(crate) fn admit<'a>(&self, headers: &HeaderMap, path: &'a str) -> Option<&'a str> {
        let is_only = |name, own: &str| headers.get_all(name).iter().all(|given| given == own);
        let is_own = headers.contains_key(header::HOST)
            && is_only(header::HOST, &self.host)
            && is_only(header::ORIGIN, &format!("http://{}", self.host));
        let (key, rest) = path.strip_prefix('/')?.split_once('/')?;
        // It takes as long wherever the two differ.
        let difference = key
            .bytes()
            .zip(self.key.bytes())
            .fold(key.len() ^ self.key.len(), |all, (a, b)| all | usize::from(a ^ b));
        (is_own && difference == 0).then_some(rest)
    }
}

/// Those of every answer. A file of the work folder gets no origin, and so cannot reach the app, whatever it holds.
pub(crate) fn headers(is_file: bool) -> [(HeaderName, String); 5] {
    let policy = match is_file {
        true => format!("sandbox allow-scripts allow-modals; style-src 'unsafe-inline'; script-src 'sha256-{}'; frame-ancestors 'self'", report_script_digest()),
        false => "script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; frame-ancestors 'none'".into(),
    };
    [
        (
            header::CONTENT_SECURITY_POLICY,
            format!("default-src 'none'; base-uri 'none'; form-action 'none'; {policy}"),
        ),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff".into()),
        (header::REFERRER_POLICY, "same-origin".into()),
        (header::CACHE_CONTROL, "no-store".into()),
        (HeaderName::from_static("cross-origin-resource-policy"), "same-origin".into()),
    ]
}
