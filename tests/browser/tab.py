"""A browser tab, worked as a user would work it."""

from playwright.sync_api import expect

from gapminer import read_table
from tests.support import wait_for

_DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
# In one step, since the editor may be drawn again between two.
_AXES = """() => [...document.querySelectorAll("#editor .column")]
  .sort((a, b) => a.offsetLeft - b.offsetLeft).map((column) => column.dataset.axis)"""
_WATCH_JOBS = """window.jobMessages = new Set();
new MutationObserver(() => {
  const message = document.querySelector("#job:not([hidden]) #job-message");
  if (message) jobMessages.add(message.textContent);
}).observe(document, { subtree: true, childList: true, characterData: true, attributes: true });"""
_TRACE = """([plot, name]) => document.querySelector(`#${plot} .js-plotly-plot`)
  ?.data?.find((trace) => trace.name === name) ?? { x: [], y: [], customdata: [] }"""
_POINT = """([plot, name, index]) => {
  const figure = document.querySelector(`#${plot} .js-plotly-plot`);
  const { x, y } = figure.data.find((trace) => trace.name === name);
  const { left, top } = figure.querySelector(".nsewdrag").getBoundingClientRect();
  const { xaxis, yaxis } = figure._fullLayout;
  return [left + xaxis.d2p(x[index]), top + yaxis.d2p(y[index])];
}"""


def centre(locator):
    box = wait_for(locator.bounding_box)
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


class Tab:
    def __init__(self, page, origin, faults):
        self.page, self.mouse, self.faults, self.requests = page, page.mouse, faults, []

        def note(request):
            self.requests.append(request.url)
            if not request.url.startswith((origin, "data:", "blob:")):
                faults.append(f"A request to {request.url}")

        page.add_init_script(_WATCH_JOBS)
        page.on("request", note)
        page.on("pageerror", lambda error: faults.append(error.stack or error.message))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text[:500]))

    def __call__(self, selector):
        return self.page.locator(selector)

    def label(self, text):
        # The text of a label around a select includes the options.
        chooser = self.page.get_by_role("combobox", name=text, exact=True)
        return self.page.get_by_label(text, exact=True).or_(chooser)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def settle(self):
        """Until no callback is under way."""
        expect(self("._dash-loading-callback")).to_have_count(0)

    def drawn(self):
        """Until Discover shows a selection."""
        expect(self("#selected-name")).not_to_be_empty()
        expect(self(".empty").filter(has_text="Loading")).to_have_count(0)
        return self

    def trained(self):
        expect(self("#stage")).to_contain_text("error")
        expect(self("#job")).to_be_hidden()
        self.settle()
        return self

    def showed_job(self, text=""):
        """The job bar has said this, however briefly."""
        wait_for(lambda: any(text in each for each in self.page.evaluate("[...jobMessages]")))

    def told(self, text):
        """A notice says this. It is then dismissed, so that the next one cannot be mistaken."""
        expect(self("#notices")).to_contain_text(text)
        self("#notices").evaluate("(notices) => notices.replaceChildren()")

    def refused(self, text):
        """An upload is turned down with this message. Chromium itself logs the status."""
        self.told(text)
        assert "status of 400" in self.faults.pop()

    def search(self, count=5):
        self("#batch").fill(str(count))
        self.press("Propose")
        self.told(f"Proposed {count} configuration")
        self.settle()

    def proposal(self, number):
        """In Discover's list."""
        return self(f'#proposals [data-trial="{number}"]')

    def more(self):
        """Open Discover's folded settings."""
        self("#more > summary").click()
        expect(self("#scree")).to_be_attached()
        self.settle()
        return self

    def do_with_selection(self, name):
        self.press("More to do with the selection")
        self.press(name)

    def drop(self, name, text):
        self.page.evaluate(_DROP, [name, text])

    def upload(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files(path)

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name, exact=True).click()
        return read_table(download.value.path())

    def cell(self, row, column):
        return self(f'.ag-row[row-id="{row}"] [col-id="{column}"]')

    def tick(self, row):
        self(f'.ag-row[row-id="{row}"] input[type=checkbox]').click()

    def trace(self, plot, name):
        return self.page.evaluate(_TRACE, [plot, name])

    def point_at(self, plot, name, index):
        """Move the pointer onto a point of a figure, until its label shows."""
        wait_for(lambda: self.trace(plot, name)["x"])

        def labelled():
            x, y = self.page.evaluate(_POINT, [plot, name, index])
            self.mouse.move(x + 1, y)
            self.mouse.move(x, y)
            return self(f"#{plot} .hovertext").count()

        wait_for(labelled)

    def axis(self, name, part=""):
        return self(f'#editor [data-axis="{name}"] {part}')

    def axes(self):
        """Their names, from the left."""
        return self.page.evaluate(_AXES)

    def place(self, name, share):
        """The pixel at a share of an axis's height."""
        box = wait_for(self.axis(name, ".spine").bounding_box)
        return box["x"] + box["width"] / 2, box["y"] + (1 - share) * box["height"]

    def grab(self, name):
        self.axis(name, ".handle").hover()
        self.mouse.down()

    def drag(self, start, end):
        self.mouse.move(*start)
        self.mouse.down()
        self.mouse.move(*end, steps=4)
        self.mouse.up()

    def brush(self, name, low, high):
        """Beside the axis, where no handle is in the way."""
        self.settle()
        (x, start), (_, end) = self.place(name, low), self.place(name, high)
        self.drag((x + 11, start), (x + 11, end))

    def value(self, name):
        return self.page.get_by_label(f"Value of {name}", exact=True)

    def estimate(self, name):
        data = self.value(name).evaluate("(output) => ({ ...output.dataset })")
        return float(data["value"]), float(data["spread"] or 0)
