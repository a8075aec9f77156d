//! The live view: one model, served to this machine's own browser.

use crate::output::usage;
use gcs::{Error, Source, Workspace};
use oxhttp::model::{Body, Method, Request, Response, StatusCode};
use serde_json::Value;
use std::io::Read;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The page may run its own script and talk to its own server, and nothing else.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'";
const MOST_BODY: u64 = 1 << 16;

/// A workspace that the REPL and the server's threads share.
#[derive(Clone)]
pub struct Shared(Arc<Mutex<Workspace>>);

impl Shared {
    pub fn new(work: Workspace) -> Self {
        Self(Arc::new(Mutex::new(work)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Workspace> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A file to follow, its text when it was last read, and the values that `--set` gave.
pub struct Followed {
    pub path: PathBuf,
    pub text: Mutex<String>,
    pub settings: Vec<(String, String)>,
}

impl Followed {
    /// It is read by name each time, since editors replace files. While it is missing, the model stays.
    fn refresh(&self, work: &mut Workspace) {
        let (Ok(source), Ok(mut last)) = (Source::open(&self.path), self.text.lock()) else {
            return;
        };
        if *last != source.text() {
            *last = source.text().into();
            work.reload(&last);
            // The edit may have removed the `param`, or broken the file.
            self.settings.iter().for_each(|(name, value)| drop(work.set(name, value)));
        }
    }
}

/// Another site can reach this port through the user's browser, by its own name or from its own page.
fn is_own(request: &Request<Body>, port: u16) -> bool {
    let header =
        |name: &str| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
    let Some(host) = header("host").filter(|host| {
        ["127.0.0.1", "localhost"].iter().any(|name| *host == format!("{name}:{port}"))
    }) else {
        return false;
    };
    header("origin").is_none_or(|origin| origin == format!("http://{host}"))
        && header("sec-fetch-site").is_none_or(|site| matches!(site, "same-origin" | "none"))
        && (request.method() == Method::GET || header("content-type") == Some("application/json"))
}

fn act(work: &mut Workspace, route: &str, body: &Value) -> Option<Result<String, Error>> {
    let numbers =
        || body["value"].as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<f64>>>();
    Some(match route {
        "/drag" => work.drag(body["name"].as_str()?, &numbers()?).and_then(|()| work.page_frame()),
        "/tune" => work.tune(body["name"].as_str()?, &numbers()?).and_then(|()| work.page_frame()),
        "/set" => {
            work.set(body["name"].as_str()?, body["text"].as_str()?).map(|()| work.page_state())
        }
        "/pick" => work.pick(body["chosen"].as_u64()? as usize).map(|()| work.page_state()),
        _ => return None,
    })
}

fn respond(
    request: &mut Request<Body>,
    work: &Shared,
    port: u16,
    file: Option<&Followed>,
) -> (StatusCode, &'static str, String) {
    const JSON: &str = "application/json";
    let route = request.uri().path().to_string();
    let refused = |status: StatusCode| (status, "text/plain", status.to_string());
    match (request.method().clone(), &*route) {
        _ if !is_own(request, port) => refused(StatusCode::FORBIDDEN),
        (Method::GET, "/") => (StatusCode::OK, "text/html; charset=utf-8", Workspace::page()),
        (Method::GET, "/state") => {
            let mut work = work.lock();
            file.iter().for_each(|file| file.refresh(&mut work));
            match request.uri().query() == Some(&format!("after={}", work.revision())) {
                true => (StatusCode::NO_CONTENT, JSON, String::new()),
                false => (StatusCode::OK, JSON, work.page_state()),
            }
        }
        (Method::POST, _) => match serde_json::from_reader(request.body_mut().take(MOST_BODY))
            .ok()
            .and_then(|body| act(&mut work.lock(), &route, &body))
        {
            Some(Ok(reply)) => (StatusCode::OK, JSON, reply),
            Some(Err(error)) => (StatusCode::OK, JSON, error.to_json()),
            None => refused(StatusCode::BAD_REQUEST),
        },
        _ => refused(StatusCode::NOT_FOUND),
    }
}

/// Serves on other threads, and gives the address. Port 0 means any that is free.
pub fn serve(work: Shared, port: u16, file: Option<Followed>) -> Result<String, Error> {
    let failure = |error: std::io::Error| {
        usage(
            format!("cannot listen on port {port}: {}", error.kind()),
            "choose another with `--port`",
        )
    };
    let port = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .and_then(|own| own.local_addr())
        .map_err(failure)?
        .port();
    let server = oxhttp::Server::new(move |request| {
        let (status, kind, text) = respond(request, &work, port, file.as_ref());
        let headers = [
            ("content-type", kind),
            ("content-security-policy", POLICY),
            ("cache-control", "no-store"),
            ("x-content-type-options", "nosniff"),
        ];
        let builder = headers
            .into_iter()
            .fold(Response::builder().status(status), |builder, (name, value)| {
                builder.header(name, value)
            });
        builder.body(Body::from(text)).unwrap_or_else(|_| Response::new(Body::empty()))
    });
    server
        .bind((Ipv4Addr::LOCALHOST, port))
        .with_max_concurrent_connections(64)
        .spawn()
        .map_err(failure)?;
    Ok(format!("http://127.0.0.1:{port}/"))
}

/// Only for a person at a terminal. The address is printed too, so a failure needs no message.
pub fn open_browser(address: &str) {
    use std::io::IsTerminal;
    use std::process::{Command, Stdio};
    let opener = if cfg!(target_os = "macos") {
        "open"
    } else if cfg!(windows) {
        "explorer"
    } else {
        "xdg-open"
    };
    if std::io::stdout().is_terminal() {
        let mut command = Command::new(opener);
        command.arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        std::thread::spawn(move || command.status());
    }
}
