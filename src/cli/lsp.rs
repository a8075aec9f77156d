//! The language server. Positions of the protocol count UTF-16 units from 0.

use gcs::{Diagnostic, Options, Progress, Severity, Workspace};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::Duration;

struct Document {
    work: Workspace,
    /// Stops the check of the last text.
    checking: Progress,
}

struct Server {
    connection: Connection,
    documents: HashMap<String, Document>,
    /// Held while diagnostics are sent, so that those of an old text cannot come last.
    publishing: Arc<Mutex<()>>,
}

fn offset(text: &str, position: &Value) -> Option<usize> {
    let start: usize =
        text.split_inclusive('\n').take(position["line"].as_u64()? as usize).map(str::len).sum();
    let mut left = position["character"].as_u64()? as usize;
    let before = text[start..].chars().take_while(|&c| {
        c != '\n' && left.checked_sub(c.len_utf16()).inspect(|&rest| left = rest).is_some()
    });
    Some(start + before.map(char::len_utf8).sum::<usize>())
}

fn range(text: &str, bytes: Range<usize>) -> Value {
    let position = |before: &str| json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap_or_default().encode_utf16().count()});
    json!({"start": position(&text[..bytes.start]), "end": position(&text[..bytes.end])})
}

/// The path of a `file:` address, for imports.
fn path(uri: &str) -> String {
    let mut parts = uri.strip_prefix("file://").unwrap_or(uri).split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let escaped = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend(&part.as_bytes()[if escaped.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into()
}

fn published(uri: &str, text: &str, all: &[Diagnostic]) -> Message {
    let lines: Vec<&str> = text.lines().collect();
    let position = |(line, column): (usize, usize)| {
        let before = lines.get(line - 1).into_iter().flat_map(|own| own.chars().take(column - 1));
        json!({"line": line - 1, "character": before.map(char::len_utf16).sum::<usize>()})
    };
    let one = |own: &Diagnostic| {
        let mut ranges = own
            .places
            .iter()
            .map(|place| json!({"start": position(place.start), "end": position(place.end)}));
        json!({
            "range": ranges.next().unwrap_or_else(|| range("", 0..0)),
            "severity": match own.severity { Severity::Error => 1, Severity::Warning => 2, Severity::Note => 3 },
            "code": own.code,
            "source": "gcs",
            "message": own.help.iter().fold(own.message.clone(), |message, help| format!("{message}\n{help}")),
            "relatedInformation": ranges.map(|range| json!({"location": {"uri": uri, "range": range}, "message": "also here"})).collect::<Vec<_>>(),
        })
    };
    let diagnostics: Vec<Value> = all.iter().map(one).collect();
    Notification::new(
        "textDocument/publishDiagnostics".into(),
        json!({"uri": uri, "diagnostics": diagnostics}),
    )
    .into()
}

pub fn run() -> u8 {
    let (connection, threads) = Connection::stdio();
    let capabilities = json!({
        "textDocumentSync": 1, "hoverProvider": true, "completionProvider": {}, "definitionProvider": true,
        "referencesProvider": true, "renameProvider": true, "documentFormattingProvider": true,
    });
    if connection.initialize(capabilities).is_err() {
        return crate::output::WRONG;
    }
    let mut server = Server { connection, documents: HashMap::new(), publishing: Arc::default() };
    while let Ok(message) = server.connection.receiver.recv() {
        match message {
            Message::Request(request)
                if server.connection.handle_shutdown(&request).unwrap_or(true) =>
            {
                server.documents.values().for_each(|document| document.checking.cancel());
                drop(server);
                return u8::from(threads.join().is_err());
            }
            Message::Request(request) => {
                let response = server.respond(request);
                drop(server.connection.sender.send(response.into()));
            }
            Message::Notification(note) => server.hear(&note).unwrap_or_default(),
            Message::Response(_) => {}
        }
    }
    1
}

impl Server {
    fn hear(&mut self, note: &Notification) -> Option<()> {
        let uri = note.params["textDocument"]["uri"].as_str()?;
        let text = match &*note.method {
            "textDocument/didOpen" => Some(note.params["textDocument"]["text"].as_str()?),
            "textDocument/didChange" => {
                Some(note.params["contentChanges"].as_array()?.last()?["text"].as_str()?)
            }
            "textDocument/didClose" => None,
            _ => return None,
        };
        let _turn = self.publishing.lock();
        self.documents.remove(uri).inspect(|old| old.checking.cancel());
        let (work, sender) =
            (Workspace::new(&path(uri), text.unwrap_or_default()), self.connection.sender.clone());
        let mut options = Options::default();
        options.timeout = Some(Duration::from_secs(5));
        let checking = options.progress.clone();
        match work.model() {
            Ok(model) if text.is_some() => {
                let (model, uri, text, publishing) = (
                    model.clone(),
                    uri.to_string(),
                    work.text().to_string(),
                    self.publishing.clone(),
                );
                std::thread::spawn(move || {
                    let (diagnosis, _turn) = (model.check(&options), publishing.lock());
                    (!options.progress.is_cancelled())
                        .then(|| drop(sender.send(published(&uri, &text, diagnosis.diagnostics()))))
                });
            }
            model => drop(sender.send(published(
                uri,
                work.text(),
                model.err().as_ref().map_or(&[], gcs::Error::diagnostics),
            ))),
        }
        self.documents.extend(text.map(|_| (uri.to_string(), Document { work, checking })));
        Some(())
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> Response {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let Some(Document { work, .. }) = self.documents.get_mut(uri) else {
            return Response::new_err(
                id,
                ErrorCode::InvalidParams as i32,
                "that document is not open".into(),
            );
        };
        let at = offset(work.text(), &params["position"]).unwrap_or(0);
        let location = |work: &Workspace, bytes: Range<usize>| json!({"uri": uri, "range": range(work.text(), bytes)});
        let result = match method.trim_start_matches("textDocument/") {
            "hover" => Ok(json!(
                work.describe(at)
                    .map(|text| json!({"contents": {"kind": "plaintext", "value": text}}))
            )),
            "definition" => {
                Ok(json!(work.mentions(at).into_iter().next().map(|bytes| location(work, bytes))))
            }
            "references" => {
                Ok(work.mentions(at).into_iter().map(|bytes| location(work, bytes)).collect())
            }
            "completion" => {
                let own = work.names().into_iter().map(|name| json!({"label": name, "kind": 6}));
                Ok(own.chain(gcs::library_names().into_iter().map(|name| json!({"label": name, "kind": 3, "documentation": gcs::library_help(name)}))).collect())
            }
            "rename" => {
                let new = params["newName"].as_str().unwrap_or_default();
                let edit = |bytes: Range<usize>| json!({"range": range(work.text(), bytes), "newText": new});
                work.renaming(at, new).map(
                    |all| json!({"changes": {uri: all.into_iter().map(edit).collect::<Vec<_>>()}}),
                )
            }
            "formatting" => Ok(json!(work.formatted().ok().map(|text| [
                json!({"range": range(work.text(), 0..work.text().len()), "newText": text})
            ]))),
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("`{method}` is not supported"),
                );
            }
        };
        match result {
            Ok(value) => Response::new_ok(id, value),
            Err(error) => Response::new_err(
                id,
                ErrorCode::RequestFailed as i32,
                error.diagnostics().iter().take(1).map(|own| &*own.message).collect(),
            ),
        }
    }
}
