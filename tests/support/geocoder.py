"""A mock of the Census batch geocoder on loopback. Its addresses and places are synthetic."""

import csv
import email
import io
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

DROP = "hang up without a reply"
SHEET = """School,Address,City,State,Zip,Buses in by,Bell,Zone
Elm,1 Exact St,Exampleton,AR,72764,7:40,8:00,east
Fir,2 Close St,Exampleton,AR,72764,7:35,8:05,west
Gum,3 Nowhere St,Exampleton,AR,2764,7:30,8:10,west
"""


def answer(number, street, *rest):
    """The second word of the street says what to find."""
    house, word = street.split()[:2]
    row = [number, ", ".join([street, *rest])]
    if word not in ("Exact", "Close", "Far"):
        return [*row, "Tie" if word == "Twin" else "No_Match"]
    point = f"-94.1,{(38 if word == 'Far' else 36.2) + int(house) / 1000:.3f}"
    return [*row, "Match", "Non_Exact" if word == "Close" else "Exact", row[1].upper(), point, "1", "L"]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        form = email.message_from_bytes(f"Content-Type: {self.headers['Content-Type']}\n\n".encode() + body)
        fields = {
            part.get_param("name", header="Content-Disposition"): part.get_payload(decode=True).decode()
            for part in form.get_payload()
        }
        rows = [line.split(",") for line in fields["addressFile"].splitlines()]
        self.server.batches.append(rows)
        script = self.server.scripted.pop(0) if self.server.scripted else None
        if callable(script):
            script = script()
        if script == DROP:
            return
        if script:
            status, reply = script
        elif fields["benchmark"] != "Public_AR_Current" or len(rows) > 10_000 or {*map(len, rows)} != {5}:
            status, reply = 400, b""
        else:
            text = io.StringIO()
            csv.writer(text, quoting=csv.QUOTE_ALL).writerows(answer(*row) for row in reversed(rows))
            status, reply = 200, text.getvalue().encode()
        self.send_response(status)
        self.send_header("Location", self.server.url)
        self.end_headers()
        self.wfile.write(reply)

    def log_message(self, *_):
        pass


@contextmanager
def geocoder():
    """`batches` is what it was sent. `scripted` has its next replies.

    Each is (status, body), DROP, None for the usual one, or a function that gives one of those.
    """
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.batches, server.scripted = [], []
        server.url = f"http://127.0.0.1:{server.server_port}/geocoder/locations/addressbatch"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
