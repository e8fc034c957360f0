"""What an operator mails: a message to one user, or an invitation."""

from domain.accounts import email_lists
from domain.errors import Invalid, InvalidText
from domain.events.mail import Mail
from domain.model import Model
from domain.text import is_blank

MAX_CHARACTERS = 5000
MAX_INVITED = 200  # at a time


class Letter(Model):
    text: str
    answer_to: str | None

    @classmethod
    def read(cls, text: str, answer_to: str | None) -> "Letter":
        if is_blank(text) or len(text) > MAX_CHARACTERS:
            raise InvalidText(f"Write a message of up to {MAX_CHARACTERS} characters")
        return cls(text=text, answer_to=answer_to)

    def mail_to(self, email: str, marketplace: str) -> Mail:
        closing = f" To answer, write to {self.answer_to}." if self.answer_to else ""
        return Mail(
            recipient=email,
            subject=f"A message from {marketplace}",
            body=f"{self.text}\n\nAn operator of {marketplace} wrote this.{closing}\n",
        )


def invited_in(pasted: str) -> tuple[str, ...]:
    found = email_lists.read(pasted)
    if found.unreadable:
        raise Invalid(f'Nothing was sent, because "{found.unreadable[0][:80]}" is not an address')
    if not 1 <= len(found.addresses) <= MAX_INVITED:
        raise Invalid(f"Give from 1 to {MAX_INVITED} email addresses")
    return found.addresses


def mail_inviting(email: str, link: str, marketplace: str) -> Mail:
    return Mail(
        recipient=email,
        subject=f"You are invited to {marketplace}",
        body=f"{marketplace} pays people for photos, recordings and answers that are used to "
        f"train AI. Sign in with your email address to see the work:\n\n{link}\n\n"
        "If this is not for you, ignore this message. No account has been made for you.\n",
    )
