"""Building under --watch, where a report that is open shows each result as soon as it is known.

A page that was opened as a file may fetch nothing, but it may run a script that lies beside it. So
the news is left in two hidden scripts, which report/web/watch.js polls. The folder's own files are
still replaced all at once, when the sheets are drawn.
"""

import hashlib
import json
from collections.abc import Collection
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from artwork import export
from artwork.design.model import Design
from artwork.export.folder import RECORD, publish
from artwork.export.formats.html import REPORT
from artwork.pipeline import jobs
from artwork.report.deliveries import listed_files
from artwork.report.page import asset, report_page
from synth.errors import InputError, located

_NEWS = {"state": f"{RECORD}.state.js", "page": f"{RECORD}.page.js"}


class LiveReport:
    def __init__(self) -> None:
        self._folder: Path | None = None
        self._state: dict[str, Any] = {}
        self._files: dict[str, bytes] = {}  # of the last build, as they are without --watch

    def build(
        self, design: Design, output: Path | None, only: Collection[str] | None
    ) -> jobs.Build:
        if only and "html" not in only:
            return jobs.build(design, output, only, parallel=True)
        if (folder := jobs.output_folder(design, output)) != self._folder:
            self.tell(error=f"The design is now built in {folder}. Open the report there.")
            self._folder, self._state, self._files = folder, {}, {}
        product = jobs.product_for(design, folder, only)
        page = report_page(product)
        name = hashlib.sha256(page.encode()).hexdigest()[:16]
        self._leave("page", {"page": name, "html": page})
        self.tell(page=name, error="", busy=True, stale=False)
        jobs.raise_on_errors(product, folder)
        import_module("artwork.sheets.page_pdf")  # or each build's second process would
        with located(design.source):
            files = export.render(product, only, parallel=True, report=page)
        script = f"<script>\n{asset('watch.js')}watch({json.dumps(name)}, {json.dumps(_NEWS)});\n"
        watching = files[REPORT] + f"{script}</script>\n".encode()
        built = jobs.written(product, folder, files | {REPORT: watching})
        self._files = files
        self.tell(busy=False, files=listed_files(files[REPORT].decode()))
        return built

    def tell(self, **news: Any) -> None:
        """Pass on whether a build is `busy`, the `error` that ended it, and whether the page is
        `stale`, which is older than the last save."""
        self._state |= news
        self._leave("state", self._state)

    def close(self) -> None:
        """Leave the folder as a build without --watch does."""
        if self._folder is None:
            return
        with suppress(OSError, InputError):
            for name in _NEWS.values():
                (self._folder / name).unlink(missing_ok=True)
            now = {name: (self._folder / name).read_bytes() for name in self._files}
            # Not if its user, or another build, has changed a file since.
            if now and all(now[name].startswith(own) for name, own in self._files.items()):
                publish(self._folder, self._files)

    def _leave(self, kind: str, news: dict[str, Any]) -> None:
        if self._folder is None:
            return
        with suppress(OSError):  # with no folder yet, no report is open
            staged = self._folder / f"{_NEWS[kind]}.new"
            staged.write_text(f"stripmaskNews = {json.dumps(news)};", encoding="ascii")
            staged.replace(self._folder / _NEWS[kind])
