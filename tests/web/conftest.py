"""A real browser."""

import contextlib
import os
import shutil

import pytest
from selenium import webdriver
from selenium.common import WebDriverException

from tests.waiting import wait_for

QUIET = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"


class Browser(webdriver.Chrome):
    def all(self, selector):
        return self.find_elements("css selector", selector)

    def one(self, selector):
        return self.find_element("css selector", selector)

    def texts(self, selector):
        """In one step, since a live section may be replaced at any moment."""
        script = "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent.trim())"
        return self.execute_script(script, selector)

    def press(self, label, *, confirm=False):
        """Returns the notice that follows."""
        self.execute_script("document.getElementById('notice').replaceChildren()")
        self.find_element("xpath", f"//button[.='{label}']").click()
        if confirm:
            self.switch_to.alert.accept()
        return wait_for(self._notice)

    def _notice(self):
        with contextlib.suppress(WebDriverException):
            return " ".join(self.texts("#notice p"))

    def buttons(self):
        return [button.text for button in self.all(".controls button") if button.is_displayed()]

    def follow(self, element):
        address = self.current_url
        element.click()
        wait_for(lambda: self.current_url != address and self.is_loaded())

    @contextlib.contextmanager
    def as_phone(self):
        phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": True}
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
        try:
            yield
        finally:
            self.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    def is_loaded(self):
        return self.execute_script("return document.readyState") == "complete"


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not binary or not driver:
        pytest.skip("chromium and chromedriver are not on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    flags = [*QUIET.split(), "disable-sync", "no-proxy-server", "window-size=1240,900"]
    flags += [f"user-data-dir={tmp_path_factory.mktemp('browser')}"] + ["no-sandbox"] * (os.geteuid() == 0)
    # Nothing but this machine has a name, so a page that needed an outside asset would log an error.
    for flag in [*flags, "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with Browser(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def browser(chromium):
    chromium.get_log("browser")
    yield chromium
    with contextlib.suppress(WebDriverException):
        chromium.get("about:blank")
