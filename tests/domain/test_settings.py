import re
from pathlib import Path

import pytest

from domain.settings import Settings, variable


def test_every_setting_is_documented_and_no_other():
    page = (Path(__file__).parents[2] / "docs" / "settings.md").read_text()

    documented = set(re.findall(r"^\| `(GLEANERY_\w+)`", page, re.MULTILINE))

    assert documented == {variable(name) for name in Settings.model_fields}


def test_the_sandbox_takes_no_real_card():
    with pytest.raises(ValueError, match="sandbox needs a test key in GLEANERY_STRIPE_SECRET_KEY"):
        Settings(stripe_secret_key="sk_live_1", stripe_webhook_secret="whsec_1")
