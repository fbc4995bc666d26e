"""The catalogue's page, in headless Chromium."""

import shutil

import pytest

pytestmark = pytest.mark.long

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
DEAD_LINKS = """[...document.querySelectorAll('a')]
    .filter(a => !document.getElementById(a.getAttribute('href').slice(1))).length"""
pytestmark = pytest.mark.skipif(
    BROWSER is None, reason="no Chromium on the PATH, so the page is not tested in a browser"
)


def test_a_reader_filters_follows_a_link_and_meets_no_error(folder):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=BROWSER, args=QUIET).new_page()
        errors, requests = [], []
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        address = (folder / "index.html").as_uri()
        page.goto(address)
        shown = lambda: page.locator(".claims tbody tr:visible td:first-child").all_inner_texts()
        assert "claim-17" in shown()
        assert "claim-17/repaired" not in shown()
        page.locator(".claims tr", has=page.get_by_role("link", name="claim-17", exact=True)).get_by_role(
            "button"
        ).click()
        assert "claim-17/repaired" in shown()

        page.get_by_label("Verdict").select_option("refuted")
        assert "lemma-15" in shown()
        assert "theorem-3" not in shown()
        page.get_by_label("Search").fill("nearest-centres")
        assert shown() == ["lemma-2/nearest-centres"]

        page.locator(".claims tr:visible a").click()
        target = page.locator('[id="lemma-2/nearest-centres"]')
        target.locator(".erratum").wait_for()
        assert target.locator("math").first.is_visible()
        assert page.evaluate(DEAD_LINKS) == 0

        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert (errors, requests) == ([], [address])


DROPS = """[...document.querySelectorAll('.finding msub')].map(m => {
    const [letter, below] = [...m.children].map(part => part.getBoundingClientRect());
    return (below.bottom - letter.bottom) / parseFloat(getComputedStyle(m).fontSize);
}).filter((_, i) => document.querySelectorAll('.finding msub')[i].textContent === 'hL')"""


def test_subscripts_are_lowered_without_a_mathematics_font(folder):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=BROWSER, args=QUIET).new_page()
        page.goto((folder / "index.html").as_uri())
        page.add_style_tag(content="math { font-family: monospace; }")
        page.evaluate("document.querySelectorAll('.finding').forEach(item => item.open = true)")
        assert min(page.evaluate(DROPS)) > 0.15
