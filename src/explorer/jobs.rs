//! Runs each question on a thread of its own, within bounds, and streams its answer as lines of JSON.
//!
//! A job ends when nobody listens any more, so to cancel it is to close the connection.

use crate::api::{Error, Options};
use crate::base::Stop;
use crate::syntax::Diagnostic;
use hyper::body::{Body, Bytes, Frame};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::convert::Infallible;
use std::num::NonZeroU32;
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};
use tokio::sync::{Semaphore, mpsc};
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::timeout;

pub const MEDIA_TYPE: &str = "application/x-ndjson";
pub const LONGEST: Duration = Duration::from_secs(600);
const MEMORY_MIB: u32 = 1024;
/// For a job that has met its deadline to say how far it got.
const GRACE: Duration = Duration::from_secs(10);
const PROGRESS_EVERY: Duration = Duration::from_millis(100);

/// A request's fields, and the bounds that any request may tighten.
#[derive(Deserialize)]
pub struct Bounded<Q> {
    /// In seconds.
    timeout: Option<NonZeroU32>,
    /// In MiB.
    memory: Option<NonZeroU32>,
    #[serde(flatten)]
    question: Q,
}

/// Why a question has no answer.
#[derive(Debug, Serialize)]
pub struct Failure {
    message: String,
    hint: String,
}

pub type Answer = Result<Value, Failure>;

impl Failure {
    pub fn new(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { message: message.into(), hint: hint.into() }
    }

    pub fn line(&self) -> Bytes {
        line("error", json!(self))
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        let place = error.place.map(|place| format!("{place}: ")).unwrap_or_default();
        Self::new(place + &error.message, error.hint)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(error) | Error::Fault(error) => error.into(),
            Error::Unknown { reason, hint } => Self::new(reason, hint),
        }
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        if let Stop::Fault(what) = &stop {
            return Diagnostic::fault(what).into();
        }
        Self::new(stop.to_string(), "try a smaller instance, or the command line, which has no such bound")
    }
}

fn line(key: &str, value: Value) -> Bytes {
    format!("{{\"{key}\":{value}}}\n").into()
}

/// Jobs that take turns on a few threads.
pub struct Lane {
    threads: Arc<Semaphore>,
    longest: Duration,
    /// Without one, the library's default bounds on effort apply, as they do on the command line.
    usual: Option<Duration>,
}

impl Lane {
    pub fn slow() -> Self {
        Self { threads: Arc::new(Semaphore::new(2)), longest: LONGEST, usual: None }
    }

    pub fn quick() -> Self {
        let longest = Duration::from_secs(20);
        Self { threads: Arc::new(Semaphore::new(3)), longest, usual: Some(longest) }
    }

    fn options<Q>(&self, request: &Bounded<Q>) -> Options {
        let mut options = Options::default();
        let asked = request.timeout.map(|seconds| Duration::from_secs(seconds.get().into()).min(self.longest));
        options.timeout = asked.or(self.usual);
        options.max_memory = Some(u64::from(request.memory.map_or(MEMORY_MIB, |own| own.get().min(MEMORY_MIB))) << 20);
        options
    }

    pub fn start<Q: Send + 'static>(
        &self,
        request: Bounded<Q>,
        job: impl FnOnce(Q, Options) -> Answer + Send + 'static,
    ) -> Lines {
        let (sender, receiver) = mpsc::channel(4);
        let interrupt = Arc::new(AtomicBool::new(false));
        let mut options = self.options(&request);
        let threads = self.threads.clone();
        options.interrupt = Some(interrupt.clone());
        options.on_progress({
            // Weak, or a job that overruns would keep the response open.
            let sender = sender.downgrade();
            let due = Mutex::new(Instant::now());
            move |progress| {
                if let (Ok(mut due), Some(sender)) = (due.lock(), sender.upgrade())
                    && *due <= Instant::now()
                {
                    *due = Instant::now() + PROGRESS_EVERY;
                    // A client that reads slowly misses some.
                    let _ =
                        sender.try_send(line("progress", json!(format!("{}: {}", progress.engine, progress.message))));
                }
            }
        });
        let limit = self.longest + GRACE;
        let task = tokio::spawn(async move {
            if threads.available_permits() == 0 {
                let _ = sender.try_send(line("progress", json!("waiting for another request to end")));
            }
            let work = async {
                let thread = threads.acquire_owned().await;
                spawn_blocking(move || {
                    let _taken = thread;
                    options
                        .within(|| job(request.question, options.clone()))
                        .map_or_else(|failure| failure.line(), |result| line("result", result))
                })
                .await
            };
            let last = match timeout(limit, work).await {
                Ok(Ok(last)) => last,
                Ok(Err(panic)) => {
                    Failure::new(panic.to_string(), "this is a fault in Coherer: please report it").line()
                }
                Err(_) => Failure::from(Stop::Time).line(),
            };
            let _ = sender.send(last).await;
        });
        Lines { receiver, interrupt, task }
    }
}

/// The body of an answer: any number of `progress` lines, and then a `result` or an `error`.
pub struct Lines {
    receiver: mpsc::Receiver<Bytes>,
    interrupt: Arc<AtomicBool>,
    task: JoinHandle<()>,
}

impl Body for Lines {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        self.receiver.poll_recv(context).map(|line| line.map(|line| Ok(Frame::data(line))))
    }
}

impl Drop for Lines {
    fn drop(&mut self) {
        self.interrupt.store(true, Ordering::Relaxed);
        self.task.abort();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_can_tighten_its_bounds_and_cannot_loosen_them() {
        let bounds = |lane: Lane, request| {
            let options = lane.options(&serde_json::from_value::<Bounded<Value>>(request).unwrap());
            (options.timeout.map(|time| time.as_secs()), options.max_memory.map(|bytes| bytes >> 20))
        };
        assert_eq!(bounds(Lane::slow(), json!({"timeout": 5, "memory": 7})), (Some(5), Some(7)));
        assert_eq!(bounds(Lane::slow(), json!({"timeout": 9999, "memory": 9999})), (Some(600), Some(1024)));
        assert_eq!(bounds(Lane::quick(), json!({"timeout": 9999})), (Some(20), Some(1024)));
        assert_eq!(bounds(Lane::quick(), json!({})), (Some(20), Some(1024)));
    }
}
