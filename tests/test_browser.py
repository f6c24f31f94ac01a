"""JupyterLab on loopback, driven in Chromium as a student would drive it.

Set DSPTEACH_BROWSER to a browser that is not on the PATH. With no browser, these tests are skipped.
"""

import json
import os
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from dspteach.explorers import levy

NAMES = ("chromium", "chromium-browser", "google-chrome")
BROWSER = os.environ.get("DSPTEACH_BROWSER") or next(filter(None, map(shutil.which, NAMES)), None)
PATIENCE = 120_000  # milliseconds

pytestmark = pytest.mark.skipif(
    not BROWSER, reason="no Chromium found, so the sliders were not tried in a browser"
)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """`dspteach lab`, with settings of its own; gives the server's address and token."""
    home = tmp_path_factory.mktemp("lab")
    settings = home / "settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text(
        '{"windowingMode": "none"}'
    )  # keep every cell in the page
    folders = {
        "JUPYTER_RUNTIME": "run",
        "JUPYTER_CONFIG": "config",
        "JUPYTERLAB_SETTINGS": "settings",
        "JUPYTERLAB_WORKSPACES": "spaces",
    }
    environment = os.environ | {f"{name}_DIR": str(home / folder) for name, folder in folders.items()}
    options = [
        "--no-browser",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "dspteach", "lab", str(home / "course"), *options]
    with open(home / "log", "w") as log:
        process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
    deadline = time.monotonic() + PATIENCE / 1000
    while "is running at" not in (home / "log").read_text():
        assert process.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
        time.sleep(0.2)
    info = json.loads(next((home / "run").glob("jpserver-*.json")).read_text())
    yield info
    process.terminate()
    process.wait(60)


@pytest.fixture
def run_all(server):
    """A function that opens a notebook, runs it, and returns the page."""
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=BROWSER, args=["--disable-gpu", "--disable-quic"]
        )
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.set_default_timeout(PATIENCE)

        def run(name):
            page.goto(f"{server['url']}lab/tree/{name}.ipynb?token={server['token']}&reset")
            page.wait_for_function(
                "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
            )
            page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
            expect(page.locator(".dspteach-sentence").first).to_be_attached()
            expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
            return page

        yield run
        browser.close()


def drag(page, label, share):
    """Drag a slider to a share of its length, and wait for the picture to change."""
    picture = page.locator("img.widget-image").first
    before = picture.get_attribute("src")
    slider = page.locator(".widget-slider", has_text=label).first
    slider.locator(".noUi-handle").hover()
    track = slider.locator(".noUi-base").bounding_box()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], track["y"], steps=5)
    page.mouse.up()
    expect(picture).not_to_have_attribute("src", before)
    expect(page.locator(".dspteach-sentence").first).not_to_contain_text("Computing")


def test_a_fitting_explorer_redraws(run_all):
    page = run_all("04_levy")
    sentence = page.locator(".dspteach-sentence").first
    expect(sentence).to_contain_text("error is 0.89")
    drag(page, "tilt q", 0.5)
    offline = levy.explore()
    offline.set(tilt=4)
    expect(sentence).to_have_text(offline.sentence)
    drag(page, "order N", 0.8)
    expect(page.locator("details pre").first).to_be_hidden()


def test_a_design_explorer_redraws_and_explains_an_impossible_mask(run_all):
    page = run_all("15_fir_magnitude_design")
    sentence = page.locator(".dspteach-sentence").first
    drag(page, "stopband edge", 0.45)
    drag(page, "order n", 0.7)
    expect(sentence).not_to_contain_text("No filter")
    drag(page, "order n", 0)
    expect(sentence).to_contain_text("No filter")


def test_an_uploaded_file_is_read(run_all, tmp_path):
    f = np.geomspace(10, 1e5, 60)
    H = 1 / (1 + 1j * f / 1000)
    path = tmp_path / "rc <b>.csv"
    table = np.c_[f, 20 * np.log10(abs(H)), np.angle(H, deg=True)]
    np.savetxt(path, table, delimiter=",", header="Frequency (Hz),Gain (dB),Phase (deg)", comments="")
    page = run_all("19_your_own_measurement")
    with page.expect_file_chooser() as chooser:
        page.locator("button.widget-upload").first.click()
    chooser.value.set_files(path)
    expect(page.locator(".dspteach-report")).to_contain_text("'rc <b>.csv': 60 points")
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(page.locator(".jp-OutputArea-output", has_text="# source: rc %3Cb%3E.csv")).to_have_count(1)
