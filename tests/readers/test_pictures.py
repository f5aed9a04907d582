"""Graphviz, an XML parser and Chromium take our diagrams, plots and pages."""

import html
import json
import os
import re
import subprocess
from xml.etree import ElementTree

PROBE = """<script>
const all = selector => [...document.querySelectorAll(selector)];
const box = element => element.getBoundingClientRect();
const seen = all("math").filter(formula => formula.checkVisibility());
const isStacked = x => box(x.children[0]).bottom <= box(x.children[1]).top;
const isInside = x => {
  const [own, frame] = [box(x), box(x.ownerSVGElement)];
  return own.left >= frame.left && own.right <= frame.right && own.bottom <= frame.bottom;
};
document.title = JSON.stringify({
  headings: all("h2").map(x => x.textContent),
  formulas: seen.filter(x => x instanceof MathMLElement && box(x).width > 0).length,
  stacked: seen.flatMap(x => [...x.querySelectorAll("mfrac")]).every(isStacked),
  folded: all(".formula details").map(x => x.lastElementChild.checkVisibility()),
  pictures: all("svg").filter(x => box(x).height > 50).length,
  cutOff: all("svg text").filter(x => !isInside(x)).map(x => x.textContent),
  deadLinks: all("a").filter(x => !document.getElementById(x.hash.slice(1))).length,
  failed: all(".claim.failed").length,
  scrolls: document.documentElement.scrollWidth > innerWidth,
  scripts: all("script").length,
  fetched: performance.getEntriesByType("resource").length,
});
</script>"""


def in_chromium(page, folder):
    """What the probe finds, in a copy of the page that allows it to run."""
    probed = re.sub('<meta http-equiv="Content-Security-Policy".*', "", page) + PROBE
    (folder / "probed.html").write_text(probed)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync window-size=900,700 dump-dom"
    flags += " no-sandbox" if os.geteuid() == 0 else ""
    command = ["chromium", *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={folder / 'profile'}", (folder / "probed.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", dom)[1]))


def test_the_report_is_typeset_and_needs_nothing_else(semimark, tmp_path):
    added = "up 1..3; check MTTF < 1 # </pre><script>1</script><img src=x>"
    page = semimark("report", "examples/damage.smp", "-e", added, "-o", "-", status=1)
    found = in_chromium(page, tmp_path)
    assert {"Kernel", "Poles", "Plots", "Claims"} <= set(found["headings"])
    assert found["formulas"] > 100 and found["stacked"]
    assert found["folded"] and not any(found["folded"])
    assert (found["pictures"], found["cutOff"], found["failed"]) == (3, [], 1)
    assert (found["scripts"], found["fetched"], found["deadLinks"]) == (1, 0, 0)
    assert not found["scrolls"]


def test_graphviz_finds_every_state_and_arrow(semimark, examples):
    for file in examples:
        source = semimark("graph", file)
        done = subprocess.run(["dot", "-Tjson0"], input=source, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        assert len(json.loads(done.stdout).get("edges", [])) == source.count(" -> ")


def test_a_title_stays_text_in_svg(semimark):
    title = "<a href='x'>&amp; \"λ\" ]]>"
    picture = semimark("plot", "examples/duplex.smp", "--title", title + "\x01", "-o", "-")
    assert title + "\ufffd" in ElementTree.fromstring(picture).itertext()
