"""The pages in a real browser."""

import contextlib
import http.server as http_server
import os
import shutil
import threading

import pytest
from selenium import webdriver
from selenium.common import WebDriverException
from selenium.webdriver.support.select import Select

from fairorient import Instance
from fairorient_api.web import pages
from fairorient_db.queue.outcomes import Outcome
from tests.service import sqlite_only
from tests.serving import served, start_up
from tests.stores import drain, tiny
from tests.varied import HOSTILE, fill, fill_exact
from tests.waiting import wait_for

pytestmark = sqlite_only

QUIET = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
MARKUP = "<img src=x onerror=alert(1)></title></svg>\"'"


class Browser(webdriver.Chrome):
    def all(self, selector):
        return self.find_elements("css selector", selector)

    def one(self, selector):
        return self.find_element("css selector", selector)

    def texts(self, selector):
        """In one step, since a live section may be replaced at any moment."""
        script = "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent.trim())"
        return self.execute_script(script, selector)

    def follow(self, element):
        address = self.current_url
        element.click()
        wait_for(
            lambda: self.current_url != address and self.execute_script("return document.readyState") == "complete"
        )


@pytest.fixture(scope="module")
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


def test_progress_moves_without_a_reload_even_behind_a_token(database_url, tmp_path, browser):
    with served(database_url, tmp_path, token="sesame") as http:
        browser.get(http.url.replace("//", "//me:sesame@"))
        assert "There is no batch" in browser.texts("main")[0]
        http.store.submit("a/b", tiny(12))
        wait_for(lambda: browser.texts(".keys") == ["12 queued"])
        browser.get(f"{http.url}/batches/a%2Fb")
        assert "waiting for a worker" in browser.texts(".lead")[0]
        drain(http.store)
        wait_for(lambda: not browser.all("[data-live]"))
        assert browser.texts(".keys") == ["12 solved"] and len(browser.all("tbody tr")) == 12
        assert browser.all("#charity rect") and browser.all("#times rect") and browser.all("#methods rect")
        assert browser.get_log("browser") == []
        browser.get(http.url)
    wait_for(lambda: browser.one("#stale").is_displayed())


def test_the_table_is_filtered_sorted_paged_and_exported(http, browser, monkeypatch):
    monkeypatch.setattr(pages, "_CHARTED_AT_ONCE", 10)
    fill(http.store)
    browser.get(f"{http.url}/batches/b")
    Select(browser.one("[name=exists]")).select_by_visible_text("no")
    browser.one("[name=meta]").send_keys("family=tree")
    browser.follow(browser.one("button"))
    browser.follow(browser.find_element("link text", "Goods"))
    names = browser.texts("td.name")
    browser.follow(browser.one("[rel=next]"))
    expected = list(http.store.results(["b"], exists=False, meta="family=tree", sort="m"))
    assert names + browser.texts("td.name") == [record["name"] for record in expected[:50]]
    bars = wait_for(lambda: browser.texts("#charity rect title"))
    assert sum(int(bar.split()[1]) for bar in bars) == len(expected)
    export = browser.find_element("link text", "JSON Lines").get_attribute("href")
    assert len(http.get(export).content.splitlines()) == len(expected)
    assert browser.get_log("browser") == []


def test_a_job_is_drawn_with_arrows_and_donations_or_else_summarised(http, browser):
    small = Instance.from_edges([("ann", "bo", 1), ("cy", "di", 1), ("di", "cy", 1)])
    http.store.submit("b", [small, Instance.from_edges([(v, v + 1) for v in range(2000)])])
    browser.get(f"{http.url}/jobs/1")
    assert len(browser.all("figure .good")) == 3 and not browser.all("figure polygon")
    drain(http.store)
    wait_for(lambda: "minimum charity is 1 of 3" in browser.texts(".verdict")[0])
    assert (len(browser.all("figure .good polygon")), len(browser.all("figure .good.donated"))) == (2, 1)
    browser.get(f"{http.url}/jobs/2")
    assert not browser.all("figure") and "2,001 agents" in browser.one("#outline").text
    assert browser.get_log("browser") == []


def test_names_and_metadata_stay_text(http, browser):
    fill_exact(http.store, MARKUP)
    http.store.submit(MARKUP, [Instance.from_edges([(MARKUP, 1)], name=MARKUP, metadata={MARKUP: [MARKUP]})])
    drain(http.store, lambda job: Outcome("failed", error=HOSTILE))
    browser.get(http.url)
    browser.get(f"{http.url}{browser.execute_script('return document.querySelector(`td a`).pathname')}")
    assert browser.one("h1").text == MARKUP
    for address in (
        http.url,
        browser.current_url,
        f"{http.url}/jobs/1",
        f"{http.url}/jobs/2",
        f"{http.url}/jobs/{MARKUP[:28]}",
    ):
        browser.get(address)
        assert "<img src=x" in browser.one("main").text and not browser.all("main img")


def test_names_stay_text_in_flower(service, browser):
    up = start_up(service, "--workers", 1)
    service.store.submit(MARKUP, [Instance.from_edges([(1, 2)], name=MARKUP)])
    service.wait_done(MARKUP)
    browser.get(f"{up.flower}/tasks")
    wait_for(lambda: any("<img src=x" in text for text in browser.texts("#tasks-table td")))
    assert not browser.all("img[src=x]")


def test_a_page_of_another_site_cannot_submit(http, browser):
    class Blank(http_server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    script = "return fetch(arguments[0], {method: 'POST', mode: 'no-cors', body: '{\"edges\": []}'}).then(() => true)"
    with http_server.ThreadingHTTPServer(("127.0.0.1", 0), Blank) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        for site, name in ((f"http://127.0.0.1:{other.server_port}", "theirs"), (http.url, "ours")):
            browser.get(site)
            assert browser.execute_script(script, f"{http.url}/v1/batches?name={name}")
        other.shutdown()
    assert [batch["name"] for batch in http.store.batches()] == ["ours"]
