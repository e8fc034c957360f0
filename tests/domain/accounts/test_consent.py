"""What a job asks for, and what follows from what a person has agreed to."""

import hashlib

import pytest

from domain.accounts.consent import ConsentRequest, Standing
from domain.accounts.terms import first_texts
from domain.media.licenses import License
from domain.media.media import Modality


@pytest.mark.parametrize(
    ("takes", "shows_people", "wanted"),
    [
        (["text"], True, "terms"),
        (["image"], None, "terms"),
        (["image"], True, "terms face"),
        (["audio"], True, "terms voice"),
        (["video"], False, "terms voice face"),
        (["image", "audio"], True, "terms voice face"),
    ],
)
def test_a_voice_and_a_face_are_asked_for_by_what_a_job_takes(takes, shows_people, wanted):
    request = ConsentRequest.of(takes=list(map(Modality, takes)), shows_people=shows_people)

    assert " ".join(request.subjects) == wanted


def test_the_default_use_speaks_of_publishing_only_under_an_open_licence():
    for licence in License:
        line = ConsentRequest.of(licence).permitted_use

        assert ("publishing" in line, "non-commercial" in line) == (
            licence.is_open,
            licence is License.CC_BY_NC,
        )


def test_new_terms_are_asked_for_again_and_a_voice_is_not():
    standing = Standing(current_version=3, agreed={"terms": 2, "voice": 1})
    filming = ConsentRequest.of(takes=[Modality.VIDEO])

    consent = standing.consent_to(filming)

    assert standing.lacks(filming.subjects) == ["terms", "face"]
    assert (consent.terms_version, consent.subjects) == (2, ("terms", "voice"))
    assert Standing(current_version=1, agreed={}).consent_to(filming) is None


def test_the_first_version_never_changes_since_people_have_agreed_to_it():
    """Other words need a migration that adds a version."""
    texts = first_texts()

    assert (
        hashlib.sha256((texts.terms + texts.privacy).encode()).hexdigest()[:16]
        == "1467bc123929c61d"
    )
