//! Exported pages in headless Chromium, driven over its debugging pipe. `CHROMIUM` names another build.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{BINARY, finish};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);
const FLAGS: [&str; 8] = [
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
];

struct Browser {
    child: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    events: Vec<Value>,
    folder: TempDir,
}

impl Browser {
    fn start() -> Browser {
        let folder = tempfile::tempdir().unwrap();
        // The pipe is descriptors 3 and 4, and Chromium has no sandbox for root.
        let script =
            r#"[ "$(id -u)" = 0 ] && set -- --no-sandbox "$@"; exec "${CHROMIUM:-chromium}" "$@" 3<&0 4>&1 >&2"#;
        let mut command = Command::new("sh");
        command
            .args(["-c", script, "sh"])
            .args(FLAGS)
            .arg(format!("--user-data-dir={}/profile", folder.path().display()));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap());
        let mut browser = Browser { child, answers, session: None, events: Vec::new(), folder };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }))["targetId"].clone();
        browser.session = Some(
            browser.call("Target.attachToTarget", json!({ "targetId": tab, "flatten": true }))["sessionId"].clone(),
        );
        ["Network", "Runtime", "Log"]
            .into_iter()
            .for_each(|domain| _ = browser.call(&format!("{domain}.enable"), json!({})));
        browser.resize(1200, 800);
        browser
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        let mut request = json!({ "id": 1, "method": method, "params": parameters });
        self.session.iter().for_each(|session| request["sessionId"] = session.clone());
        write!(self.child.stdin.as_mut().unwrap(), "{request}\0").expect("chromium is installed");
        loop {
            let mut bytes = Vec::new();
            self.answers.read_until(0, &mut bytes).unwrap();
            let message: Value = serde_json::from_slice(bytes.strip_suffix(&[0]).expect("chromium answers")).unwrap();
            assert!(message["error"].is_null(), "{method}: {message}");
            if message["id"].is_null() { self.events.push(message) } else { return message["result"].clone() }
        }
    }

    /// Exports the text as the file `name`, and opens the page at the `link`.
    fn open(&mut self, name: &str, text: &str, options: &[&str], link: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
        let ran = finish(Command::new(BINARY).args(["export", name]).args(options).current_dir(&self.folder), "");
        assert_eq!(ran.code, 0, "{}", ran.err);
        std::fs::write(self.folder.path().join("page.html"), ran.out).unwrap();
        self.visit(link);
    }

    fn visit(&mut self, link: &str) {
        self.call("Page.navigate", json!({ "url": "about:blank" }));
        self.call(
            "Page.navigate",
            json!({ "url": format!("file://{}/page.html{link}", self.folder.path().display()) }),
        );
        self.until("location.protocol == 'file:' && document.readyState == 'complete' && !document.querySelector('.controls[hidden]')");
    }

    fn value(&mut self, expression: &str) -> Value {
        self.call("Runtime.evaluate", json!({ "expression": expression, "returnByValue": true }))["result"]["value"]
            .clone()
    }

    #[track_caller]
    fn until(&mut self, condition: &str) {
        let deadline = Instant::now() + PATIENCE;
        while self.value(condition) != true {
            assert!(Instant::now() < deadline, "waited for {condition}:\n{}", self.text("body"));
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn text(&mut self, selector: &str) -> String {
        let all = format!("[...document.querySelectorAll('{selector}')].map(own => own.textContent).join('')");
        self.value(&all).as_str().unwrap_or_default().to_owned()
    }

    fn press(&mut self, key: &str) {
        ["keyDown", "keyUp"]
            .into_iter()
            .for_each(|kind| _ = self.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key })));
    }

    /// So far along the element, from 0 to 1.
    fn click(&mut self, selector: &str, along: f64) {
        let place = self.value(&format!(
            "(({{x, y, width, height}}) => [x + width * {along}, y + height / 2])(document.querySelector('{selector}').getBoundingClientRect())"
        ));
        for kind in ["mousePressed", "mouseReleased"] {
            self.call(
                "Input.dispatchMouseEvent",
                json!({ "type": kind, "x": place[0], "y": place[1], "button": "left", "clickCount": 1 }),
            );
        }
    }

    fn resize(&mut self, width: u32, height: u32) {
        let metrics = json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500 });
        self.call("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// Nothing but the page was asked for, and neither its script nor its policy complained.
    fn assert_quiet(&mut self) {
        self.value("0");
        let of = |method: &'static str| self.events.iter().filter(move |event| event["method"] == method);
        let asked: Vec<_> =
            of("Network.requestWillBeSent").map(|event| event["params"]["request"]["url"].as_str().unwrap()).collect();
        assert!(
            !asked.is_empty() && asked.iter().all(|url| url.starts_with("file:") && url.ends_with("/page.html")),
            "{asked:?}"
        );
        assert_eq!(of("Runtime.exceptionThrown").chain(of("Log.entryAdded")).next(), None);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Waiting closes the pipe, at which it quits.
        _ = self.child.wait();
    }
}

