"""The pages in a real browser."""

import http.server as http_server
import threading

from selenium.webdriver.support.select import Select

from fairorient import Instance
from fairorient.model.findings import Findings
from fairorient.model.goals import GOALS
from fairorient_api.web import pages
from fairorient_db.queue import findings
from fairorient_db.queue.outcomes import Outcome
from tests.service import sqlite_only
from tests.serving import lines, served, start_up
from tests.stores import drain, take_pack, tiny
from tests.varied import AMOUNTS, HOSTILE, fill, fill_exact, fill_goals, fill_values
from tests.waiting import wait_for

pytestmark = sqlite_only

MARKUP = "<img src=x onerror=alert(1)></title></svg>\"'"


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
    browser.follow(browser.one("#filters button"))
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
    assert not browser.all("figure.card") and "2,001 agents" in browser.one("#outline").text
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


def test_a_page_of_another_site_changes_nothing(http, browser):
    class Blank(http_server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    script = (
        "return fetch(arguments[0], {method: 'POST', mode: 'no-cors', body: '{\"edges\": [[1, 2]]}'}).then(() => true)"
    )
    deleting = "return fetch(arguments[0], {method: 'DELETE'}).catch(() => 'refused')"
    with http_server.ThreadingHTTPServer(("127.0.0.1", 0), Blank) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        for site, name in ((f"http://127.0.0.1:{other.server_port}", "theirs"), (http.url, "ours")):
            browser.get(site)
            assert browser.execute_script(script, f"{http.url}/v1/batches?name={name}")
        browser.get(f"http://127.0.0.1:{other.server_port}")
        for action in ("cancel", "limits?time_limit=1"):
            assert browser.execute_script(script, f"{http.url}/v1/batches/ours/{action}")
        assert browser.execute_script(deleting, f"{http.url}/v1/batches/ours") == "refused"
        other.shutdown()
    assert [http.store.job(1)[key] for key in ("status", "time_limit")] == ["queued", None]
    assert [batch["name"] for batch in http.store.batches()] == ["ours"]


def test_a_file_or_pasted_text_is_submitted_even_behind_a_token(database_url, tmp_path, browser):
    (tmp_path / "village.csv").write_text("source,target,value\nann,bo,-3\nbo,cy,2\n")
    with served(database_url, tmp_path, token="sesame") as http:
        browser.get(http.url.replace("//", "//me:sesame@"))
        assert "Choose a file" in browser.press("Submit")
        browser.one("[type=file]").send_keys(str(tmp_path / "village.csv"))
        browser.one("[name=name]").send_keys("a/b")
        browser.one("[value=efx-chores]").click()
        assert "village.csv, line 2" in browser.press("Submit")
        browser.one("[name=signed]").click()
        assert "2 jobs added" in browser.press("Submit")
        assert browser.texts("h1") == ["a/b"]
        assert [http.store.job(job)["fairness"] for job in (1, 2)] == ["ef", "efx-chores"]
        browser.get(http.url)
        browser.one("textarea").send_keys('{"edges": [[1, 2]]}\n{"edges": "<b>"}')
        Select(browser.one("[name=goal]")).select_by_visible_text("sweep")
        browser.one("[name=values]").send_keys("0,1")
        assert "1 rejected; 1 job added. pasted, line 2" in browser.press("Submit")
        assert http.store.job(3)["question"] == "ef sweep auto values=0,1"


def test_a_batch_is_exported_and_imported(http, browser, tmp_path):
    http.store.submit("a/b", tiny(3))
    drain(http.store)
    browser.get(f"{http.url}/batches/a%2Fb")
    (tmp_path / "b.zip").write_bytes(http.get(browser.one("#export").get_attribute("href")).content)
    (tmp_path / "cut.zip").write_bytes((tmp_path / "b.zip").read_bytes()[:-40])
    browser.one("#import [type=file]").send_keys(str(tmp_path / "b.zip"))
    assert "3 jobs that the batch had already" in browser.press("Import")
    browser.get(http.url)
    browser.one("#import [name=name]").send_keys("copy")
    browser.one("#import [type=file]").send_keys(str(tmp_path / "cut.zip"))
    assert "cut.zip: it is no ZIP archive" in browser.press("Import")
    browser.one("#import [type=file]").send_keys(str(tmp_path / "b.zip"))
    assert "3 jobs added" in browser.press("Import")
    assert browser.texts("h1") == ["copy"]


def test_jobs_are_limited_cancelled_retried_and_deleted(http, browser):
    http.store.submit("b", tiny(3))
    browser.get(f"{http.url}/batches/b")
    assert browser.buttons() == ["Set limits", "Certify", "Cancel", "Delete"]
    assert http.store.status("b")["waiting"]["message"] in browser.texts("#waiting")[0]
    browser.one("[name=time_limit]").send_keys("90")
    assert browser.press("Set limits") == "3 jobs changed."
    assert browser.press("Cancel") == "3 jobs cancelled."
    browser.get(f"{http.url}/jobs/2")
    assert browser.buttons() == ["Retry", "Certify", "Delete"]
    browser.one("[name=memory_limit]").send_keys("1G")
    assert browser.press("Retry") == "1 job retried."
    assert [http.store.job(2)[key] for key in ("status", "time_limit", "memory_limit")] == ["queued", 90, 1024]
    assert http.store.job(2)["waiting"]["message"] in browser.texts("#waiting")[0]
    assert browser.press("Delete", confirm=True) == "1 job deleted."
    browser.one("button.danger").click()
    browser.switch_to.alert.dismiss()
    assert http.store.status("b")["total"] == 2
    assert browser.press("Delete", confirm=True) == "2 jobs deleted."
    assert "There is no batch" in browser.texts("main")[0]


def test_page_of_a_deleted_job_is_reloaded_unless_a_form_is_leading_elsewhere(http, browser):
    http.store.submit("b", tiny(2))
    browser.get(f"{http.url}/jobs/1")
    browser.execute_script("document.querySelector('form').ariaBusy = 'true'")
    http.store.delete(job=1)
    refused = []
    wait_for(lambda: refused.extend(browser.get_log("browser")) or len(refused) >= 2)
    assert "Delete" in browser.buttons()
    browser.execute_script("document.querySelector('form').ariaBusy = 'false'")
    wait_for(lambda: not browser.all("button.danger"))


def test_what_is_solved_can_be_certified(http, browser):
    http.store.submit("b", tiny(2))
    drain(http.store)
    for page in ("batches/b", "jobs/1"):
        browser.get(f"{http.url}/{page}")
        assert browser.buttons() == ["Certify", "Delete"]


def test_a_batch_is_grouped_by_metadata(http, browser):
    fill(http.store, count=30)
    browser.get(f"{http.url}/batches/b?fairness=efx")
    Select(browser.one("[name=by]")).select_by_visible_text("family")
    browser.follow(browser.one("#filters button"))
    groups = http.store.summary(["b"], fairness="efx", by="meta.family")
    assert browser.texts("#groups td.name") == ["grid", "tree"]
    assert browser.texts("#groups td a") == [str(group["jobs"]) for group in groups]
    assert len(http.get(browser.one("#groups .pager a").get_attribute("href")).json()["groups"]) == 2
    wait_for(lambda: browser.one("#groups img").get_property("naturalWidth"))
    assert browser.get_log("browser") == []
    assert http.get(browser.find_element("link text", "PDF").get_attribute("href")).content.startswith(b"%PDF")
    browser.follow(browser.one("#groups td a"))
    assert len(browser.all("td.name")) == groups[0]["jobs"]


def test_a_large_no_lists_its_donations_and_shows_its_obstruction(http, browser):
    cycle = [(v, (v + 1) % 1500, 1) for v in range(1500)]
    http.store.submit("b", [Instance.from_edges([*cycle, *((f"a{i}", f"b{i}", 5) for i in range(130))])])
    drain(http.store, lambda job: Outcome("solved", Findings(130, "u" * 1500 + "-" * 130)))
    browser.get(f"{http.url}/jobs/1")
    wait_for(lambda: browser.all("#obstruction figure"))
    assert len(browser.all("#obstruction .good")) == 1
    for label, start in (("SVG", "<svg"), ("TikZ", "\\begin{tikzpicture}")):
        assert start in http.get(browser.find_element("link text", label).get_attribute("href")).text
    listed = browser.texts("#donated td:nth-child(2)")
    browser.follow(browser.one("#donated [rel=next]"))
    assert listed + browser.texts("#donated td:nth-child(2)") == [f"a{i}" for i in range(130)]
    assert [row["edge"] for row in lines(http.get("/v1/jobs/1/donated"))] == list(range(1500, 1630))
    assert http.get("/v1/jobs/1/figure").text == http.get("/v1/jobs/1/figure?show=obstruction").text
    assert browser.get_log("browser") == []


def test_bounds_are_plotted_as_they_improve(http, browser):
    http.store.submit("b", tiny(1))
    pack = take_pack(http.store)
    browser.get(f"{http.url}/jobs/1")
    assert not browser.all("#bounds")
    steps = {1: Findings(0, "-" * 4), 2: Findings(1, "-" * 4), 4: Findings(1, "-" * 2)}
    points = [findings.Point.of(seconds, found) for seconds, found in steps.items()]
    http.store.database.write(findings.save, pack.lease, 1, Findings(1, "--".ljust(pack.jobs[0].m, "u")), points)
    wait_for(lambda: "between 1 and 2" in browser.texts(".verdict")[0])
    best = browser.one("#bounds polyline.best").get_dom_attribute("points").split()
    assert (best[0], best[-1]) == ("25.0,0.0", "100.0,50.0")
    assert browser.texts("#bounds .scale span") == ["4", "0"]


def test_each_goal_shows_its_answer_with_every_digit(http, browser):
    fill_goals(http.store)
    fill_values(http.store)
    for job, goal in enumerate(GOALS.values(), 1):
        browser.get(f"{http.url}/jobs/{job}")
        assert browser.texts(".verdict .badge") == ["solved"]
        assert ("7/3" in browser.texts("#payments td")) == ("payments" in goal.keys)
        assert (f"{2**70:,}" in browser.texts("#histogram td")) == ("histogram" in goal.keys)
        assert ({"41", "43"} <= set(browser.texts("figure text"))) == ("counterexample" in goal.keys)
    browser.get(f"{http.url}/batches/values")
    browser.one("[name=min_value]").send_keys(str(2**53 + 1))
    browser.follow(browser.one("#filters button"))
    browser.follow(browser.find_element("link text", "Value"))
    expected = [str(amount) for amount in sorted(AMOUNTS) if amount > 2**53]
    assert all(map(str.endswith, browser.texts("[data-section=table] td:nth-child(3)"), expected))
    assert browser.texts("[data-section=table] .digits") == expected[1:]
    browser.follow(browser.all("td.name a")[-1])
    assert expected[-1] in browser.texts(".verdict")[0]
    assert browser.get_log("browser") == []


def test_on_a_phone_the_answers_are_in_view_and_no_time_is_zero(http, browser):
    http.store.submit("b", tiny(3))
    seconds = [0, 0.0000004, 0.000004]
    drain(http.store, lambda job: Outcome("solved", Findings(0, "u" * job.m), seconds=seconds.pop(0)))
    with browser.as_phone():
        for path in ("/", "/jobs/1", "/batches/b"):
            browser.get(http.url + path)
            wait_for(browser.is_loaded)  # Before its style sheet has come, a job's page is 563 px wide.
            assert browser.get_log("browser") == []
            assert browser.execute_script("return document.documentElement.scrollWidth") <= 360, path
        in_view = [cell.text for cell in browser.all("th") if cell.rect["x"] + cell.rect["width"] <= 360]
    assert in_view[:4] == ["Instance", "Exists", "Charity", "Question"]
    assert browser.texts("td:last-child") == ["0 s", "1 \N{MICRO SIGN}s", "4 \N{MICRO SIGN}s"]
