"""The report as its reader meets it. Expected values come from the build's other files, through
KLayout and scikit-rf."""

import base64
import json
import os
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import shapely
import skrf
from selenium.webdriver import ActionChains
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.wait import WebDriverWait

import artwork
from tests.browser import CHROMIUM, DRIVER, chromium
from tests.support import Sheet, shape

MARKED = Path(__file__).with_name("marked.toml")
MARKUP = "</script><b id=x>'\"&amp;$x$<!--"

pytestmark = pytest.mark.skipif(
    not ((CHROMIUM and DRIVER) or os.environ.get("STRIPMASK_REQUIRE_BROWSER")),
    reason="needs chromium and chromedriver",
)


class Report:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, Path(folder).absolute()
        browser.get("about:blank")
        for log in ("browser", "performance"):
            browser.get_log(log)
        browser.get((self.folder / "report.html").as_uri())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def text(self, selector):
        script = "return document.querySelector(arguments[0])?.innerText ?? ''"
        return self.browser.execute_script(script, selector)

    def wait_for(self, selector, words):
        WebDriverWait(self.browser, 30, 0.1).until(lambda _: words in self.text(selector))

    def at(self, selector, x, y):
        """Actions that start with the pointer at a point in an SVG group's own coordinates."""
        script = """const [group, x, y] = arguments;
            group.closest("figure, .viewer").scrollIntoView({ block: "center" });
            const at = new DOMPoint(x, y).matrixTransform(group.getScreenCTM());
            return [at.x, at.y];"""
        pixel = self.browser.execute_script(script, self.find(selector), x, y)
        actions = ActionChains(self.browser, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(*map(round, pixel))
        return actions

    @property
    def view(self):
        """The part of the plate that is seen."""
        x, y, w, h = map(float, self.find(".stage > svg").get_dom_attribute("viewBox").split())
        return shapely.box(x, -y - h, x + w, -y)

    def middle_of(self, name):
        plate = json.loads((self.folder / "design.json").read_text())["plates"]["p"]
        [part] = (part for part in plate["parts"] if part["name"] == name)
        return np.mean(part["centre_line_mm"], axis=0).tolist()

    def assert_stands_alone(self):
        events = (json.loads(e["message"])["message"] for e in self.browser.get_log("performance"))
        asked = (e["params"] for e in events if e["method"] == "Network.requestWillBeSent")
        urls = {each["request"]["url"] for each in asked}
        assert {url for url in urls if not url.startswith("data:")} == {self.browser.current_url}
        assert self.browser.get_log("browser") == []
        broken = "return [...document.images].filter((each) => !each.naturalWidth).length"
        assert self.browser.execute_script(broken) == 0


@pytest.fixture(scope="module")
def browser():
    assert CHROMIUM and DRIVER, "Install chromium and chromium-driver."
    with chromium() as opened:
        yield opened


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return artwork.build(MARKED, tmp_path_factory.mktemp("a #b")).folder


@pytest.fixture
def report(browser, folder):
    opened = Report(browser, folder)
    yield opened
    assert browser.get_log("browser") == []


def test_it_starts_with_the_verdict_and_the_goals_and_needs_no_other_file(report):
    assert "Read the warnings" in report.text(".verdict")
    assert re.search(r"p:S21.*at least -6.0 dB.*met", report.text("#goals"))
    assert report.find("#goals").rect["y"] < 300
    assert "</script><i>" in report.text("header")
    assert '<img src=x onerror=alert(1)> & "so"' in report.text(".remarks")
    report.assert_stands_alone()


def test_a_devices_name_stays_text_in_an_amplifiers_report(browser):
    design = artwork.load("wefax", {"amplifier.device": MARKUP})
    report = Report(browser, artwork.build(design, "out", ["html"]).folder)
    assert MARKUP in report.text("main")
    assert not browser.find_elements("id", "x")
    assert report.find("img[alt*=isometric]").is_displayed()
    assert report.find("img[alt*=schematic]").is_displayed()
    report.assert_stands_alone()


def test_the_layout_zooms_about_the_pointer_and_pans(report):
    whole, (x, y) = report.view, report.middle_of("fixed")
    report.at(".world", x, y).perform()
    origin = ScrollOrigin.from_element(report.find(".part[data-part='3']"))
    for _ in range(4):
        ActionChains(report.browser).scroll_from_origin(origin, 0, -120).perform()
    WebDriverWait(report.browser, 30, 0.05).until(lambda _: report.view.area < whole.area / 10)
    assert (before := report.view).contains(shapely.Point(x, y))
    report.at(".world", x, y).click_and_hold().move_by_offset(100, 0).release().perform()
    assert report.view.centroid.x < before.centroid.x - 0.1
    report.find("[data-do=fit]").click()
    assert report.view.equals(whole)


def test_a_layer_is_switched_off(report):
    assert report.find("path[data-layer=metal]").is_displayed()
    report.find("input[value=metal]").click()
    assert not report.find("path[data-layer=metal]").is_displayed()
    assert report.find("path[data-layer=mask]").is_displayed()


def test_the_ruler_and_a_parts_card_give_the_width_of_the_metal(report):
    x, y = report.middle_of("wide")
    across = shape(report.folder / "p.gds", "FINISHED") & shapely.LineString([(x, 0), (x, 99)])
    report.at(".world", x, y).perform()
    card = report.text(".stage .card")
    assert re.search(r"Asked\s+z0 = 35, length = 60 deg", card)
    assert f"{across.length:.3f} mm wide" in card
    report.find("[data-do=ruler]").click()
    for side in (1, -1):  # a little off each edge, which the ruler snaps to
        report.at(
            ".world", x + 0.03 * side, y + side * (across.length / 2 + 0.04)
        ).click().perform()
    assert report.text(".status").startswith(f"{across.length:.3f} mm")


def test_a_finding_leads_to_its_place(report):
    whole = report.view
    report.find(".remarks .waived a").click()
    assert report.view.contains(shapely.Point(report.middle_of("thin")))
    assert report.view.area < whole.area / 2
    assert report.text(".stage .card").startswith("thin")


def test_a_plot_reads_out_the_touchstone_file_and_shows_its_limit(report):
    plot, network = ".plot[data-name='p: Transmission']", skrf.Network(str(report.folder / "p.s2p"))
    level = network["3ghz"].s_db[0, 1, 0]
    report.at(f"{plot} .data", 3.0, level).perform()
    lines = report.text(f"{plot} .card").replace("−", "-").split("\n")
    assert lines[:2] == ["3 GHz", f"S21: {level:.2f} dB"]
    assert "at least -6.0 dB" in lines[2]
    in_units = """const [limit, data] = arguments, box = limit.getBBox();
        const back = data.transform.baseVal[0].matrix.inverse();
        return [box.x, box.x + box.width].map((x) => new DOMPoint(x, box.y).matrixTransform(back))
            .flatMap((at) => [at.x, at.y]);"""
    drawn = [report.find(f"{plot} {each}") for each in (".limit path", ".data")]
    ends = report.browser.execute_script(in_units, *drawn)
    assert ends == pytest.approx([2.8, -6, 3.2, -6], abs=0.01)


def test_every_file_goes_to_someone(report):
    linked = {a.text for a in report.browser.find_elements("css selector", "#delivery a")}
    assert linked == {path.name for path in report.folder.glob("[!.]*")} - {"report.html"}
    groups = [body.text for body in report.browser.find_elements("css selector", ".files tbody")]
    for who, file in [("Darkroom", "p-10x.pdf"), ("Mask shop", "p-mask.gds"), ("Bench", "p.s2p")]:
        assert any(text.startswith(who) and file in text.split() for text in groups)


def test_paper_has_the_whole_plate_and_no_buttons(report):
    report.find(".remarks .waived a").click()
    printed = report.browser.execute_cdp_cmd("Page.printToPDF", {})["data"]
    Path("report.pdf").write_bytes(base64.b64decode(printed))
    text = "".join(sheet.text for sheet in Sheet.all("report.pdf")).replace("ﬁ", "fi")
    assert text.count("fixed") > 1  # on the plate, and in its table
    assert "Darkroom" in text
    assert "Ruler" not in text


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_under_watch_an_open_report_shows_what_moved(browser):
    def save(old, new):
        design.write_text(design.read_text().replace(old, new))

    design = Path(shutil.copy(MARKED, "marked.toml"))
    command = [sys.executable, "-m", "artwork", "build", design, "--watch", "-o", "out"]
    command += ["--only", "html,json,gds", "--set", "solver=fast"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        try:
            assert any(line.startswith("Watching") for line in child.stderr)
            report = Report(browser, "out")
            report.wait_for("#watch", "Watching the design")
            report.find("[data-do=in]").click()
            zoomed = report.view
            save('"4 mm"', '"5 mm"')
            report.wait_for("#watch", "What moved")
            assert re.search(r"fixed length, mm\s+4.000\s+→\s+5.000", report.text("#watch"))
            assert report.view.equals(zoomed)
            assert report.find("path[data-layer=before]").is_displayed()
            assert report.find(".curve.before")

            save('"5 mm"', '"<b>5"')
            report.wait_for("#watch", "<b>5")
            save('width = "1.2 mm", length = "<b>5"', 'width = "0.02 mm", length = "5 mm"')
            report.wait_for(".remarks .fails", "p:fixed:width")
            report.wait_for("#watch", "fixed width, mm")
            assert "No masks were written" in report.text(".verdict")
            save('"0.02 mm", length = "5 mm"', '"1.2 mm", length = "6 mm"')
            report.wait_for(".verdict", "Read the warnings")
            report.wait_for("#delivery", "p.gds")
            WebDriverWait(browser, 30, 0.1).until(lambda _: "working" not in report.text("#watch"))
            child.terminate()
            assert child.wait(60) == 130
        finally:
            child.kill()
    assert sorted(path.name for path in Path("out").glob(".*")) == [".stripmask"]
    Report(browser, "out").assert_stands_alone()