#[test]
#[ignore = "needs chromium"]
fn keys_buttons_the_slider_and_links_go_to_steps() {
    let mut browser = Browser::start();
    browser.open("factorial.l2", include_str!("../../assets/examples/factorial.l2"), &[], "#step-9");
    assert_eq!(browser.text(".link"), "step 9 of 35");
    assert!(browser.text(".pane .focus").contains("if false then 1 else 4 * FAT (4 - 1)"));
    assert!(browser.text(".pane .name").contains("FAT") && browser.text(".pane h4").contains("IF2"));
    for (key, step) in
        [("ArrowRight", 10), ("PageUp", 9), ("End", 35), ("ArrowRight", 35), ("Home", 0), ("ArrowLeft", 0)]
    {
        browser.press(key);
        assert_eq!(browser.text(".link"), format!("step {step} of 35"));
    }
    for (control, step) in [(".forward", 1), (".last", 35), (".back", 34), (".first", 0)] {
        browser.click(control, 0.5);
        assert_eq!(browser.value("location.hash"), format!("#step-{step}"));
    }
    browser.click("input", 0.57);
    browser.press("ArrowRight");
    assert_eq!(
        (browser.text(".link"), browser.value("document.querySelector('input').value")),
        ("step 21 of 35".into(), json!("21"))
    );
    browser.value("location.hash = '#step-99'");
    browser.until("document.querySelector('.link').textContent == 'step 35 of 35'");
    assert!(browser.text(".pane .result").contains("120"));
    browser.assert_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_page_by_calls_goes_from_stop_to_stop() {
    let (mut browser, options) = (Browser::start(), ["--by", "call", "--panes", "source,redex,calls"]);
    browser.open("factorial.l2", include_str!("../../assets/examples/factorial.l2"), &options, "#step-6");
    assert!(browser.text(".pane h4").contains("Calls") && !browser.text(".pane h4").contains("AM"));
    for (key, step) in [("ArrowRight", 11), ("End", 35), ("ArrowLeft", 26), ("Home", 0), ("ArrowRight", 1)] {
        browser.press(key);
        assert_eq!(browser.text(".link"), format!("step {step} of 35"));
    }
    browser.assert_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_long_run_is_unpacked() {
    let mut browser = Browser::start();
    let program = "x := 1; y := 1; while true do (t := x + y; x := y; y := t)";
    browser.open("p.while", program, &["-s", "natural"], "#step-1000");
    assert_eq!(browser.value("document.querySelector('.stepper script').type"), "application/deflate");
    assert!(browser.text(".link") == "step 1,000 of 1,000+" && browser.text(".pane h4").contains("Derivation"));
    // Level 0 stores a block, and a short text has the fixed code.
    let long: String = (0..40_000_u64).map(|nth| format!("{} ", nth * nth % 1_009)).chain(["a".repeat(900)]).collect();
    for (text, level) in [("stored", 0), ("short, short, short", 6), (&long, 9)] {
        let packed = BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec(text.as_bytes(), level));
        assert_eq!(browser.value(&format!("inflate('{packed}')")), text);
    }
    browser.assert_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn the_right_arrow_alone_gives_a_lecture_on_a_desk_and_on_a_phone() {
    let mut browser = Browser::start();
    browser.open("lecture.md", include_str!("../../assets/examples/lecture.md"), &[], "#slide-7-step-4");
    assert_eq!(browser.text(".current .link"), "step 4 of 13+");
    browser.until("Math.abs(document.querySelector('#slide-7').getBoundingClientRect().top) < 2");
    // Every line is within its pane, every pane within the page, and the type can be read.
    let fits = "document.documentElement.scrollWidth <= WIDTH && [...document.querySelectorAll('.current .pane')].every(pane => {
        const [box, text] = [pane, pane.querySelector('pre')].map(own => own.getBoundingClientRect());
        return text.right <= box.right + 12 && text.bottom <= box.bottom + 1 && box.right <= WIDTH && parseFloat(getComputedStyle(pane).fontSize) >= 12;
    })";
    for (width, height) in [(1200, 800), (360, 640)] {
        browser.resize(width, height);
        browser.visit("");
        let mut visited = vec![json!("")];
        while visited.last() != Some(&json!("#slide-17")) {
            let top = browser.value("scrollY");
            browser.press("ArrowRight");
            let link = browser.value("location.hash");
            assert!(
                !visited.contains(&link) || browser.value("scrollY").as_f64() > top.as_f64(),
                "the key led back to {link}"
            );
            assert_eq!(browser.value(&fits.replace("WIDTH", &width.to_string())), true, "{link} at {width}");
            visited.push(link);
        }
        assert!(visited.contains(&json!("#slide-3-step-0")) && visited.contains(&json!("#slide-12-step-17")));
    }
    browser.assert_quiet();
}

