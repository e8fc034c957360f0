import pytest
from playwright.sync_api import sync_playwright

from benchmarks.samples import synthesize
from tests.support.browser import CHROMIUM, PHONE
from tests.support.speech import ESPEAK, spoken
from tests.support.visitor import session_for

UNUSED_FEATURES = (
    # These render the browser's own interface, or keep a process ready, for every new window.
    "InitialWebUI,PreloadTopChromeWebUI,SpareRendererForSitePerProcess,WebUIOmniboxAimPopup,"
    "WebUIOmniboxPopup,WebUIReloadButton,"
    # Playwright turns these off too, but only the last such flag counts.
    "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,"
    "DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay,"
    "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,"
    "PreconnectToSearch,SuppressFullscreenFromUnfocusedView,ThirdPartyStoragePartitioning"
)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("Chromium is not installed")
    # Left to itself, the fake camera films in 4K.
    film = synthesize(
        tmp_path_factory.mktemp("camera") / "film.y4m",
        "testsrc=s=640x360:r=10:d=2",
        "-pix_fmt",
        "yuv420p",
    )
    flags = [
        "--use-fake-device-for-media-stream",
        "--use-fake-ui-for-media-stream",
        f"--use-file-for-fake-video-capture={film}",
        "--disable-quic",
        "--disable-gpu",
        "--disable-software-rasterizer",
        f"--disable-features={UNUSED_FEATURES}",
    ]
    if ESPEAK is not None:  # or else the fake microphone beeps
        (voice := film.with_name("voice.wav")).write_bytes(spoken("Good morning, my friend"))
        flags.append(f"--use-file-for-fake-audio-capture={voice}")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture
def open_page(browser, market):
    """No page may throw, break its content security policy, or ask anything of another host."""
    contexts, faults = [], []

    def open_as(person=None):
        # Installing the service worker would cost every test seconds. The phone's drill has it.
        context = browser.new_context(base_url=market.url, service_workers="block", **PHONE)
        contexts.append(context)
        if person is not None:
            context.add_cookies(
                [
                    {
                        "name": "gleanery_session",
                        "value": session_for(market, person),
                        "url": market.url,
                    }
                ]
            )
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on(
            "console",
            lambda line: "Content Security Policy" in line.text and faults.append(line.text),
        )
        page.on(
            "request",
            lambda r: r.url.startswith("http") and market.url not in r.url and faults.append(r.url),
        )
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    yield open_as
    for context in contexts:
        context.close()
    assert faults == []
