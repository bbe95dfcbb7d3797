"""A scripted HTTP server on 127.0.0.1, standing in for a publisher.

with LoopbackServer() as server:
    url = server.serve("/who.csv", path_or_bytes)               # well behaved, with an ETag
    url = server.script("/flaky.csv", Reply(500), Reply(body=b"…"))  # in turn; the last one repeats
"""

import hashlib
import socket
import socketserver
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit


@dataclass(frozen=True)
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)  # a value of None leaves that header out
    cut_after: int | None = None  # close the connection after this many bytes of the body
    stall_after: int | None = None  # fall silent after this many, until the server stops
    drip_seconds: float = 0  # pause after every byte


@dataclass(frozen=True)
class Request:
    path: str  # with its query
    headers: Message
    body: bytes = b""


class LoopbackServer:
    def __init__(self, tls=None):
        """`tls` is an ssl.SSLContext, for https."""
        self._scheme = "https" if tls else "http"
        self.requests = []
        self.statuses = []
        self._replies = {}
        self._stopping = threading.Event()
        answer = self._answer

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                with suppress(ConnectionError):
                    answer(self)

            do_POST = do_GET

            def log_message(self, *_):
                pass

        self._http = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if tls:
            self._http.socket = tls.wrap_socket(self._http.socket, server_side=True)

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._http.shutdown()
        self._http.server_close()

    def url(self, path):
        return f"{self._scheme}://127.0.0.1:{self._http.server_port}{path}"

    def script(self, path, *replies):
        """Each reply is a Reply, or a function from a Request to one. Returns the URL."""
        self._replies[path] = list(replies)
        return self.url(path)

    def serve(self, path, content, authorization=None):
        """Serve bytes or a file: 401 without the given Authorization header, 304 when unchanged."""
        body = content.read_bytes() if isinstance(content, Path) else content
        etag = f'"{hashlib.sha256(body).hexdigest()[:16]}"'

        def reply(request):
            if authorization and request.headers["Authorization"] != authorization:
                return Reply(401)
            return Reply(304) if request.headers["If-None-Match"] == etag else Reply(200, body, {"ETag": etag})

        return self.script(path, reply)

    def _answer(self, handler):
        request = Request(
            handler.path, handler.headers, handler.rfile.read(int(handler.headers["Content-Length"] or 0))
        )
        replies = self._replies.get(urlsplit(request.path).path, [Reply(404)])
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        reply = reply(request) if callable(reply) else reply
        self.requests.append(request)
        self.statuses.append(reply.status)

        handler.send_response_only(reply.status)
        for name, value in {
            "Date": handler.date_time_string(),
            "Content-Length": len(reply.body),
            **reply.headers,
        }.items():
            if value is not None:
                handler.send_header(name, value)
        handler.end_headers()
        body = reply.body[: reply.cut_after][: reply.stall_after]
        for piece in [bytes([byte]) for byte in body] if reply.drip_seconds else [body]:
            handler.wfile.write(piece)
            self._stopping.wait(reply.drip_seconds)
        if reply.stall_after is not None:
            self._stopping.wait()


def dead_url(path="/gone.csv"):
    """The address of a loopback port that has just been closed: a publisher that is down."""
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return f"http://127.0.0.1:{listener.getsockname()[1]}{path}"


class Mailbox(socketserver.ThreadingTCPServer):
    """Enough of SMTP to take mails."""

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            self.wfile.write(b"554 no\r\n" if self.server.refuses else b"220 ready\r\n")
            for line in self.rfile:
                if line.upper().startswith(b"DATA"):
                    self.wfile.write(b"354 go on\r\n")
                    self.server.received.append(b"".join(iter(self.rfile.readline, b".\r\n")))
                self.wfile.write(b"221 bye\r\n" if line.upper().startswith(b"QUIT") else b"250 ok\r\n")

    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.received, self.refuses = [], False
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def address(self, to):
        return f"mailto://127.0.0.1:{self.server_address[1]}?from=casecast@office.example&to={to}@office.example"