#[test]
#[ignore = "needs chromium"]
fn a_short_derivation_is_shown_whole_on_a_phone() {
    let mut browser = Browser::start();
    browser.resize(360, 640);
    browser.open("factorial.l2", include_str!("../../assets/examples/factorial.l2"), &["-s", "types"], "#step-99");
    let panes = browser.text(".pane");
    assert!(panes.matches("TVAR").count() == 5 && !panes.contains(['↑', '↓']), "{panes}");
}

#[test]
#[ignore = "needs chromium"]
fn it_follows_the_dark_or_light_setting() {
    let mut browser = Browser::start();
    browser.open("p.l2", "1 + 2", &[], "");
    for (scheme, paper) in [("light", "rgb(255, 255, 255)"), ("dark", "rgb(21, 23, 28)")] {
        browser.call(
            "Emulation.setEmulatedMedia",
            json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] }),
        );
        assert_eq!(browser.value("getComputedStyle(document.body).backgroundColor"), paper);
    }
}

#[test]
#[ignore = "needs chromium"]
fn hostile_text_stays_text_wherever_it_goes() {
    const HOSTILE: &str = "</script></title><!--<script>'\"><img/src=x/onerror=window.hit=1>&lt;";
    let mut browser = Browser::start();
    let escaped: String =
        HOSTILE.chars().flat_map(|c| c.is_ascii_punctuation().then_some('\\').into_iter().chain([c])).collect();
    std::fs::write(browser.folder.path().join("c.toml"), format!("[sentences.l2]\n'OP+' = {HOSTILE:?}")).unwrap();
    let lecture = format!(
        "# {escaped}\n\n{escaped} *{escaped}* `{HOSTILE}`\n\n### {escaped}\n\n- {escaped}\n\n> {escaped}\n\n\
         | {escaped} |\n|---|\n| {escaped} |\n\n```{HOSTILE}\n{HOSTILE}\n```\n\n\
         <script>window.hit = 1</script>\n\n<iframe src=x></iframe> and <b onclick=x>raw</b><!-- secret -->\n\n\
         [a](javascript:window.hit=1) [b](<  JaVaScRiPt:x>) [c](data:text/html,x) [d](file:///x) [e](//x) ![f](x.png) <vbscript:x>\n\
         [g](https://a.example/\"onclick=\"x) ![h](http://a.example/p.png) <x@a.example>\n\n\
         ```l2 --course c.toml\n(* {HOSTILE} *) 1 + 1 + true\n```\n\n\
         ```rules own\nlanguage <img/src=x>\nextends small\nwithout plus\njudgement steps\n\nwhere n = n₁ + n₂\n--- <i>plus\nn₁ + n₂ → n\n```\n\
         ```own\n1 + 1\n```\n\n```while\nwrite('<img src=x></script>')\n```\n"
    );
    browser.open("talk.md", &lecture, &[], "#slide-1.3-step-1");
    for place in [
        "title",
        "h1",
        "p",
        "p em",
        "p code",
        "h3",
        ".slide li",
        "blockquote",
        "th",
        "td",
        "pre code",
        ".contents",
        ".problem",
    ] {
        assert!(browser.text(place).contains(HOSTILE), "{place}: {}", browser.text(place));
    }
    for (place, text) in [
        ("#slide-1 .pane", "<img/src=x/onerror"),
        (".heading", "<img/src=x>"),
        (".pane h4", "<i>plus"),
        (".current .pane", "<img src=x></script>"),
    ] {
        assert!(browser.text(place).contains(text), "{place}: {}", browser.text(place));
    }
    let body = browser.text("main");
    assert!(
        body.contains("<script>window.hit = 1</script>")
            && body.contains("<b onclick=x>raw</b>")
            && !body.contains("secret")
    );
    let links = browser.value("[...document.links].map(own => own.getAttribute('href')).filter(own => own[0] != '#')");
    assert_eq!(links, json!(["https://a.example/\"onclick=\"x", "http://a.example/p.png", "mailto:x@a.example"]));
    let is_inert = "!window.hit && !document.querySelector('img, iframe, b, [onclick], [onerror]')";
    assert_eq!((browser.value(is_inert), browser.value("document.scripts.length")), (json!(true), json!(4)));
    browser.open("<img src=x onerror=window.hit=1>.l2", "1 + true", &[], "");
    assert!(browser.text("h1").starts_with("<img") && browser.value(is_inert) == true);
    browser.assert_quiet();
}
