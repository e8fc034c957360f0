"""Uploads by the tus protocol, and a connection that is cut."""

import socket
import socketserver
import struct
import threading
from base64 import b64encode
from contextlib import suppress
from urllib.parse import urlsplit

from tests.support.market import ok

UPLOADS = "/tus/uploads"
TUS = {"Tus-Resumable": "1.0.0"}
BYTES = {"Content-Type": "application/offset+octet-stream"}


def create(person, length, **headers):
    return person.request("POST", UPLOADS, headers=TUS | {"Upload-Length": str(length)} | headers)


class Upload:
    def __init__(self, person, content, name="a.jpg"):
        self.person, self.content = person, content
        self.metadata = f"filename {b64encode(name.encode()).decode()}"
        created = create(person, len(content), **{"Upload-Metadata": self.metadata})
        ok(created, 201)
        self.path = created.headers["Location"]
        self.id = self.path.rpartition("/")[2]

    def ask(self, method, by=None, headers=None, **options):
        headers = TUS | (headers or {})
        return (by or self.person).request(method, self.path, headers=headers, **options)

    def offset(self):
        return int(self.ask("HEAD").headers["Upload-Offset"])

    def append(self, start=0, end=None, by=None, **headers):
        headers = BYTES | {"Upload-Offset": str(start)} | headers
        return self.ask("PATCH", by, headers, content=self.content[start:end])

    def finish(self):
        ok(self.append(self.offset()), 204)
        return self

    def named_in(self, path, by=None, key=None, **fields):
        parts = {name: (None, value) for name, value in {"upload_id": self.id, **fields}.items()}
        return (by or self.person).post(path, files=parts, key=key)


class CuttingProxy(socketserver.ThreadingTCPServer):
    """Counts the bytes that clients send, and resets the connection that passes each of `cuts`.

    While `is_down`, it refuses everything.
    """

    daemon_threads, request_queue_size = True, 100

    def __init__(self, url, cuts=()):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.target = ("127.0.0.1", urlsplit(url).port)
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.cuts, self.sent_bytes, self.is_down = sorted(cuts), 0, False
        self._counting = threading.Lock()
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def lets_through(self, data):
        with self._counting:
            self.sent_bytes += len(data)
            if self.cuts and self.sent_bytes >= self.cuts[0]:
                del self.cuts[0]
                return False
            return not self.is_down


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        with socket.create_connection(self.server.target) as gateway, suppress(OSError):
            answering = threading.Thread(target=self._answer, args=(gateway,), daemon=True)
            answering.start()
            while (data := self.request.recv(65536)) and self.server.lets_through(data):
                gateway.sendall(data)
            gateway.shutdown(socket.SHUT_RDWR)
            self.request.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.request.close()

    def _answer(self, gateway):
        with suppress(OSError):
            while data := gateway.recv(65536):
                self.request.sendall(data)
            self.request.shutdown(socket.SHUT_RD)
