"""What makes the site an app on a phone: its manifest, its service worker, and the offline page."""

import hashlib
import zlib
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from api.gateway import TheGateway
from api.web.pages import ThePages
from domain.accounts.branding import USUAL_COLOUR

router = APIRouter()

_HERE = Path(__file__).parent
_WORKER = (_HERE / "static/service-worker.js").read_text()
_ALWAYS_ASK = {"Cache-Control": "no-cache"}
_ICONS = [
    {"src": f"/static/icons/{name}.png", "sizes": sizes, "type": "image/png", "purpose": purpose}
    for name, sizes, purpose in (
        ("192", "192x192", "any"),
        ("512", "512x512", "any"),
        ("maskable", "512x512", "maskable"),
    )
]


@router.get("/manifest.webmanifest")
async def get_manifest(gateway: TheGateway) -> Response:
    brand = gateway.brand.current
    manifest = {
        "id": "/",
        "name": brand.name,
        "short_name": brand.name,
        "start_url": "/feed",
        "scope": "/",
        "display": "standalone",
        "theme_color": brand.colour or USUAL_COLOUR,
        "background_color": "#f7f5ef",
        "icons": _ICONS,
    }
    return JSONResponse(manifest, headers=_ALWAYS_ASK, media_type="application/manifest+json")


@router.get("/sw.js")
async def get_service_worker(gateway: TheGateway) -> Response:
    """It is served from the root, since a worker controls only what is under its own folder."""
    # A browser replaces its worker when these bytes change, and the offline page shows the brand.
    brand = zlib.crc32(gateway.brand.current.model_dump_json().encode())
    script = f'const VERSION = "{_version()}-{brand}";\n{_WORKER}'
    return Response(script, headers=_ALWAYS_ASK, media_type="text/javascript")


@router.get("/offline")
async def show_offline(pages: ThePages) -> Response:
    """It never asks who is signed in, since the phone keeps it for whoever comes next."""
    return pages.show("offline")


def version_of(*folders: Path) -> str:
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(filter(Path.is_file, folder.rglob("*"))):
            digest.update(f"{path.relative_to(folder)}\0".encode() + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _version() -> str:
    return version_of(_HERE / "static", _HERE / "templates")
