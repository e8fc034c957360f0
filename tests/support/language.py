"""A stand-in for a language model's server, in OpenAI's dialect and in Anthropic's."""

import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

HANG = object()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server, content = self.server, self.rfile.read(int(self.headers["Content-Length"]))
        is_speech = self.path.endswith("/audio/transcriptions")
        asked = content if is_speech else json.loads(content)
        server.requests.append((self.path, self.headers, asked))
        answer = server.answers.pop(0) if server.answers else 400
        answer = answer(asked) if callable(answer) else answer
        if answer is HANG:
            server.released.wait(30)
            return
        status, body = (answer, {}) if isinstance(answer, int) else (200, answer)
        if status == 200 and not is_speech:
            body = (_anthropic if self.path.startswith("/v1/messages") else _openai)(asked, answer)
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
    """Each request takes the next of `answers`.

    That is a tool's arguments, prose, a status or HANG; or a function that gives one of those.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answers, self.requests, self.released = [], [], threading.Event()

    def settings(self, provider="openai"):
        root = f"http://127.0.0.1:{self.server_port}"
        return {
            "language_model": f"{provider}:stand-in",
            "language_model_url": root if provider == "anthropic" else f"{root}/v1",
            "transcription_url": f"{root}/v1",
        }

    def will_say(self, *answers):
        self.answers, self.requests = list(answers), []
