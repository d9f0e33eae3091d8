"""What every request passes before any route sees it, and the headers on every response."""

from __future__ import annotations

from collections.abc import Collection
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tickscan_base.limits import MAX_DEFINITION_BYTES, MAX_SCAN_FILE_BYTES, MAX_TABLE_BYTES

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    # Not no-referrer: under that, a browser sends a form's own Origin as "null".
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
_LARGEST_BODY = {"multipart/form-data": MAX_TABLE_BYTES, "application/octet-stream": MAX_SCAN_FILE_BYTES}


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Door:
    """`names` are those by which other computers may call this one. With None, it serves loopback alone."""

    def __init__(self, app: ASGIApp, names: Collection[str] | None) -> None:
        self.app = app
        self.names = None if names is None else {name.lower() for name in names}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        headers = Headers(scope=scope)
        if refusal := self._refusal(scope, headers):
            await PlainTextResponse(*refusal)(scope, receive, send_guarded)
        else:
            await self.app(scope, _limited(receive, headers), send_guarded)

    def _refusal(self, scope: Scope, headers: Headers) -> tuple[str, int] | None:
        host = headers.get("host", "")
        if not self._is_ours(host):
            return "Tickscan does not answer to this name. Use the address that it printed.", 400
        elsewhere = "This request came from another site, so Tickscan refused it.", 403
        own = f"{scope['scheme']}://{host}".lower()
        if scope["method"] not in ("GET", "HEAD"):
            return None if headers.get("origin", "").lower() == own else elsewhere
        foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        followed_link = headers.get("sec-fetch-dest") == "document"
        if headers.get("origin", own).lower() != own or (foreign and not followed_link):
            return elsewhere
        return None

    def _is_ours(self, host: str) -> bool:
        """A stranger's name that resolves to this computer would let that stranger's pages read ours."""
        try:
            parts = urlsplit(f"//{host}")
            name = parts.hostname or ""
            if parts.netloc != host or "@" in host:
                return False
            if is_loopback(name) or self.names is None:
                return is_loopback(name)
            return name in self.names or bool(ip_address(name))
        except ValueError:
            return False


def _limited(receive: Receive, headers: Headers) -> Receive:
    """The body is counted as it comes, since its stated length may be absent."""
    kind = headers.get("content-type", "").partition(";")[0].strip().lower()
    limit = _LARGEST_BODY.get(kind, 2 * MAX_DEFINITION_BYTES)
    stated = headers.get("content-length", "")
    expected, received = int(stated) if stated.isdecimal() else 0, 0

    async def counted() -> Message:
        nonlocal received
        if expected <= limit:
            message = await receive()
            received += len(message.get("body", b""))
            if received <= limit:
                return message
        raise HTTPException(413, f"That is more than {limit // 1024**2:,} MB. Send less at a time.")

    return counted
