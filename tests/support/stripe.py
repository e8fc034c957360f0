"""A stand-in for Stripe's Checkout API, at the wire. The real SDK talks to it."""

import hashlib
import hmac
import json
import time
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

KEY, WEBHOOK_SECRET = "sk_test_stand_in", "whsec_stand_in"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._answer(self.server.sessions[self.path.split("/")[4]])

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()))
        if self.path.endswith("/expire"):
            session = self.server.sessions[self.path.split("/")[4]]
            session["status"] = "expired"
            return self._answer(session)
        session_id = (
            f"cs_test_{uuid.uuid5(uuid.NAMESPACE_OID, self.headers['Idempotency-Key']).hex}"
        )
        session = {
            "id": session_id,
            "object": "checkout.session",
            "status": "open",
            "payment_status": "unpaid",
            "currency": form["line_items[0][price_data][currency]"],
            "amount_total": int(form["line_items[0][price_data][unit_amount]"]),
            "payment_intent": None,
            "url": f"{self.server.url}/pay/{session_id}",
        }
        return self._answer(self.server.sessions.setdefault(session_id, session))

    def _answer(self, session):
        is_known = self.headers["Authorization"] == f"Bearer {KEY}" and not self.server.is_refusing
        self.send_response(200 if is_known else 401)
        self.end_headers()
        self.wfile.write(json.dumps(session if is_known else {"error": {"message": KEY}}).encode())

    def log_message(self, *_):
        pass


class Stripe(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.sessions, self.is_refusing = {}, False
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.settings = {
            "stripe_api_url": self.url,
            "stripe_secret_key": KEY,
            "stripe_webhook_secret": WEBHOOK_SECRET,
        }

    def session_at(self, url):
        return self.sessions[url.rpartition("/")[2]]

    def pay(self, url):
        self.session_at(url).update(status="complete", payment_status="paid", payment_intent="pi_1")

    def report(self, market, session, secret=WEBHOOK_SECRET, age_seconds=0):
        event = {
            "object": "event",
            "type": "checkout.session.completed",
            "data": {"object": session},
        }
        body, at = json.dumps(event), int(time.time()) - age_seconds
        digest = hmac.new(secret.encode(), f"{at}.{body}".encode(), hashlib.sha256).hexdigest()
        headers = {"Stripe-Signature": f"t={at},v1={digest}"}
        return market.http.post("/stripe/webhook", content=body, headers=headers)
