//! HTTP: takes a request within its limits, and has it answered on a thread that may take its time.

use std::{io, net::TcpListener, sync::Arc};

use axum::{
    Router,
    body::{Body, to_bytes},
    extract::Request,
    http::{Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use percent_encoding::percent_decode_str;

use crate::{
    guard::{Guard, headers},
    problems::Refusal,
    routes::{Reply, State, answer},
};

/// The most bytes of a file, and of any other request.
const MAX_UPLOAD: usize = 256 << 20;
const MAX_REQUEST: usize = 2 << 20;

pub(crate) fn serve(listener: TcpListener, guard: Guard) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let shared = Arc::new((guard, State::default()));
    let router =
        Router::new().fallback(move |request| async move { respond(take(shared, request).await) });
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime
        .block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await })
}

async fn take(shared: Arc<(Guard, State)>, request: Request) -> Result<Reply, Refusal> {
    let (head, body) = request.into_parts();
    let path =
        shared.0.admit(&head.headers, head.uri.path()).filter(|_| head.uri.authority().is_none());
    let path = path.ok_or_else(|| {
        Refusal::new("This is not the app's address.", "Use the one that fairseat app printed.")
            .with_status(403)
    })?;
    let parts =
        path.split('/').map(|part| percent_decode_str(part).decode_utf8().map(String::from));
    let parts: Vec<_> = parts.collect::<Result<_, _>>().map_err(|_| Refusal::missing())?;

    let limit = if head.method == Method::PUT { MAX_UPLOAD } else { MAX_REQUEST };
    let too_large = || {
        Refusal::new(
            format!("That is larger than {} MB.", limit >> 20),
            "The command line takes files of any size.",
        )
        .with_status(413)
    };
    let length = head
        .headers
        .get(header::CONTENT_LENGTH)
        .and_then(|own| own.to_str().ok()?.parse::<u64>().ok());
    if length.is_some_and(|length| length > limit as u64) {
        return Err(too_large());
    }
    let body = to_bytes(body, limit).await.map_err(|_| too_large())?;
    let work = move || {
        answer(
            &shared.1,
            head.method.as_str(),
            &Vec::from_iter(parts.iter().map(String::as_str)),
            &body,
        )
    };
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|_| Err(Refusal::broken()))
}

fn respond(reply: Result<Reply, Refusal>) -> Response {
    let json =
        |value: serde_json::Value| ("application/json", false, Body::from(value.to_string()));
    let status = reply
        .as_ref()
        .err()
        .and_then(|own| StatusCode::from_u16(own.status).ok())
        .unwrap_or(StatusCode::OK);
    let (kind, is_file, body) = match reply {
        Ok(Reply::Json(value)) => json(value),
        Ok(Reply::Asset(kind, text)) => (kind, false, text.into()),
        Ok(Reply::File(kind, bytes)) => (kind, true, bytes.into()),
        Err(refusal) => json(refusal.json()),
    };
    (status, headers(is_file), [(header::CONTENT_TYPE, kind)], body).into_response()
}
