//! Headless Chromium, driven over a pipe by the DevTools protocol, so that input is as a user's.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --remote-debugging-pipe";

pub struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    session: Value,
    calls: u64,
    /// Everything that the browser has reported unasked since the page was opened.
    events: Vec<Value>,
    folder: TempDir,
}

impl Browser {
    pub fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        // Chromium refuses to run as root with its sandbox on.
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        // It takes commands on descriptor 3, and answers on 4.
        let mut process = Command::new("sh")
            .args(["-c", "exec chromium \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1", "sh"])
            .args(FLAGS.split_whitespace().chain(is_root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
            .arg("about:blank")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        let mut browser =
            Self { process, replies, session: Value::Null, calls: 0, events: Vec::new(), folder };
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attached =
            browser.call("Target.attachToTarget", json!({"targetId": tab["targetId"], "flatten": true}));
        browser.session = attached["sessionId"].clone();
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let screen = json!({"width": 1400, "height": 900, "deviceScaleFactor": 1, "mobile": false});
        browser.call("Emulation.setDeviceMetricsOverride", screen);
        browser
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.replies.read_until(0, &mut message).unwrap();
        assert_eq!(message.pop(), Some(0), "Chromium has stopped");
        serde_json::from_slice(&message).unwrap()
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        if !self.session.is_null() {
            request["sessionId"] = self.session.clone();
        }
        self.process.stdin.as_mut().unwrap().write_all(format!("{request}\0").as_bytes()).unwrap();
        loop {
            let message = self.receive();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].clone();
            }
            self.events.push(message);
        }
    }

    fn events(&self, method: &str) -> Vec<&Value> {
        self.events.iter().filter(|event| event["method"] == method).collect()
    }

    /// Opens `html` as a local file.
    pub fn open(&mut self, html: &str) {
        let path = self.folder.path().join(format!("{}.html", self.calls));
        std::fs::write(&path, html).unwrap();
        self.events.clear();
        self.call("Page.navigate", json!({"url": format!("file://{}", path.display())}));
        while self.events("Page.loadEventFired").is_empty() {
            let event = self.receive();
            self.events.push(event);
        }
    }

    /// Fails if the page threw, logged an error, or asked for anything but itself.
    pub fn assert_quiet(&mut self) {
        assert_eq!(self.eval("window.broken ?? 0"), 0);
        for kind in ["Runtime.exceptionThrown", "Log.entryAdded"] {
            assert!(self.events(kind).is_empty(), "{:?}", self.events(kind));
        }
        assert_eq!(self.events("Network.requestWillBeSent").len(), 1);
    }

    /// The value of a JavaScript expression, once the page has been painted.
    pub fn eval(&mut self, expression: &str) -> Value {
        let painted = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))";
        let expression = format!("{painted}.then(() => {expression})");
        let request = json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let reply = self.call("Runtime.evaluate", request);
        assert!(reply["exceptionDetails"].is_null(), "{reply}");
        reply["result"]["value"].clone()
    }

    /// The text of the visible elements that match, a line each.
    pub fn text(&mut self, selector: &str) -> String {
        let visible =
            format!("[...document.querySelectorAll('{selector}')].filter(it => it.checkVisibility())");
        self.eval(&format!("{visible}.map(it => it.textContent).join('\\n')")).as_str().unwrap().to_owned()
    }

    /// The point at the given shares of an element's width and height, after scrolling to it.
    pub fn point(&mut self, selector: &str, [across, down]: [f64; 2]) -> [f64; 2] {
        let found = self.eval(&format!(
            "{{ const it = document.querySelector('{selector}'); it.scrollIntoView({{block: 'nearest'}}); \
                const box = it.getBoundingClientRect(); \
                return [box.x + {across} * box.width, box.y + {down} * box.height]; }}"
        ));
        serde_json::from_value(found).unwrap()
    }

    fn mouse(&mut self, kind: &str, [x, y]: [f64; 2], mut details: Value) {
        (details["type"], details["x"], details["y"]) = (kind.into(), x.into(), y.into());
        self.call("Input.dispatchMouseEvent", details);
    }

    pub fn hover(&mut self, at: [f64; 2]) {
        self.mouse("mouseMoved", at, json!({}));
    }

    pub fn drag(&mut self, from: [f64; 2], to: [f64; 2]) {
        let held = json!({"button": "left", "buttons": 1, "clickCount": 1});
        self.mouse("mousePressed", from, held.clone());
        self.mouse("mouseMoved", to, held);
        self.mouse("mouseReleased", to, json!({"button": "left", "clickCount": 1}));
    }

    pub fn double_click(&mut self, at: [f64; 2]) {
        for kind in ["mousePressed", "mouseReleased"] {
            self.mouse(kind, at, json!({"button": "left", "clickCount": 2}));
        }
    }

    pub fn click(&mut self, selector: &str) {
        let middle = self.point(selector, [0.5; 2]);
        self.drag(middle, middle);
    }

    pub fn wheel(&mut self, at: [f64; 2], pixels: f64) {
        self.mouse("mouseWheel", at, json!({"deltaX": 0, "deltaY": pixels}));
    }

    pub fn press(&mut self, key: &str) {
        self.call("Input.dispatchKeyEvent", json!({"type": "keyDown", "key": key}));
    }

    /// Replaces the text in a field.
    pub fn fill(&mut self, selector: &str, text: &str) {
        self.click(selector);
        self.eval("document.activeElement.select()");
        self.call("Input.insertText", json!({"text": text}));
    }

    /// How many pixels of a canvas have this colour, fully opaque.
    pub fn pixels(&mut self, selector: &str, [red, green, blue]: [u8; 3]) -> u64 {
        let wanted = u32::from_ne_bytes([red, green, blue, 255]);
        let count = self.eval(&format!(
            "{{ const it = document.querySelector('{selector}'); \
                const copy = new OffscreenCanvas(it.width, it.height).getContext('2d'); copy.drawImage(it, 0, 0); \
                const bytes = copy.getImageData(0, 0, it.width, it.height).data; \
                return new Uint32Array(bytes.buffer).filter(pixel => pixel === {wanted}).length; }}"
        ));
        count.as_u64().unwrap()
    }
}

impl Drop for Browser {
    /// Chromium ends, with its child processes, when its pipe closes.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = std::io::copy(&mut self.replies, &mut std::io::sink());
        let _ = self.process.wait();
    }
}
