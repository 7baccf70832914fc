"""What the pages say of answers, in a real browser."""

from fairorient import Instance, explain, prove, solve
from fairorient.model.findings import Findings
from fairorient.model.goals.count import counted
from fairorient_db.options import Options, questions_for
from fairorient_db.queue import leases
from fairorient_db.queue.certificates import Certification
from fairorient_db.queue.outcomes import Ended, Outcome
from tests.questions import MARKET, TRIO, exhausted_job
from tests.service import sqlite_only
from tests.serving import lines
from tests.stores import drain, solved, take_pack, tiny
from tests.varied import fill, fill_goals
from tests.waiting import wait_for

pytestmark = sqlite_only

#: Its reason has cases.
UNEVEN = Instance.from_edges([(1, 2, 2), (1, 2, 1), (1, 2, 2)])


def flat(texts):
    return [" ".join(text.split()) for text in texts]


def test_totals_and_rows_name_their_whole_question(http, browser):
    pair = Instance.from_edges([(1, 2, 3), (1, 2, 1)], name="pair")
    http.store.submit("b", [pair], questions_for("ef", ["charity", "always"], values=[1]))
    http.store.submit("b", [pair], questions_for("ef", "always", values=[1, 2]))
    unweighted = Instance.from_edges([(1, 2), (1, 2)], name="pair")
    http.store.submit("b", [unweighted], options=Options().read_with("--unweighted"))
    drain(http.store)
    browser.get(f"{http.url}/batches/b")
    totals = {text.split(", which")[0] for text in flat(browser.texts(".answers p"))}
    assert totals == {
        "EF always, values 1: holds for 1 and not for 0",
        "EF always, values 1,2: holds for 0 and not for 1",
        "EF charity: exists for 0 and not for 1",
        "EF charity read with --unweighted: exists for 1 and not for 0",
    }
    assert browser.texts("td.name") == ["pair"] * 3 + ["pair read with --unweighted"]
    assert browser.texts("td.question")[1:3] == ["EF always, values 1", "EF always, values 1,2"]
    assert len({bar.get_dom_attribute("class") for bar in browser.all("#times rect")}) == 3
    browser.get(f"{http.url}/jobs/2")
    assert browser.texts("#question") == ["EF always, values 1"]


def test_job_page_shows_tables_third_parties_and_forced_goods(http, browser):
    http.store.submit("b", [MARKET], questions_for("mms+po", "forced"))
    http.store.submit("b", [TRIO], questions_for("ef", "exists", owners="anyone"))
    http.store.submit("b", [MARKET], questions_for("ef", "charity", fixed={0: "bo", 1: "bo", 2: "bo"}))
    drain(http.store, exhausted_job)
    browser.get(f"{http.url}/jobs/1")
    owners = http.store.job(1)["orientation"]
    marked = {text.rpartition(" to ")[2] for text in browser.texts("figure .cell.owned title")}
    assert marked == {f"{owner}, who gets it" for owner in owners}
    assert browser.texts("#possible td:first-child") == ["piano", "sofa", "lamp"]
    assert browser.texts("#possible td:last-child") == [", ".join(each) for each in http.store.job(1)["possible"]]
    browser.get(f"{http.url}/jobs/2")
    assert flat(browser.texts(".verdict")) == ["solved An EF allocation exists."]
    assert len(browser.all("figure .third-party")) == 1
    assert browser.texts("#third-parties td") == ["good 3", "ann", "bo", "1", "1", "cy"]
    assert "good 3 (ann\N{EN DASH}bo) as a third party" in flat(browser.texts("#bundles .chip"))
    browser.get(f"{http.url}/jobs/3")
    assert "With piano fixed to bo, sofa to bo and lamp to bo, no EF" in browser.texts(".verdict")[0]
    assert "No reason is given here" in wait_for(lambda: browser.texts("#obstruction"))[0]
    browser.get(f"{http.url}/batches/b?fairness=po+mms")
    assert browser.texts("td.question") == ["MMS+PO forced"]
    assert browser.get_log("browser") == []


