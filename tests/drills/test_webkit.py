"""A contributor's journey in WebKit, which is what every browser on an iPhone is. No camera."""

import os
import re
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.common import (
    ElementNotInteractableException,
    StaleElementReferenceException,
    TimeoutException,
)
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from tests.api.web.test_project_work import MOOD, PHOTO, project_of
from tests.support.market import ok, photo
from tests.support.uploads import CuttingProxy
from tests.support.waiting import eventually

DRIVER, XVFB = shutil.which("WebKitWebDriver"), shutil.which("Xvfb")

pytestmark = pytest.mark.skipif(
    not (DRIVER and XVFB), reason="WebKit needs the packages webkit2gtk-driver and xvfb"
)


class Phone:
    """Each step waits for what it needs."""

    def __init__(self, driver, url):
        self.driver, self.url = driver, url
        not_yet = [ElementNotInteractableException, StaleElementReferenceException]
        self._wait = WebDriverWait(driver, 30, 0.1, ignored_exceptions=not_yet)

    def _until(self, condition, problem=""):
        try:
            return self._wait.until(condition)
        except TimeoutException:
            shown = "return [location.href, document.body.innerText]"
            pytest.fail(f"{problem} {self.driver.execute_script(shown)}")

    def open(self, path):
        self.driver.get(self.url + path)
        # WebKit sometimes stops the worker in mid-request. A person would ask for the page again.
        if "Service Worker context closed" in self.driver.page_source:
            self.driver.get(self.url + path)

    def find(self, selector):
        return self._until(lambda driver: driver.find_element(By.CSS_SELECTOR, selector))

    def press(self, words):
        def tap(driver):
            path = f"//*[self::a or self::button][contains(normalize-space(), '{words}')]"
            for one in driver.find_elements(By.XPATH, path):
                if one.is_displayed() and one.is_enabled():
                    driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", one)
                    one.click()
                    return True
            return False

        self._until(tap, f"Nothing to press says {words}")

    def sees(self, words):
        # The driver loses a command if it is told to open a page while another is loading.
        shown = "return document.readyState === 'complete' ? document.body.innerText : ''"
        self._until(lambda driver: words in driver.execute_script(shown), f"No {words}")
        assert self.driver.execute_script("return document.body.scrollWidth <= innerWidth"), words


@pytest.fixture
def display():
    command = [XVFB, "-displayfd", "1", "-screen", "0", "800x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@pytest.fixture
def proxy(skipping):
    with CuttingProxy(skipping.url) as cutting:
        yield cutting


@pytest.fixture
def phone(display, proxy, tmp_path):
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "DISPLAY": display}
    environment["NO_AT_BRIDGE"] = "1"
    options = webdriver.WebKitGTKOptions()
    service = webdriver.WebKitGTKService(DRIVER, env=environment, log_output=subprocess.STDOUT)
    with webdriver.WebKitGTK(options, service) as driver:
        driver.command_executor.client_config.timeout = 40
        driver.set_page_load_timeout(30)
        driver.set_window_rect(width=390, height=844)
        yield Phone(driver, proxy.url)


def test_from_signing_in_through_work_and_a_lost_connection_to_earnings(
    skipping, proxy, phone, tmp_path
):
    buyer, person = skipping.buyer(), skipping.contributor()
    text, picture = buyer.text_job(), buyer.image_job(pay_rate=100)
    project = project_of(skipping, [MOOD, PHOTO], ["A fine day"])
    (hills := tmp_path / "hills.jpg").write_bytes(photo(1) + bytes(2**20))
    (more_hills := tmp_path / "more.jpg").write_bytes(photo(2))

    phone.open("/sign-in")
    phone.find("[name=email]").send_keys(person.email)
    phone.press("Email me a code")
    (mail,) = eventually(lambda: skipping.outside.mail_to(person.email))
    phone.find("[name=code]").send_keys(re.search(r"\d{6}", mail)[0])
    phone.press("Sign in")
    phone.sees("Find work")

    phone.open(f"/task/{text['id']}")
    phone.find("#delivery[data-ready] #text").send_keys("Porridge, and then tea.")
    phone.press("Send it")
    phone.sees("Sent")

    phone.open(f"/task/{picture['id']}")
    phone.find("#delivery[data-ready] #file").send_keys(str(hills))
    proxy.cuts = [proxy.sent_bytes + 600_000]
    phone.press("Send it")
    phone.sees("Sent")
    assert proxy.cuts == []

    phone.open(f"/projects/{project.id}")
    phone.press("Start")
    phone.press("glad")
    phone.find("#item [type=file]").send_keys(str(more_hills))
    phone.sees("Sent and checked")
    phone.press("Next")
    phone.press("Hand in and stop")
    phone.sees("You handed in")
    assert len(project.submissions()) == 1

    proxy.is_down = True
    phone.open("/earnings")
    phone.sees("No connection")
    for job in (text, picture):
        ok(buyer.approve(*buyer.submissions(job)))
    proxy.is_down = False
    phone.sees("$1.40")
