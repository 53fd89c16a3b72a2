"""A report in Chromium: `make check-browser` runs this, and `make check` does not."""

import html
import json
import re
import subprocess

import pytest
from conftest import BUILD, HEADER
from pages import Figure, report

# Points at places of the page, presses a button, and leaves what it saw in the document.
VISITOR = """<script>
const seen = {};
function point(title, selector, across, down) {
  const element = document.querySelector(`[aria-label="${title}"] ${selector}`);
  element.scrollIntoView({ block: "center" });
  const box = element.getBoundingClientRect();
  const [clientX, clientY] = [box.left + across * box.width, box.top + down * box.height];
  const event = new PointerEvent("pointermove", { clientX, clientY, bubbles: true });
  document.elementFromPoint(clientX, clientY).dispatchEvent(event);
  return tip.hidden ? null : tip.textContent;
}
seen.curve = point("Spectrum from 4.2 to 0.5 ppm", ".panel > rect", (4.2 - 2) / 3.7, 0.02);
seen.pole = point("Poles", '.panel g[fill="#0072b2"] path', 0.5, 0.5);
seen.heat = point("Heat", ".panel > rect", 1 - 7.005 / 10, 1 - 21 / 80);
seen.label = point("Labels", ".panel > rect", 0.2, 0.2);
URL.createObjectURL = (blob) => (seen.blob = blob, "blob:");
HTMLAnchorElement.prototype.click = function () { seen.name = this.download; };
Blob = class { constructor(parts) { this.text = parts.join(""); } };
document.querySelector("button").click();
document.body.replaceChildren(JSON.stringify(seen));
</script>"""


def test_hover_and_save(truepole, tmp_path):
    (tmp_path / "lines.csv").write_text(HEADER + "265,50,3,0\n")
    scan, visited = tmp_path / "fid.npy", tmp_path / "visited.html"
    acquisition = ("--dwell", 0.001, "--mhz", 100)
    truepole("synth", tmp_path / "lines.csv", *acquisition, "--points", 32768, "-o", scan)
    page = report(
        truepole, tmp_path, "fit", scan, *acquisition, "--method=hsvd", "--order=1", "--rows=16"
    )
    gallery = subprocess.check_output([BUILD / "gallery"], encoding="utf-8")
    visited.write_text(page.source.replace("</body>", gallery + VISITOR), encoding="utf-8")

    # The sandbox cannot start as root or in most containers, and the page is our own.
    browser = ["chromium", "--headless", "--no-sandbox", "--disable-background-networking"]
    done = subprocess.run(
        [*browser, f"--user-data-dir={tmp_path}/profile", "--enable-logging=stderr"]
        + ["--window-size=900,900", "--dump-dom", visited.as_uri()],
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    assert "CONSOLE" not in done.stderr
    seen = json.loads(html.unescape(re.search(r"<body>(.*)</body>", done.stdout, re.S)[1]))

    height, ppm = map(float, re.match(r"data: (\S+) at (\S+)", seen["curve"]).groups())
    assert (height, ppm) == pytest.approx((3 / 50 + 0.0015, 2), rel=0.02)
    assert "2 ppm, 265 Hz" in seen["pole"]
    assert re.fullmatch(
        r"Amplitude: (1|0\.99\d*)\nShift: (7|6\.99|7\.01)\nDamping: 20", seen["heat"]
    )
    assert seen["label"] == "Tissue: <tumour>\nx: 1\ny: 6"
    assert seen["name"] == "spectrum-from-4-2-to-0-5-ppm.svg"
    assert "Chemical shift (ppm)" in Figure(seen["blob"]["text"]).texts
    assert "data-values" not in seen["blob"]["text"]
