"""Speech to text, through any server that has OpenAI's transcription API."""

import logging

import httpx
from pydantic import Field, ValidationError

from domain.model import Model
from domain.settings import Settings
from domain.text import Text

log = logging.getLogger(__name__)

_SECONDS = 300


class _Transcript(Model):
    text: Text = Field(max_length=100_000)


class Transcriber:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    @property
    def is_configured(self) -> bool:
        return self._settings.transcription_url is not None

    async def transcribe(self, mp3: bytes) -> str | None:
        """None if the server gives no valid answer in time."""
        settings, secret = self._settings, self._settings.transcription_api_key
        try:
            async with httpx.AsyncClient(timeout=_SECONDS) as client:
                response = await client.post(
                    f"{(settings.transcription_url or '').rstrip('/')}/audio/transcriptions",
                    headers={"Authorization": f"Bearer {secret.get_secret_value()}"}
                    if secret
                    else {},
                    data={"model": settings.transcription_model},
                    files={"file": ("speech.mp3", mp3, "audio/mpeg")},
                )
            return _Transcript.model_validate_json(response.raise_for_status().content).text
        except (httpx.HTTPError, ValidationError) as error:
            log.warning("The transcriber gave no usable answer: %s", type(error).__name__)
            return None
