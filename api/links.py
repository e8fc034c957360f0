"""The URLs that Gleanery hands out."""

from domain.jobs import Job
from domain.settings import Settings


def media_root(settings: Settings) -> str:
    return f"{settings.base_url}/media/"


def media_url(settings: Settings, key: str | None) -> str | None:
    return media_root(settings) + key if key else None


def media_key(settings: Settings, url: str) -> str:
    """The key, if this is one of our own media URLs. Anything else is returned as it is."""
    return url.removeprefix(media_root(settings))


def share_url(settings: Settings, job: Job) -> str:
    path = f"j/{job.share_token}" if job.share_token else f"task/{job.id}"
    return f"{settings.base_url}/{path}"
