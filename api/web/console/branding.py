"""The marketplace's name, logo and colour: the operator's form, and the colour's stylesheet."""

from fastapi import APIRouter, Response

from api.forms import ReceivedFile
from api.gateway import Gateway
from api.operations.commands import execute
from api.web.pages import ThePages
from api.web.visitors import Operator, Sent, SentForm
from domain.accounts import colours
from domain.accounts.accounts import Caller
from domain.accounts.branding import USUAL_COLOUR, Brand
from domain.commands.commands import UploadLogo
from domain.errors import Invalid
from domain.media.media import Media, Modality, Purpose, Screening
from store.accounts import branding

router = APIRouter()

_PAGE = "/console/branding"


@router.get(_PAGE)
async def show_branding(pages: ThePages, _: Operator) -> Response:
    await pages.gateway.brand.refresh(pages.gateway.db)  # or the form could bring an old one back
    colour = pages.gateway.brand.current.colour or USUAL_COLOUR
    return pages.show(
        "console/branding",
        colour=colour,
        on_light=colours.on_light(colour),
        on_dark=colours.on_dark(colour),
    )


@router.post(_PAGE)
async def change_branding(
    pages: ThePages, caller: Operator, sent: Sent, form: SentForm
) -> Response:
    gateway = pages.gateway
    brand = Brand() if sent["reset"] else Brand.read(sent["name"], sent["colour"])
    if form.file and form.has_file and not sent["reset"]:
        brand = brand.but(logo_key=await _screened(gateway, caller, form.file))
    keeps_logo = not (brand.logo_key or sent["no_logo"] or sent["reset"])
    async with gateway.db.transaction() as tx:
        await branding.change(tx, caller.account.id, brand, keeps_logo=keeps_logo)
    return pages.go(_PAGE, "Saved.")


@router.get("/brand.css")
async def show_colour(colour: str = USUAL_COLOUR) -> Response:
    """A file, since pages allow no inline style. Its address says all that is in it."""
    colour = colours.read(colour)
    rules = (
        f":root {{ --brand: {colours.on_light(colour)}; }}\n"
        "@media (prefers-color-scheme: dark) {\n"
        f"  :root {{ --brand: {colours.on_dark(colour)}; }}\n}}\n"
    )
    return Response(rules, media_type="text/css", headers={"Cache-Control": "max-age=86400"})


async def _screened(gateway: Gateway, caller: Caller, file: ReceivedFile) -> str:
    if not file.is_picture:
        raise Invalid("The logo must be a picture such as a PNG or a JPEG. Save an SVG as a PNG.")
    screening = Screening(purpose=Purpose.LOGO, modality=Modality.IMAGE)
    order = UploadLogo(screening=screening, sha256=file.sha256)
    return Media.model_validate((await execute(gateway, caller, order, file=file)).outcome).key
