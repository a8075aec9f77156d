//! The REPL, by transcripts and through a pseudo-terminal.

use crate::command::{gcs, json, scratch};
use std::io::{Read, Write};
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Every `console` block of the tutorial, as one session.
#[test]
fn the_tutorial_is_a_true_transcript() {
    let blocks = include_str!("../../docs/tutorial.md").split("```console\n").skip(1);
    let lines: Vec<&str> =
        blocks.flat_map(|rest| rest.split("```").next().unwrap().lines()).collect();
    let typed: String = lines
        .iter()
        .filter_map(|line| Some(format!("{}\n", line.strip_prefix("gcs> ")?)))
        .collect();
    let shown: Vec<&str> =
        lines.iter().copied().filter(|line| !line.starts_with("gcs> ")).collect();
    let (status, printed) = gcs(&[], &typed);
    assert_eq!((status, printed.lines().collect::<Vec<_>>()), (0, shown));
}

#[test]
fn a_script_has_a_meaningful_status_and_a_failed_line_changes_nothing() {
    assert_eq!(gcs(&["repl"], "var x\nx = 1\nx = 2").0, 1);
    assert_eq!(gcs(&["repl"], "var x\nx = 1\nx = 2\n:undo").0, 0);
    let bad = [
        "x = y",
        "var x",
        "x = (1",
        ":pick 0",
        ":pick a",
        ":remove 9",
        ":replace 1 var",
        ":set q=1",
        ":load nowhere.gcs",
        ":redo",
        ":s",
        ":drag x (1, 2)",
        ":keep x",
        ":help nothing",
        ":list 3",
    ];
    for line in bad {
        let (status, printed) = gcs(&[], &format!("var x; x = 1\n{line}\n\n\n:list"));
        assert_eq!((status, &*printed), (2, "rigid, 1 solution\n  1  var x; x = 1\n"), "{line}");
    }
    let (_, printed) = gcs(&["repl", "--json"], "var x\n2 * x = 1");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&printed).unwrap()["solutions"][0]["values"]["x"],
        0.5
    );
}

#[test]
fn what_is_saved_loads_to_the_same_model() {
    let path = scratch("saved").join("model.gcs").display().to_string();
    let script = format!(
        "# Süd\nparam r=3 # long\npoint A,B\nfor P in [A,B] {{\nbar (0,0)--P=r\n}}\na: A.x=1; b: B.x=2; B.y>0\n:replace a A.x=0\n:remove b\nB.x=3\n:set r = 5\n:drop A\n:save {path}"
    );
    assert_eq!(gcs(&[], &script).0, 0);
    let text = std::fs::read_to_string(&path).unwrap();
    assert_eq!(
        text,
        "# Süd\nparam r = 5 # long\npoint A, B\nfor P in [A, B] {\n    bar (0, 0)--P = r\n}\na: A.x = 0; B.y > 0\nB.x = 3\nA.y > 0\n"
    );
    assert_eq!(
        json(&["solve"], &text).1["solutions"][0]["values"],
        serde_json::json!({"A": [0.0, 5.0], "B": [3.0, 4.0]})
    );
}

struct Terminal {
    keys: std::fs::File,
    screen: Receiver<Vec<u8>>,
}

impl Terminal {
    #[track_caller]
    fn expect(&mut self, keys: &str, wanted: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
        let mut seen = vec![];
        while !String::from_utf8_lossy(&seen).contains(wanted) {
            let more = self.screen.recv_timeout(Duration::from_secs(30));
            seen.extend(more.unwrap_or_else(|_| {
                panic!("no {wanted:?} in {:?}", String::from_utf8_lossy(&seen))
            }));
        }
        // Keys that come before the next prompt would be echoed and edited by the terminal itself.
        while self.screen.recv_timeout(Duration::from_millis(150)).is_ok()
            && wanted != "boxes searched"
        {}
    }
}

#[test]
fn at_a_terminal() {
    let size = nix::pty::Winsize { ws_row: 40, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 };
    let pair = nix::pty::openpty(&size, None).unwrap();
    let side = || pair.slave.try_clone().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_gcs"));
    command.env("TERM", "xterm").env_remove("NO_COLOR").env("XDG_STATE_HOME", scratch("history"));
    let mut child = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
    let (mut output, (sender, screen)) =
        (std::fs::File::from(pair.master.try_clone().unwrap()), channel());
    std::thread::spawn(move || {
        let mut bytes = [0; 4096];
        while output
            .read(&mut bytes)
            .is_ok_and(|count| sender.send(bytes[..count].to_vec()).is_ok())
        {}
    });
    let mut terminal = Terminal { keys: pair.master.into(), screen };
    terminal.expect("", "gcs> ");
    terminal.expect("point Apex", "\x1b[1;35mpoint");
    terminal.expect("\r", "rigid");
    terminal.expect("bar (0,\r", "(");
    terminal.expect("0)--Ap\t", "Apex");
    terminal.expect(" = 5\r", "1 degree of freedom left");
    terminal.expect("never mind\x03", "gcs> ");
    terminal.expect("\x1b[A", "Apex");
    terminal.expect("\r", "redundant");
    terminal.expect("Apex.x = 3; var x[14] in [-9, 9]; for i in 0..14 { x[i]^5 + sum(x[j] * x[(j + i) % 14] * (j - 6) for j in 0..14) = i }\r", "gcs> ");
    terminal.expect(":solve\r", "boxes searched");
    nix::sys::signal::kill(nix::unistd::Pid::from_raw(child.id() as i32), nix::sys::signal::SIGINT)
        .unwrap();
    terminal.expect("", "the search was stopped");
    terminal.expect(":list\r", "Apex.x = 3");
    terminal.expect("\x04", "not saved");
    terminal.keys.write_all(b"\x04").unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn undoing_a_load_does_not_aim_a_save_at_that_file() {
    let folder = scratch("undone");
    let [a, b] = ["a.gcs", "b.gcs"].map(|name| folder.join(name).display().to_string());
    std::fs::write(&b, "var y\n").unwrap();
    assert_eq!(gcs(&[], &format!("var x\n:save {a}\n:load {b}\n:undo\nx = 1\n:save")).0, 0);
    assert_eq!(
        [a, b].map(|own| std::fs::read_to_string(own).unwrap()),
        ["var x\nx = 1\n", "var y\n"]
    );
}

#[test]
fn odd_models_do_not_break_the_workspace() {
    assert_eq!(gcs(&[], "param p = [1, 2]; point A; A.y = p[0]\n:drag A (3, 1)").0, 0);
    assert_eq!(gcs(&["solve", "-"], &format!("var {0}; {0} = 1", "x".repeat(70_000))).0, 0);
    assert_eq!(gcs::Workspace::new("m", "point A B").renaming(6, "C").unwrap().pop(), Some(6..7));
}

#[test]
fn an_edit_keeps_a_dragged_mechanism_where_it_is() {
    let mut work = gcs::Workspace::new("m", "param r = 1; point A; bar (0, 0)--A = r");
    work.drag("A", &[0.0, 1.0]).unwrap();
    work.set("r", "1.01").unwrap();
    assert!(work.evaluate("A.y").unwrap().unwrap().parse::<f64>().unwrap() > 1.0);
}
