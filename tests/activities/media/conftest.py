from pathlib import Path
from tempfile import mkdtemp

import pytest

from activities.media import decoder
from activities.media.protocol import Conversion
from domain.media.media import Screening


@pytest.fixture
def conversion_of(tmp_path):
    def prepare(original, purpose="submissions", **screening):
        conversion = Conversion(
            folder=mkdtemp(dir=tmp_path), screening=Screening(purpose=purpose, **screening)
        )
        content = original.read_bytes() if isinstance(original, Path) else original
        conversion.original.write_bytes(content)
        return conversion

    return prepare


@pytest.fixture
def convert(conversion_of):
    """Run the decoder in this process. Returns the measurements, and the folder's files."""

    def run(original, **screening):
        conversion = conversion_of(original, **screening)
        return decoder.convert(conversion), conversion

    return run
