"""Takes the manual's screenshots of the report. It needs chromium and chromedriver."""

import base64
import io
import re
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any

from make_pictures import DOCS, save
from PIL import Image
from selenium.webdriver import ActionChains
from selenium.webdriver.support.wait import WebDriverWait

from tests.browser import chromium

WIDTH = 1000


def shoot(browser: Any, name: str) -> None:
    picture = browser.execute_cdp_cmd("Page.captureScreenshot", {})["data"]
    save(Image.open(io.BytesIO(base64.b64decode(picture))), name)


def take(browser: Any, design: Path) -> None:
    def find(selector: str) -> Any:
        return browser.find_element("css selector", selector)

    def point_at(selector: str, right: int = 0) -> None:
        ActionChains(browser, 0).move_to_element_with_offset(find(selector), right, 0).perform()

    def show(selector: str, height: int) -> None:
        size = {"width": WIDTH, "height": height, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        browser.execute_script("arguments[0].scrollIntoView()", find(selector))

    def panel() -> str:
        return str(browser.execute_script("return document.querySelector('#watch').innerText"))

    browser.execute_cdp_cmd("Emulation.setScrollbarsHidden", {"hidden": True})
    browser.get(Path("output/trap/report.html").absolute().as_uri())
    browser.execute_script("document.querySelector('#watch').style.visibility = 'hidden'")
    show("#top", 880)
    point_at(".part[data-part='2']")
    shoot(browser, "report")
    show("#response", 440)
    point_at(".plot", -110)
    shoot(browser, "report-plots")

    browser.execute_script("document.querySelector('#watch').style.visibility = ''")
    design.write_text(design.read_text().replace('"67 deg"', '"64 deg"'))
    WebDriverWait(browser, 60).until(lambda _: "moved" in panel() and "working" not in panel())
    show("#response", 700)
    point_at("nav", 400)
    shoot(browser, "report-watch")


def main() -> None:
    text = re.findall(r"```toml\n(.*?)```", (DOCS / "report.md").read_text("utf-8"), re.DOTALL)[0]
    (design := Path("trap.toml")).write_text(text, "utf-8")
    command = [sys.executable, "-m", "artwork", "build", str(design), "--watch"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as watch:
        try:
            next(line for line in watch.stderr or () if line.startswith(b"Watching"))
            with chromium() as browser:
                take(browser, design)
        finally:
            watch.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        main()
