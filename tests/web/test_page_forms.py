"""The forms of the pages, in a real browser."""

import io
import os
import zipfile

from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from fairorient import Instance
from fairorient.model.findings import Findings
from fairorient_db.options import questions_for
from fairorient_db.queue import findings, leases
from fairorient_db.queue.outcomes import Ended, Outcome
from tests.questions import MARKET
from tests.service import sqlite_only
from tests.serving import body
from tests.stores import drain, take_pack, tiny
from tests.varied import fill
from tests.waiting import wait_for

pytestmark = sqlite_only


def test_general_questions_are_submitted(http, browser):
    browser.get(http.url)
    browser.one("textarea").send_keys(body([MARKET]).decode())
    browser.one("[value=ef]").click()
    assert browser.press("Submit") == "Tick at least one notion of fairness."
    browser.one("#other-fairness").send_keys("2/3-efx+po")
    assert "charity does not apply" in browser.press("Submit")
    Select(browser.one("[name=goal]")).select_by_visible_text("exists")
    Select(browser.all("[name=goal]")[1]).select_by_visible_text("nash")
    browser.one("[name=fix]").send_keys("lamp=ann")
    browser.all("[name=fix]")[1].send_keys("1=bo")
    assert "“Owners” anyone allows that" in browser.press("Submit")
    assert not http.store.batches()
    Select(browser.one("[name=owners]")).select_by_visible_text("anyone")
    assert "2 jobs added" in browser.press("Submit")
    assert http.store.job(2)["question"] == '2/3-efx+po nash auto owners=anyone fixed={"0":"bo","2":"ann"}'
    assert "2/3-EFX+PO nash, owners anyone, good 1 fixed to bo and good 3 to ann" in browser.texts("#unfinished")[0]


def test_refusal_stands_at_the_form_and_names_its_controls(http, browser, tmp_path):
    for number in range(30):
        http.store.submit(f"earlier {number}", tiny(1))
    village = tmp_path / "village.csv"
    village.write_text("source,target,value\nann,bo,-3\n")
    browser.get(http.url)
    browser.one("[type=file]").send_keys(str(village))
    refusal = browser.press("Submit")
    assert "“Allow chores”" in refusal and "--" not in refusal
    assert browser.all(".named [name=signed]")
    button, notice = browser.one("#submit button").rect, browser.one("#notice").rect
    assert 0 < notice["y"] - button["y"] < 100

    village.write_text("source,target,value\nann,bo,3\nbo,cy,1\n")
    os.utime(village, (0, 10**9))
    assert browser.press("Submit") == "village.csv has changed or moved since you chose it. Choose it again."
    browser.one("[type=file]").send_keys(str(village))
    assert "1 job added" in browser.press("Submit")


def test_reading_flag_is_never_set_unseen(http, browser):
    browser.get(http.url)
    browser.one("textarea").send_keys("ann bo 3")
    browser.one("#reading summary").click()
    browser.one("[name=unweighted]").click()
    browser.one("#reading summary").click()
    assert browser.one("#reading summary").text == "How to read the file, with Unweighted set"
    browser.get(f"{http.url}/healthz")
    browser.back()
    wait_for(lambda: browser.one("[name=unweighted]").is_displayed())
    assert browser.one("[name=unweighted]").is_selected()
    assert "1 job added" in browser.press("Submit")
    browser.back()
    wait_for(lambda: browser.all("#submit") and browser.is_loaded())
    assert not browser.one("[name=unweighted]").is_selected()
    assert "1 job added" in browser.press("Submit")
    assert [http.store.instance(job).edges[0][2] for job in (1, 2)] == [1, 3]


