"""Drives a headless Chromium through its pipe."""

import json
import subprocess
import time
from contextlib import contextmanager, suppress


class Page:
    def __init__(self, process):
        self._process = process
        self._sent = 0
        self._session = {}
        self._unread = []
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", **target, flatten=True)

    def send(self, method, **parameters):
        self._sent += 1
        session = {} if method.startswith("Browser.") else self._session
        message = {"id": self._sent, "method": method, "params": parameters, **session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        self._process.stdin.flush()
        return self.wait(lambda answer: answer.get("id") == self._sent).get("result", {})

    def wait(self, is_wanted):
        """An event can come before the answer to the command that caused it, so none is thrown away."""
        for answer in filter(is_wanted, self._unread):
            self._unread.remove(answer)
            return answer
        while True:
            text = bytearray()
            while (letter := self._process.stdout.read(1)) != b"\0":
                if not letter:
                    raise EOFError("The browser has ended")
                text += letter
            if is_wanted(answer := json.loads(text)):
                return answer
            self._unread.append(answer)

    def open(self, path):
        self.send("Page.navigate", url=path.as_uri())
        while not self.evaluate("location.protocol == 'file:' && document.readyState == 'complete'"):
            time.sleep(0.02)

    def evaluate(self, script):
        """None while a page is making way for the next."""
        answer = self.send("Runtime.evaluate", expression=script, returnByValue=True, userGesture=True)
        return answer.get("result", {}).get("value")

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
    command = ["sh", "-c", f'exec timeout 30 chromium {flags} --user-data-dir="$0" 3<&0 4>&1 >/dev/null 2>&1', profile]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Page(process)
        finally:
            process.terminate()


def download(report, selectors, folder, attempts=3):
    """Presses each button of a page. Chromium can stall on a busy machine, and is then started afresh."""
    waiting = list(selectors)
    for attempt in range(attempts):
        with suppress(EOFError), browser(folder / f"profile{attempt}") as page:
            page.open(report)
            while waiting:
                page.download(waiting[0], folder)
                waiting.pop(0)
            return
    raise TimeoutError(f"No file came from {waiting[0]}")
