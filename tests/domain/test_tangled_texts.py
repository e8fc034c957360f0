import subprocess
import sys

import pytest

from tests.support import tangled_texts
from tests.support.tangled_texts import DOMAIN, READERS, jumbled


@pytest.mark.parametrize("reader", READERS)
def test_no_jumble_of_its_own_words_makes_a_reader_raise(reader):
    read, _, _ = READERS[reader]
    failures = []
    for text in jumbled(reader, 400):
        try:
            read(text)
        except Exception as error:
            failures.append((text, error))
    assert failures == []


def test_no_repetition_makes_a_reader_hang():
    command = [sys.executable, "-m", tangled_texts.__name__]
    run = subprocess.run(command, capture_output=True, text=True, cwd=DOMAIN.parent, check=False)
    assert run.returncode == 0, (run.stdout.splitlines()[-1:], run.stderr)