def test_every_kind_of_note_is_shown_with_its_file(http, browser, tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for number in range(120):
            archive.writestr(f"a{number:03}.json", f'{{"edges": [[1, 2, {number}]], "hyperedges": []}}')
        for number in range(6):
            archive.writestr(f"b{number}.csv", f"source,target,value,note{'x' * number}\nann,bo,3,x\n")
        archive.writestr("z.json", '{"edges": [[1, 1, 3, 5]]}')
    (tmp_path / "all.zip").write_bytes(packed.getvalue())
    browser.get(http.url)
    browser.one("[type=file]").send_keys(str(tmp_path / "all.zip"))
    browser.press("Submit")
    _, *notes, rest = browser.texts("#notice p")
    assert len(notes) > 10 and all(note.startswith("all.zip") for note in notes)
    assert "z.json" in notes[-1] and "loop" in notes[-1]
    assert "more notes say the same" in rest


def test_enter_in_a_limit_retries_a_stopped_job_and_its_chart_stays(http, browser):
    store = http.store
    store.submit("b", tiny(1))

    def save(seconds, lower_bound):
        pack = take_pack(store)
        found = Findings(lower_bound, "-" * pack.jobs[0].m)
        store.database.write(findings.save, pack.lease, 1, found, [findings.Point.of(seconds, found)])
        return pack, found

    pack, found = save(1, 1)
    ended = Ended([(pack.jobs[0], Outcome("timeout", found, seconds=4))])
    store.database.write(leases.settle, pack.lease, ended)
    browser.get(f"{http.url}/jobs/1")
    browser.one("[name=time_limit]").send_keys("90", Keys.ENTER)
    wait_for(lambda: browser._notice() == "1 job retried.")
    assert (store.job(1)["status"], store.job(1)["time_limit"]) == ("queued", 90)
    assert browser.all("#bounds polyline")
    save(2, 2)
    assert [(point["seconds"], point["lower_bound"]) for point in store.bounds(1)] == [(1, 1), (6, 2), (6, 2)]


def test_filters_find_the_failing_graphs_of_a_sweep(http, browser):
    graphs = [Instance.from_edges([(1, 2)] * m, name=f"pair{m}") for m in (1, 2)]
    http.store.submit("b", graphs, questions_for("ef", "sweep", values=[1]))
    drain(http.store)
    browser.get(f"{http.url}/batches/b")
    assert not browser.all("[name=exists], [name=min_charity]")
    assert browser.texts("td[data-label=always]") == ["no", "yes"]
    Select(browser.one("[name=always]")).select_by_visible_text("no")
    browser.follow(browser.one("#filters button"))
    assert browser.texts("#results td.name") == ["pair1"]


def test_filters_keep_the_address_take_several_conditions_and_stay_in_view(http, browser):
    fill(http.store)
    browser.get(f"{http.url}/batches/b?limit=40&min_seconds=0.001&sort=-m&owners=ends")
    browser.one("[name=meta]").send_keys("family=tree")
    browser.all("[name=meta]")[1].send_keys("k<30")
    browser.follow(browser.one("#filters button"))
    asked = {"meta": ["family=tree", "k<30"], "min_seconds": 0.001, "limit": 40}
    assert browser.texts("td.name") == [record["name"] for record in http.store.results(["b"], **asked, sort="-m")]
    assert "owners=ends" in browser.current_url and len(browser.all("[name=meta]")) == 3
    browser.follow(browser.find_element("link text", "Agents"))
    assert browser.texts("td.name") == [record["name"] for record in http.store.results(["b"], **asked, sort="n")]
    wait_for(lambda: abs(browser.execute_script("return results.getBoundingClientRect().top")) < 50)


def test_group_by_offers_a_key_that_comes_late(http, browser):
    late = Instance.from_edges([(1, 2)], metadata={"late": "yes", "later": 1})
    http.store.submit("b", [*(Instance.from_edges([(1, 2, k)]) for k in range(2, 1100)), late])
    drain(http.store, lambda job: Outcome("solved", Findings(1, "-")))
    browser.get(f"{http.url}/batches/b")
    assert browser.texts("[name=by] option")[1:3] == ["late", "later"]