def test_large_table_lists_its_bundles_and_donations(http, browser):
    http.store.submit("b", [Instance.from_matrix([[1] * 101] * 50)])
    sides = " ".join([*map(str, range(50)), *map(str, range(50)), "-"])
    drain(http.store, lambda job: Outcome("solved", Findings(1, sides)))
    browser.get(f"{http.url}/jobs/1")
    assert "this table is too large to draw here" in browser.one("#outline").text
    assert len(browser.all("#bundles .chip")) == 101 and browser.texts("#donated td")[0] == "good 101"
    assert [(row["edge"], len(row["ends"])) for row in lines(http.get("/v1/jobs/1/donated"))] == [(100, 50)]
    assert http.get("/v1/jobs/1/figure").text.count("cell owned") == 100


def test_obstruction_keeps_its_cases_and_numbers_its_goods_as_the_page_does(http, browser):
    steps = explain(UNEVEN).steps
    assert any(step.startswith("  ") for step in steps)
    padding = [(f"a{i}", f"a{i}", 1, 1) for i in range(300)]
    http.store.submit("b", [UNEVEN, Instance.from_edges([*padding, ("x", "y")])])
    drain(http.store)
    browser.get(f"{http.url}/jobs/1")
    wait_for(lambda: browser.all("#obstruction li"))
    script = """return [...document.querySelectorAll("#obstruction li")].map((item) => {
        let indent = "";
        for (let outer = item; (outer = outer.parentElement.closest("li")); ) indent += "  ";
        return indent + item.firstChild.textContent;
    })"""
    assert browser.execute_script(script) == steps
    assert browser.texts("#obstruction td:first-child") == [f"good {number}" for number in range(1, 4)]
    browser.get(f"{http.url}/jobs/2")
    assert wait_for(lambda: browser.texts("#obstruction td:first-child")) == ["good 301"]
    assert browser.texts("#donated td:first-child") == ["good 301"]
    assert browser.texts("#obstruction figure .name") == ["#301"]


def test_counterexample_has_an_obstruction(http, browser):
    http.store.submit("b", [Instance.from_edges([(1, 2), (1, 2)])], questions_for("ef", "always"))
    drain(http.store)
    browser.get(f"{http.url}/jobs/1")
    assert "No EF orientation, since" in wait_for(lambda: browser.texts("#obstruction .reason"))[0]
    assert "<svg" in http.get("/v1/jobs/1/figure?show=obstruction").text


def test_certifying_shows_its_progress_and_its_outcome(http, browser):
    store = http.store
    store.submit("b", tiny(4))
    drain(store)
    browser.get(f"{http.url}/jobs/4")
    assert browser.press("Certify") == "1 job queued."
    assert browser.texts("#certification") == ["It is queued to be certified."]
    assert browser.buttons() == ["Set limits", "Cancel", "Delete"]
    assert browser.press("Cancel") == "1 job cancelled."
    assert browser.texts(".verdict .badge") == ["solved"] and "cancelled" in browser.texts("#certification")[0]
    browser.get(f"{http.url}/batches/b")
    assert browser.press("Certify") == "4 jobs queued."
    assert flat(browser.texts("#certificates")) == ["Certified: 0 of 4 results; 4 being certified."]

    browser.get(f"{http.url}/jobs/3")
    pack = take_pack(store)
    ended = []
    for job in pack.jobs:
        text = prove(solve(store.instance(job.id))).to_json()
        made = Certification.of(text, "its certificate proved less" if job.id == 3 else None)
        ended.append((job, solved(job)._replace(certification=Certification(shortfall="no") if job.id == 4 else made)))
    store.database.write(leases.settle, pack.lease, Ended(ended))
    wait_for(lambda: "Not certified: its certificate proved less" in browser.texts("#certification")[0])
    assert http.get(browser.find_element("link text", "partial certificate").get_attribute("href")).json()["edges"]

    browser.get(f"{http.url}/batches/b")
    counts = "Certified: 2 of 4 results; 1 with a partial certificate; 1 could not be certified."
    assert flat(browser.texts("#certificates"))[0].startswith(counts)
    assert browser.texts("td.certified") == ["yes", "yes", "no", "no"]
    assert len(lines(http.get(browser.all("#certificates a")[-1].get_attribute("href")))) == 3
    browser.follow(browser.one("#certificates a"))
    assert browser.texts("td.name") == ["tiny0", "tiny1"]
    assert browser.one("[name=certified]").get_property("value") == "true"
    assert len(lines(http.get(browser.all("#certificates a")[-1].get_attribute("href")))) == 2


