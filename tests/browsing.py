"""A page in Chromium, as its reader sees it."""

import shutil

import numpy as np

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
WIDE, NARROW = {"width": 900, "height": 600}, {"width": 400, "height": 600}
RING = "#network .shapelayer path"
_SETTLED = """async () => {
  do await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  while (document.querySelector("[aria-busy=true]"));
}"""


class Tab:
    """Each action waits until the network is drawn again. `errors` has those of the scripts."""

    def __init__(self, page, folder):
        self.page, self.errors, self._copy = page, [], folder / "page.html"
        page.on("pageerror", lambda error: self.errors.append(error))

    def open(self, file):
        """Chromium compiles Plotly anew, for a second, unless its address and line are as before.

        So a page with scripts is opened as a copy, in which blank lines put them in one place.
        """
        markup, tag, scripts = file.read_text("utf-8").partition("<script")
        if scripts:
            file, blank = self._copy, "\n" * (1000 - markup.count("\n"))
            file.write_text(markup + blank + tag + scripts, "utf-8")
        self.page.set_viewport_size(WIDE)
        self.page.goto(file.as_uri())
        return self.settled()

    def settled(self):
        assert not self.errors
        self.page.evaluate(_SETTLED)
        assert not self.errors
        return self

    def resize(self, size):
        self.page.set_viewport_size(size)
        self.settled()

    def click(self, selector, nth=0):
        self.page.locator(selector).nth(nth).click()
        self.settled()

    def click_at(self, x, y):
        self.page.mouse.move(x, y)
        self.page.mouse.click(x, y)
        self.settled()

    def press(self, *keys, on=None):
        if on:
            self.page.locator(on).first.focus()
        for key in keys:
            self.page.keyboard.press(key)
        self.settled()

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def text(self, selector):
        return " ".join(self.texts(selector))

    def column(self, table, number):
        return self.texts(f"#{table} td:nth-child({number})")

    def box(self, selector):
        """Its left and top, and its right and bottom."""
        box = self.page.locator(selector).first.bounding_box()
        corner = np.array([box["x"], box["y"]])
        return np.array([corner, corner + np.array([box["width"], box["height"]])])

    def middle(self, selector):
        return self.box(selector).mean(axis=0).tolist()

    def axis_titles(self, chart):
        """With a space for each break of a line."""
        titles = self.page.locator(f"#{chart} .infolayer text[class$=title]")
        lines = titles.evaluate_all("all => all.map((title) => title.dataset.unformatted)")
        return [line.replace("<br>", " ") for line in lines]

    def hover_text(self, x, y):
        self.page.mouse.move(x - 1, y)
        self.page.mouse.move(x, y)
        self.page.wait_for_selector(".hovertext")
        return self.texts(".hovertext .line")

    @property
    def figures(self):
        numbers = self.page.locator("dd").evaluate_all("all => all.map((dd) => dd.firstChild.data)")
        return dict(zip(self.texts("dt"), numbers, strict=True))

    @property
    def label(self):
        """The lines of the label on the network, if there is one."""
        return self.texts("#network .annotation .line")

    @property
    def focused(self):
        return self.page.evaluate("document.activeElement.cells?.[1].textContent")

    @property
    def span(self):
        """How much of the network's width is in view."""
        return np.ptp(self.page.evaluate("document.getElementById('network').layout.xaxis.range"))

    @property
    def traces(self):
        return self.page.evaluate(
            "document.getElementById('network').data.map(({ type, name, x, marker }) => "
            "({ type, name, count: x.length, size: marker?.size }))"
        )


def number(text):
    return float(text.replace(",", ""))
