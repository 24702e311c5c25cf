"""A real browser, and the command that writes its pages."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from selenium import webdriver

ROOT = Path(__file__).parents[2]
BINARY = os.environ.get("TAILFOLD_BINARY", str(ROOT / "target/debug/tailfold"))


@pytest.fixture(scope="session")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium and chromedriver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    # Its sandbox refuses to start for root, as which containers run.
    for argument in ["--headless", "--no-sandbox", "--disable-dev-shm-usage", "--disable-background-networking"]:
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as started:
        yield started


@pytest.fixture
def open_page(browser, tmp_path):
    """Runs a command with `--html`, and opens its page. No test may leave an error in the browser's console."""

    def run_and_open(*arguments, width=1300, scheme="light", status=0):
        page = tmp_path / f"{len(list(tmp_path.iterdir()))}.html"
        finished = subprocess.run([BINARY, *arguments, "--html", page], capture_output=True, text=True)
        assert finished.returncode == status, finished.stderr
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        browser.get(page.as_uri())
        return browser

    yield run_and_open
    assert browser.get_log("browser") == []
