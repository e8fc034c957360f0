import re
from pathlib import Path

from domain.settings import Settings, variable


def test_every_setting_is_documented_and_no_other():
    page = (Path(__file__).parents[2] / "docs" / "settings.md").read_text()

    documented = set(re.findall(r"^\| `(GLEANERY_\w+)`", page, re.MULTILINE))

    assert documented == {variable(name) for name in Settings.model_fields}
