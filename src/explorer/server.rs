//! Connections and routes. One thread does all input and output, and never waits for a client or a job.

use super::document::{self, Named};
use super::jobs::{self, Failure, Lane, Lines};
use super::{answers, assets, graph, guard, react, repairs, run};
use crate::editing::STACK_BYTES;
use http_body_util::{BodyExt, Either, Full};
use hyper::body::{Bytes, Incoming};
use hyper::header::{CONTENT_TYPE, HeaderValue};
use hyper::server::conn::http1;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use serde::de::DeserializeOwned;
use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio::time::{sleep, timeout};

/// Room for a text of the largest size, with its escapes.
const BODY_BYTES: usize = 3 * document::TEXT_BYTES;
const HEAD_BYTES: usize = 64 << 10;
/// For a client to send the head of a request, and again for its body.
const PATIENCE: Duration = Duration::from_secs(10);
/// How often the flag that stops the server is looked at.
const POLL: Duration = Duration::from_millis(100);

type Reply = Response<Either<Full<Bytes>, Lines>>;
type Refusal = (StatusCode, String);

struct Site {
    file: Option<Named>,
    /// Checks and repairs have a lane of their own, so that they hold up nothing else.
    slow: Lane,
    quick: Lane,
}

pub fn run(listener: std::net::TcpListener, file: Option<Named>, stop: &AtomicBool) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().thread_stack_size(STACK_BYTES).build()?;
    let site = Arc::new(Site { file, slow: Lane::slow(), quick: Lane::quick() });
    listener.set_nonblocking(true)?;
    let outcome = runtime.block_on(async {
        let listener = TcpListener::from_std(listener)?;
        while !stop.load(Ordering::Relaxed) {
            match timeout(POLL, listener.accept()).await {
                Ok(Ok((stream, _))) => drop(tokio::spawn(converse(stream, site.clone()))),
                // Descriptors come back as stalled clients time out.
                Ok(Err(_)) => sleep(POLL).await,
                Err(_) => {}
            }
        }
        Ok(())
    });
    runtime.shutdown_background();
    outcome
}

/// One request on each connection, so that a bound on the connection is one on the request.
async fn converse(stream: TcpStream, site: Arc<Site>) {
    let _ = stream.set_nodelay(true);
    let service = hyper::service::service_fn(|request| respond(request, site.clone()));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(HEAD_BYTES).keep_alive(false);
    // A client that has gone cannot be told of it.
    let _ = timeout(jobs::LONGEST + 6 * PATIENCE, http.serve_connection(TokioIo::new(stream), service)).await;
}

async fn respond(request: Request<Incoming>, site: Arc<Site>) -> Result<Reply, Infallible> {
    let mut response = route(request, site).await.unwrap_or_else(|(status, message)| {
        let mut response = reply(jobs::MEDIA_TYPE, Either::Left(Failure::new(message, "").line().into()));
        *response.status_mut() = status;
        response
    });
    for (name, value) in guard::HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    Ok(response)
}

fn reply(media_type: &'static str, body: Either<Full<Bytes>, Lines>) -> Reply {
    let mut response = Response::new(body);
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(media_type));
    response
}

async fn route(request: Request<Incoming>, site: Arc<Site>) -> Result<Reply, Refusal> {
    if !guard::is_local(&request) {
        return Err((
            StatusCode::FORBIDDEN,
            "only the explorer's own page, at 127.0.0.1 or localhost, is served".into(),
        ));
    }
    let missing = || (StatusCode::NOT_FOUND, "there is no such route".to_owned());
    let lines = match (request.method(), request.uri().path()) {
        (&Method::GET | &Method::HEAD, path) => {
            let (media_type, text) = assets::find(path).ok_or_else(missing)?;
            return Ok(reply(media_type, Either::Left(text.into())));
        }
        (&Method::POST, "/api/start") => {
            let own = site.clone();
            site.quick
                .start(read(request).await?, move |_: serde::de::IgnoredAny, _| document::start(own.file.as_ref()))
        }
        (&Method::POST, "/api/read") => site.quick.start(read(request).await?, answers::read),
        (&Method::POST, "/api/open") => site.quick.start(read(request).await?, document::open),
        (&Method::POST, "/api/complete") => site.quick.start(read(request).await?, answers::complete),
        (&Method::POST, "/api/run") => site.quick.start(read(request).await?, run::run),
        (&Method::POST, "/api/graph") => site.quick.start(read(request).await?, graph::graph),
        (&Method::POST, "/api/react") => site.quick.start(read(request).await?, react::react),
        (&Method::POST, "/api/check") => site.slow.start(read(request).await?, answers::check),
        (&Method::POST, "/api/repair") => site.slow.start(read(request).await?, repairs::repair),
        _ => return Err(missing()),
    };
    Ok(reply(jobs::MEDIA_TYPE, Either::Right(lines)))
}

async fn read<T: DeserializeOwned>(request: Request<Incoming>) -> Result<T, Refusal> {
    let (head, mut body) = request.into_parts();
    let mut bytes = Vec::new();
    let mut size = 0usize;
    // What is too much is read and dropped: to close with input unread could lose the refusal.
    let receive = async {
        while let Some(frame) = body.frame().await {
            let data = frame?.into_data().unwrap_or_default();
            size = size.saturating_add(data.len());
            if size <= BODY_BYTES {
                bytes.extend_from_slice(&data);
            }
        }
        Ok::<_, hyper::Error>(())
    };
    let malformed =
        |cause: &dyn std::fmt::Display| (StatusCode::BAD_REQUEST, format!("the request is malformed: {cause}"));
    match timeout(PATIENCE, receive).await {
        _ if size > BODY_BYTES => {
            Err((StatusCode::PAYLOAD_TOO_LARGE, format!("the request is larger than {} MiB", BODY_BYTES >> 20)))
        }
        Err(_) => Err((StatusCode::REQUEST_TIMEOUT, "the request did not arrive in time".into())),
        Ok(Err(cause)) => Err(malformed(&cause)),
        _ if !guard::is_json(&head.headers) => {
            Err((StatusCode::UNSUPPORTED_MEDIA_TYPE, "the request must be application/json".into()))
        }
        _ => serde_json::from_slice(&bytes).map_err(|cause| malformed(&cause)),
    }
}
