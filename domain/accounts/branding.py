"""The marketplace's name, logo and colour."""

from email.headerregistry import Address
from email.utils import parseaddr

from domain.accounts import colours
from domain.errors import Invalid
from domain.model import Model
from domain.text import is_blank, one_line

USUAL_NAME, USUAL_COLOUR = "Gleanery", "#1f6b45"
MAX_NAME_CHARACTERS = 40


class Brand(Model):
    name: str = USUAL_NAME
    colour: str | None = None  # as it was chosen. Pages use a shade of it that can be read
    logo_key: str | None = None

    @classmethod
    def read(cls, typed_name: str, typed_colour: str) -> "Brand":
        name, colour = one_line(typed_name), colours.read(typed_colour)
        if is_blank(name) or len(name) > MAX_NAME_CHARACTERS:
            raise Invalid(f"The name must have from 1 to {MAX_NAME_CHARACTERS} characters")
        if "=?" in name:
            raise Invalid('The name cannot have "=?" in it, which mail programs read as a code')
        return cls(name=name, colour=None if colour == USUAL_COLOUR else colour)

    @property
    def is_own(self) -> bool:
        return self != Brand()

    @property
    def logo_path(self) -> str:
        return f"/media/{self.logo_key}" if self.logo_key else "/static/mark.svg"

    def sender(self, mail_from: str) -> str:
        """The configured address, under the operator's name for the marketplace if there is one."""
        if self.name == USUAL_NAME:
            return mail_from
        username, _, domain = parseaddr(mail_from)[1].rpartition("@")
        return str(Address(self.name, username, domain))
