"""Drives a headless Chromium through its pipe."""

import json
import subprocess
from contextlib import contextmanager


class Page:
    def __init__(self, process):
        self._process = process
        self._sent = 0
        self._session = {}
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", **target, flatten=True)
        self.send("Page.enable")

    def send(self, method, **parameters):
        self._sent += 1
        session = {} if method.startswith("Browser.") else self._session
        message = {"id": self._sent, "method": method, "params": parameters, **session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        self._process.stdin.flush()
        return self.wait(lambda answer: answer.get("id") == self._sent)["result"]

    def wait(self, is_wanted):
        while True:
            text = bytearray()
            while (letter := self._process.stdout.read(1)) != b"\0":
                assert letter, "The browser has ended"
                text += letter
            if is_wanted(answer := json.loads(text)):
                return answer

    def open(self, path):
        self.send("Page.navigate", url=path.as_uri())
        self.wait(lambda answer: answer.get("method") == "Page.loadEventFired")

    def evaluate(self, script):
        return self.send("Runtime.evaluate", expression=script, returnByValue=True, userGesture=True)["result"].get(
            "value"
        )

    def download(self, selector, folder):
        """Presses a button, and waits for its file."""
        self.send("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder), eventsEnabled=True)
        self.evaluate(f"document.querySelector({json.dumps(selector)}).click()")
        self.wait(lambda answer: answer.get("params", {}).get("state") == "completed")


@contextmanager
def browser(profile):
    flags = (
        "--headless --no-sandbox --disable-gpu --disable-background-networking --no-first-run --remote-debugging-pipe"
    )
    command = ["sh", "-c", f'exec timeout 200 chromium {flags} --user-data-dir="$0" 3<&0 4>&1 >/dev/null 2>&1', profile]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Page(process)
        finally:
            process.terminate()
