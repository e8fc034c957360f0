"""A web server on loopback that answers as each test tells it to."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

# The shared stack is allowed to fetch from this address, and from no other on this machine.
ALLOWED_HOST = "127.0.0.2"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers["Host"]))
        status, headers, body = self.server.pages.get(self.path, (404, {}, b""))
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body)

    def log_message(self, *_):
        pass


class Site(ThreadingHTTPServer):
    def __init__(self, host):
        super().__init__((host, 0), _Handler)
        self.pages, self.requests = {}, []
        self.url = f"http://{host}:{self.server_port}"

    def serve(self, path, body, content_type="image/jpeg"):
        self.pages[path] = (200, {"Content-Type": content_type}, body)
        return self.url + path

    def redirect(self, path, target):
        self.pages[path] = (302, {"Location": target}, b"")
        return self.url + path


@contextmanager
def running_site(host):
    with Site(host) as site:
        threading.Thread(target=site.serve_forever, args=(0.01,), daemon=True).start()
        yield site
        site.shutdown()
