"""A stand-in for a language model's server, in OpenAI's dialect and in Anthropic's."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

HANG = object()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server, asked = (
            self.server,
            json.loads(self.rfile.read(int(self.headers["Content-Length"]))),
        )
        server.requests.append((self.path, self.headers, asked))
        answer = server.answers.pop(0) if server.answers else 400
        if answer is HANG:
            server.released.wait(30)
            return
        reply = _anthropic if self.path.startswith("/v1/messages") else _openai
        status, body = (answer, {}) if isinstance(answer, int) else (200, reply(asked, answer))
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Type", "application/json")
            self.send_header("Retry-After-Ms", "1")
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


def _openai(asked, answer):
    call = {"name": asked["tools"][0]["function"]["name"], "arguments": json.dumps(answer)}
    said = (
        {"content": answer}
        if isinstance(answer, str)
        else {"tool_calls": [{"id": "1", "type": "function", "function": call}]}
    )
    choice = {"index": 0, "finish_reason": "stop", "message": {"role": "assistant", **said}}
    about = {"id": "1", "object": "chat.completion", "created": 1, "model": asked["model"]}
    return about | {"choices": [choice]}


def _anthropic(asked, answer):
    block = (
        {"type": "text", "text": answer}
        if isinstance(answer, str)
        else {"type": "tool_use", "id": "1", "name": asked["tools"][0]["name"], "input": answer}
    )
    about = {"id": "1", "type": "message", "role": "assistant", "model": asked["model"]}
    usage = {"input_tokens": 1, "output_tokens": 1}
    return about | {"content": [block], "stop_reason": "end_turn", "usage": usage}


class LanguageServer(ThreadingHTTPServer):
    """Each request takes the next of `answers`: a tool's arguments, prose, a status, or HANG."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answers, self.requests, self.released = [], [], threading.Event()

    def settings(self, provider="openai"):
        root = f"http://127.0.0.1:{self.server_port}"
        return {
            "language_model": f"{provider}:stand-in",
            "language_model_url": root if provider == "anthropic" else f"{root}/v1",
        }

    def will_say(self, *answers):
        self.answers, self.requests = list(answers), []
