//! Headless Chromium, driven over its DevTools pipe, so that clicks and keys are real ones.

use crate::scratch::Scratch;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

/// It reads commands from descriptor 3 and answers on 4. No host name resolves, and `timeout`
/// turns a hang into a closed pipe.
const LAUNCH: &str = "exec timeout 180 chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage \
    --disable-background-networking --disable-component-update --host-resolver-rules='MAP * ~NOTFOUND' \
    --window-size=1280,900 --user-data-dir=profile --remote-debugging-pipe 3<&0 4>&1 </dev/null >log 2>&1";

pub struct Browser {
    child: Child,
    commands: ChildStdin,
    answers: BufReader<ChildStdout>,
    last_id: u64,
    tab: Option<Value>,
    /// All that it has said unasked.
    events: Vec<Value>,
    home: Scratch,
}

impl Browser {
    pub fn showing(page: &str) -> Self {
        let home = Scratch::with("page.html", page);
        let mut command = home.command("sh");
        command.args(["-c", LAUNCH]).env("HOME", home.path(""));
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("sh starts");
        let mut browser = Self {
            commands: child.stdin.take().expect("a pipe"),
            answers: BufReader::new(child.stdout.take().expect("a pipe")),
            child,
            last_id: 0,
            tab: None,
            events: Vec::new(),
            home,
        };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let tab = browser.call(
            "Target.attachToTarget",
            json!({ "targetId": target["targetId"], "flatten": true }),
        );
        browser.tab = Some(tab["sessionId"].clone());
        for domain in ["Page", "Network", "Runtime", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        browser.call(
            "Emulation.setFocusEmulationEnabled",
            json!({ "enabled": true }),
        );
        let url = format!("file://{}", browser.home.path("page.html").display());
        browser.call("Page.navigate", json!({ "url": url }));
        while browser.value("location.protocol + document.readyState") != "file:complete" {}
        browser
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let mut command = json!({ "id": self.last_id, "method": method, "params": params });
        if let Some(tab) = &self.tab {
            command["sessionId"] = tab.clone();
        }
        // If it has ended, the read below says why.
        let _ = self.commands.write_all(format!("{command}\0").as_bytes());
        loop {
            let mut message = Vec::new();
            self.answers
                .read_until(0, &mut message)
                .expect("a readable pipe");
            assert_eq!(
                message.pop(),
                Some(0),
                "Chromium ended: {}",
                self.home.read("log").escape_ascii()
            );
            let mut message: Value = serde_json::from_slice(&message).expect("JSON");
            if message["id"] == self.last_id {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    /// The value of a JavaScript expression.
    pub fn value(&mut self, expression: &str) -> Value {
        let params =
            json!({ "expression": expression, "returnByValue": true, "awaitPromise": true });
        let mut answer = self.call("Runtime.evaluate", params);
        assert!(
            answer["exceptionDetails"].is_null(),
            "{expression}: {answer}"
        );
        answer["result"]["value"].take()
    }

    /// The text of each element that a selector finds.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let texts = self.value(&format!(
            "Array.from(document.querySelectorAll({selector:?}), (e) => e.textContent)"
        ));
        serde_json::from_value(texts).expect("strings")
    }

    /// A computed property of the first element that a selector finds.
    pub fn style(&mut self, selector: &str, property: &str) -> String {
        let value = self.value(&format!(
            "getComputedStyle(document.querySelector({selector:?})).{property}"
        ));
        value.as_str().expect("a property").to_owned()
    }

    pub fn point_at(&mut self, selector: &str) {
        self.mouse(selector, &["mouseMoved"]);
    }

    pub fn click(&mut self, selector: &str) {
        self.mouse(selector, &["mouseMoved", "mousePressed", "mouseReleased"]);
    }

    fn mouse(&mut self, selector: &str, events: &[&str]) {
        let point = self.value(&format!(
            "(async (element) => {{
                element.scrollIntoView({{ block: 'center' }});
                await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
                const box = element.getClientRects()[0];
                return [box.x + box.width / 2, box.y + box.height / 2];
            }})(document.querySelector({selector:?}))"
        ));
        for &event in events {
            let button = if event == "mouseMoved" {
                "none"
            } else {
                "left"
            };
            let params = json!({ "type": event, "x": point[0], "y": point[1], "button": button, "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", params);
        }
    }

    /// Presses `Tab`, `Enter` or a letter.
    pub fn press(&mut self, key: &str) {
        let (code, text) = match key {
            "Tab" => (b'\t', ""),
            "Enter" => (b'\r', "\r"),
            letter => (letter.as_bytes()[0].to_ascii_uppercase(), letter),
        };
        for event in ["keyDown", "keyUp"] {
            let params =
                json!({ "type": event, "key": key, "text": text, "windowsVirtualKeyCode": code });
            self.call("Input.dispatchKeyEvent", params);
        }
    }

    /// Asserts that the page fetched nothing, opened no dialog, and had no error or refusal.
    pub fn assert_was_quiet(&self) {
        let count = |method: &str| {
            self.events
                .iter()
                .filter(|event| event["method"] == method)
                .count()
        };
        let methods = [
            "Network.requestWillBeSent",
            "Page.javascriptDialogOpening",
            "Runtime.exceptionThrown",
            "Log.entryAdded",
        ];
        assert_eq!(methods.map(count), [1, 0, 0, 0], "{:#?}", self.events);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self
            .commands
            .write_all(b"{\"id\":0,\"method\":\"Browser.close\"}\0");
        let _ = self.child.wait();
    }
}