def test_queued_jobs_have_links(http, browser):
    http.store.submit("other", tiny(2))
    http.store.submit("b", tiny(25))
    browser.get(f"{http.url}/batches/b")
    assert len(browser.all("#unfinished .chip")) == 20
    browser.get(browser.execute_script("return document.querySelector('#unfinished a:last-child').href"))
    browser.get(browser.execute_script("return document.querySelector('#unfinished a').href"))
    assert (browser.texts("h1"), browser.texts(".verdict .badge")) == (["tiny20"], ["queued"])


def test_long_count_is_short_and_every_table_fits_a_phone(http, browser):
    count = 1234567 * 10**699
    http.store.submit("count", [TRIO], questions_for("efx", "count"))
    drain(http.store, lambda job: Outcome("solved", counted(count)))
    http.store.submit("count", [TRIO, MARKET], questions_for("ef", "forced", owners="anyone"))
    drain(http.store, exhausted_job)
    http.store.submit("no", [UNEVEN])
    drain(http.store)
    fill_goals(http.store)
    fill(http.store, count=10)
    overflowing = """return [document.documentElement, ...document.querySelectorAll(".card, .scrolling")]
        .filter((box) => box.scrollWidth > Math.min(box.clientWidth, 360)).map((box) => box.id || box.className)"""
    with browser.as_phone():
        pages = [
            "",
            "batches/count",
            "batches/goals",
            "batches/b?by=meta.family",
            "jobs/2",
            "jobs/3",
            "jobs/4",
            "jobs/1",
        ]
        for page in pages:
            browser.get(f"{http.url}/{page}")
            wait_for(lambda: not browser.all("[data-section=obstruction][data-live]"))
            assert browser.execute_script(overflowing) == [], page
        assert " ".join(browser.one(".verdict").text.split()) == "solved ≈ 1.23457e+705 EFX orientations."
        browser.one(".verdict summary").click()
        assert browser.one(".verdict .digits").text == str(count)
        assert browser.execute_script(overflowing) == []


def test_valuations_under_which_nothing_is_fair_count_as_failing(http, browser):
    pair = Instance.from_edges([(1, 2)], name="pair")
    http.store.submit("b", [pair], questions_for("ef", ["sweep", "worst"], values=[0, 1], fixed={0: 1}))
    http.store.submit("b", [MARKET], questions_for("ef", "always", values=[0, 1]))
    drain(http.store)
    browser.get(f"{http.url}/batches/b?always=no")
    assert browser.texts("td[data-label=always]") == ["no"] * 3
    browser.get(f"{http.url}/jobs/1")
    assert browser.texts("#histogram td") == ["0", "2", "nothing is fair", "2"]
    browser.get(f"{http.url}/jobs/3")
    assert browser.texts(".verdict")[0].count("values from {0, 1}") == 1
    assert set(browser.texts("#counterexample td:first-child")) <= {"piano", "sofa", "lamp"}
    assert browser.all("#counterexample .chip") and browser.all("figure .cell")
    assert browser.get_log("browser") == []
