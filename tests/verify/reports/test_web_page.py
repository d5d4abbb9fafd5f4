"""The HTML report, in a headless browser."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

BROWSER = os.environ.get("PAYGCHECK_BROWSER") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge"))),
    None,
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def opened(report, tmp_path_factory):
    if not BROWSER:
        pytest.skip("no Chromium is on the PATH, and PAYGCHECK_BROWSER names none")
    path = tmp_path_factory.mktemp("page") / "report.html"
    report.save(path)

    @contextmanager
    def open_page(width=1100, **options):
        page, faults = browser.new_page(viewport={"width": width, "height": 800}, **options), []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", lambda own: own.url.startswith((path.as_uri(), "data:")) or faults.append(own.url))
        page.goto(path.as_uri())
        yield page
        page.close()
        assert not faults

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=QUIET)
        yield open_page
        browser.close()


def listed(page):
    return page.locator(".claim:visible > summary b").all_inner_texts()


def test_the_filter_and_the_search(opened):
    with opened() as page:
        assert len(listed(page)) == 6
        page.select_option("[name=verdict]", "refuted")
        assert listed(page) == ["series", "squares"]
        page.fill("[name=words]", r"\ln")
        assert listed(page) == ["series"]
        page.fill("[name=words]", "")
        page.select_option("[name=verdict]", "proved")
        page.select_option("[name=source]", "2")
        assert listed(page) == ["sum"]
        assert page.inner_text("output") == "1 of 6 claims"


def test_a_link_opens_its_claim_even_if_it_is_filtered_out(opened):
    with opened() as page:
        page.select_option("[name=verdict]", "proved")
        page.click("#findings a:text-is('series')")
        claim = page.locator(".claim[open]")
        assert claim.locator(".changed").all_text_contents() == ["6", "3"]
        assert claim.locator("img").evaluate("image => image.naturalWidth") > 0


def test_a_claim_shows_its_derivation_and_the_page_its_provenance(opened):
    with opened() as page:
        page.click("summary:has-text('closed-form')")
        page.click(".claim[open] .derived")
        assert "an antiderivative" in page.inner_text(".claim[open] .steps")
        assert "SymPy 1." in page.inner_text("#method")
        assert "seed 20240315" in page.inner_text("#method")


def test_users_text_stays_text(opened):
    with opened() as page:
        page.click("text=Open all")
        text = page.inner_text("main")
        assert page.locator("script").count() == 1
        assert page.locator("img[src=x], dd b").count() == 0
        for own in ("<img src=x onerror=alert(1)>", "<script>alert(2)</script>", "<b>bold</b>", "alert(3)"):
            assert own in text


@pytest.mark.parametrize("width", [360, 1100])
def test_nothing_is_cut_off(opened, width):
    with opened(width) as page:
        page.evaluate("document.querySelectorAll('details').forEach(own => own.open = true)")
        too_wide = "own => own.scrollWidth > own.clientWidth + 1"
        assert not page.locator("html, .formula, .scrolls").evaluate_all(
            f"all => all.filter({too_wide}).length"
        )


def test_it_reads_without_a_script(opened):
    with opened(java_script_enabled=False) as page:
        assert not page.is_visible("#filter")
        page.click("summary:has-text('squares')")
        assert page.inner_text(".differs").split() == ["1.5", "𝑥", "2", "2.35", "2.25", "differs"]
