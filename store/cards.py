"""Stripe Checkout. Its SDK is slow to import, so it is loaded only where cards are taken."""

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from domain import money
from domain.errors import Invalid, Unavailable
from domain.settings import Settings
from domain.top_ups import CardPayment, TopUp

if TYPE_CHECKING:
    from stripe.checkout import Session, SessionService

Result = TypeVar("Result")

_PAID_EVENTS = ("checkout.session.completed", "checkout.session.async_payment_succeeded")
_SECONDS = 15
_LEAST_CENTS = 50  # that Stripe will charge


class Cards:
    def __init__(self, settings: Settings) -> None:
        assert settings.stripe_secret_key is not None
        assert settings.stripe_webhook_secret is not None
        self._key = settings.stripe_secret_key.get_secret_value()
        self._webhook_secret = settings.stripe_webhook_secret.get_secret_value()
        self._url = settings.stripe_api_url

    async def open_checkout(self, top_up: TopUp, return_url: str) -> tuple[str, str | None]:
        """The top-up's one checkout: its id, and its URL if it can still be paid."""
        if (known := top_up.checkout_id) is not None:
            session = await self._call(lambda sessions: sessions.retrieve(known))
            return session.id, session.url if session.status == "open" else None
        cents = max(_LEAST_CENTS, -money.whole_cents(-top_up.missing_micros))  # rounded up
        price: Any = {
            "currency": "usd",
            "unit_amount": cents,
            "product_data": {"name": "Gleanery credit"},
        }
        session = await self._call(
            lambda sessions: sessions.create(
                {
                    "mode": "payment",
                    "allowed_payment_method_types": ["card"],
                    "adaptive_pricing": {"enabled": False},
                    "line_items": [{"price_data": price, "quantity": 1}],
                    "client_reference_id": str(top_up.id),
                    "success_url": return_url,
                    "cancel_url": return_url,
                },
                {"idempotency_key": f"top-up-{top_up.id}-{cents}"},
            )
        )
        return session.id, session.url

    async def close_checkout(self, checkout_id: str) -> CardPayment | None:
        """See that it cannot be paid any more. Returns the payment, if one was made."""
        session = await self._call(lambda sessions: sessions.retrieve(checkout_id))
        if session.status == "open":  # if it is paid just now, this fails and is asked again
            session = await self._call(lambda sessions: sessions.expire(checkout_id))
        return _payment_at(session)

    async def read_event(self, body: bytes, signature: str) -> CardPayment | None:
        """The payment that a webhook's signed event reports, if it reports one."""

        def verify() -> CardPayment | None:
            import stripe

            try:
                event: Any = stripe.Webhook.construct_event(body, signature, self._webhook_secret)
            except (stripe.SignatureVerificationError, ValueError, TypeError):
                raise Invalid("Stripe-Signature does not match this body") from None
            return _payment_at(event.data.object) if event.type in _PAID_EVENTS else None

        return await asyncio.to_thread(verify)

    async def _call(self, request: "Callable[[SessionService], Result]") -> Result:
        def send() -> Result:
            import stripe

            client = stripe.StripeClient(
                self._key,
                base_addresses={"api": self._url},
                max_network_retries=1,
                http_client=stripe.RequestsClient(timeout=_SECONDS),
            )
            try:
                return request(client.v1.checkout.sessions)
            except stripe.StripeError as error:  # its text may quote part of the key
                why = error.code or error.http_status or "no answer"
                raise Unavailable(f"Stripe cannot be used just now ({why})") from None

        return await asyncio.to_thread(send)


def _payment_at(session: "Session") -> CardPayment | None:
    if session.payment_status != "paid" or session.currency != "usd" or not session.amount_total:
        return None
    return CardPayment(
        checkout_id=session.id,
        amount_micros=money.from_cents(session.amount_total),
        reference=str(session.payment_intent),
    )
