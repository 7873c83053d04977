"""The app behind the link on the page of `paee demo --serve`."""

import re
import signal
import subprocess
import sys
from datetime import date

import pytest

from tests.support.browser import browser  # noqa: F401
from tests.support.phone import PATIENCE_MS, Phone, phone_context


@pytest.mark.soak
def test_a_visitor_pairs_with_the_simulated_unit_and_sees_its_day(browser, tmp_path):  # noqa: F811
    command = [sys.executable, "-m", "paee", "demo", "--serve"]
    with (
        subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process,
        phone_context(browser, now=None) as context,
    ):
        try:
            found = (re.search(r"http://127.0.0.1:\d+/", line) for line in process.stdout)
            page = context.new_page()
            page.goto(next(filter(None, found))[0], timeout=PATIENCE_MS)
            link = page.get_by_role("link", name="phone app").evaluate("(link) => link.href")
            # The made-up day starts on the morning of today's date, whatever the time is now.
            context.clock.set_system_time(f"{date.today()}T10:00:00Z")
            phone = Phone(context, link)
            phone.tap("Find my unit")
            phone.answer_dialogs("Synced.")
            phone.sees("Through the day")
            page.get_by_text("Connected", exact=True).wait_for(timeout=PATIENCE_MS)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()
