"""A server on loopback and a page in Chromium, for the benchmarks that need them."""

import math
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
DRAG_SECONDS = 3
COUNT_FRAMES = """() => {
    const [look, moves] = [%s, (window.moves = [])];
    let last = look();
    const note = (now) => {
        if (last !== (last = look())) moves.push(now);
        if (moves === window.moves) requestAnimationFrame(note);
    };
    requestAnimationFrame(note);
}"""
SWEEP = """async (slider, length) => {
    for (const start = performance.now(); performance.now() < start + length; ) {
        slider.value = 1 - (performance.now() - start) / length;
        slider.dispatchEvent(new Event("input", { bubbles: true }));
        await new Promise((resolve) => setTimeout(resolve, 8));
    }
}"""
WATCH = """
    performance.setResourceTimingBufferSize(10000);
    const finish = () => (window.timedOpening = {
        milliseconds: performance.now(),
        files: ["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
            .map((entry) => [new URL(entry.name).pathname, entry.transferSize]),
    });
    const watch = () => requestAnimationFrame((%s) ? finish : watch);
    watch();"""


@contextmanager
def chromium() -> Iterator[Browser]:
    if not (program := shutil.which("chromium")):
        sys.exit("There is no chromium on PATH; install it.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@contextmanager
def serving(program: str, *arguments: str) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [str(Path(sys.executable).with_name(program)), *arguments, "--port", str(port)]
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(command, stdout=log, stderr=log) as server,
    ):
        try:
            while not answers(port):
                if server.poll() is not None:
                    log.seek(0)
                    sys.exit(f"{program} ended before it listened:\n{log.read()}")
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def answers(port: int) -> bool:
    """With any status. A server may listen well before it is ready."""
    with suppress(OSError), closing(HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("GET", "/health")
        return bool(connection.getresponse().status)
    return False


def settle() -> None:
    """Wait until the servers and the browser have finished what an earlier visit left them."""

    def used() -> float:
        seconds = 0.0
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                seconds += sum(child.cpu_times()[:2])
        return seconds

    before, deadline = -math.inf, time.monotonic() + 60
    while (now := used()) - before > 0.05 and time.monotonic() < deadline:
        before = now
        time.sleep(0.3)


@contextmanager
def opened(browser: Browser, url: str, drawn: str) -> Iterator[Page]:
    with closing(browser.new_context(viewport={"width": 1440, "height": 900})) as context:
        page = context.new_page()
        page.set_default_timeout(180_000)
        page.add_init_script(WATCH % drawn)
        visit(page, url)
        yield page


def visit(page: Page, url: str) -> None:
    """Go there in a page that was `opened`, and wait until it is drawn."""
    page.goto(url, wait_until="commit")
    while not page.evaluate(
        "window.timedOpening"
    ):  # wait_for_function needs eval; pages forbid it.
        if page.evaluate("performance.now()") > 180_000:
            sys.exit(f"{url} was not drawn in three minutes.")
        time.sleep(0.25)


def drag_rate(page: Page, start: tuple[float, float], way: tuple[float, float], look: str) -> float:
    """Frames a second in which the function `look` saw a change; a repeat does not count.

    Chromium plays the gesture itself. Playwright's mouse waits for each move to be drawn before it
    sends the next, which no hand does.
    """
    page.evaluate(COUNT_FRAMES % look)
    gesture = dict(zip(("x", "y", "xDistance", "yDistance"), (*start, *way), strict=True))
    gesture["speed"] = round(max(map(abs, way)) / DRAG_SECONDS)
    session = page.context.new_cdp_session(page)
    session.send("Input.synthesizeScrollGesture", gesture | {"gestureSourceType": "touch"})
    return _rate(page)


def slide_rate(page: Page, slider: str, look: str) -> float:
    """The same for a native slider, which ignores that gesture: a script sweeps it instead."""
    page.evaluate(COUNT_FRAMES % look)
    page.locator(slider).first.evaluate(SWEEP, 1000 * DRAG_SECONDS)
    return _rate(page)


def _rate(page: Page) -> float:
    moves = page.evaluate("moves")
    return float(1000 * (len(moves) - 1) / (moves[-1] - moves[0]))
