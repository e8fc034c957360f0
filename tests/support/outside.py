"""A local mail server, OpenID Connect provider, Stripe and language model."""

import email
import email.policy
from contextlib import ExitStack

import oidc_provider_mock
from aiosmtpd.controller import Controller

from cli.stack.ports import free_port
from tests.support.language import LanguageServer
from tests.support.stripe import Stripe
from tests.support.web import running


class Outside(ExitStack):
    def __init__(self):
        super().__init__()
        self.inbox, self.refusals = [], []
        smtp = Controller(self, hostname="127.0.0.1", port=free_port())
        smtp.start()
        self.callback(smtp.stop)
        provider = self.enter_context(oidc_provider_mock.run_server_in_thread())
        self.issuer = f"http://localhost:{provider.server_port}"
        self.stripe = self.enter_context(running(Stripe()))
        self.language = self.enter_context(running(LanguageServer()))
        self.settings = {
            **self.language.settings(),
            "language_model_seconds": 3,
            **self.stripe.settings,
            "smtp_url": f"smtp://127.0.0.1:{smtp.port}",
            "oidc_issuer": self.issuer,
            "oidc_client_id": "gleanery",
            "oidc_client_secret": "secret",
        }

    async def handle_DATA(self, server, session, envelope):
        if self.refusals:
            return self.refusals.pop()
        self.inbox.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def mail_to(self, address):
        return [message.get_content() for message in self.inbox if message["To"] == address]
