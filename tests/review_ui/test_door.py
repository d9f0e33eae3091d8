import asyncio
import socket
import ssl
import struct
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit
from urllib.request import HTTPSHandler, ProxyHandler, build_opener

import pytest
from starlette.responses import PlainTextResponse

from review_ui import door, server
from study.status import queue_counts
from study.store.accounts import FAILURES_ALLOWED, add_account, list_accounts
from tests.studies import command, run
from tests.web import PASSWORD, after, client_of, serving
from tickscan_base.errors import TickscanError


def fetch(address, context=None):
    with build_opener(ProxyHandler({}), HTTPSHandler(context=context)).open(address) as response:
        return response.read().decode()


@pytest.mark.parametrize(
    ("host", "alone", "shared"),
    [
        ("127.0.0.1:8765", 200, 200),
        ("[::1]:8765", 200, 200),
        ("LOCALHOST", 200, 200),
        ("192.0.2.7:8765", 400, 200),
        ("trials.test", 400, 200),
        ("stranger.test", 400, 400),
        ("localhost.stranger.test", 400, 400),
        ("stranger.test@localhost", 400, 400),
        ("localhost/x", 400, 400),
        ("", 400, 400),
    ],
)
def test_only_this_computers_own_names_are_answered(study, host, alone, shared):
    for names, expected in ((None, alone), (["Trials.test"], shared)):
        headers = {"Host": host, "Origin": f"http://{host}"}
        assert client_of(study, names=names).get("/sign-in", headers=headers).status_code == expected


@pytest.mark.parametrize("origin", ["http://stranger.test", "http://localhost:9", "null", ""])
def test_a_form_posted_from_another_site_changes_nothing(study, client, origin):
    assert client.post("/review/notes/1", headers={"Origin": origin}).status_code == 403
    assert queue_counts(study)["notes"] == 1


def test_another_site_may_link_here_but_not_embed_a_picture(client):
    del client.headers["Origin"]
    for destination, status in (("document", 200), ("image", 403), ("iframe", 403)):
        headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": destination}
        assert client.get("/pictures/notes/1", headers=headers).status_code == status


def test_a_shared_application_admits_nobody_without_an_account(study):
    assert client_of(study, names=[]).get("/").status_code == 401


def test_the_first_account_is_an_administrator_and_closes_the_door(study, client):
    fields = {"name": "Ann", "password": PASSWORD, "again": PASSWORD, "role": "reader"}
    assert "differ" in client.post("/accounts", data=fields | {"again": "x"}).json()["error"]
    made = client.post("/accounts", data=fields)
    assert "You are signed in as ann" in after(client, made)
    assert all("HttpOnly" in c and "SameSite=strict" in c for c in made.headers.get_list("Set-Cookie"))
    assert [(account.name, account.role) for account in list_accounts(study)] == [("ann", "administrator")]
    turned_away = client_of(study).get("/packs?search=007", headers={"Accept": "text/html"})
    assert turned_away.headers["Location"] == "/sign-in?next=%2Fpacks%3Fsearch%3D007"


def test_a_sign_in_ends_with_time_or_with_signing_out(study):
    add_account(study, "ann", PASSWORD, "reader")
    staying, leaving = client_of(study, "ann"), client_of(study, "ann")
    kept = dict(leaving.cookies)
    leaving.post("/sign-out")
    leaving.cookies = kept
    assert (staying.get("/").status_code, leaving.get("/").status_code) == (200, 401)
    study.clock.advance(hours=9)
    assert staying.get("/").status_code == 401


def test_failed_attempts_are_limited(study, client):
    add_account(study, "ann", PASSWORD, "reader")
    for _ in range(FAILURES_ALLOWED):
        assert client.post("/sign-in", data={"name": "ann", "password": "wrong"}).status_code == 400
    assert client.post("/sign-in", data={"name": "ann", "password": PASSWORD}).status_code == 429


def test_signing_in_never_leads_to_another_site(study, client):
    add_account(study, "ann", PASSWORD, "reader")
    for wanted, reached in (("/packs?from=1", "/packs?from=1"), ("//x.test", "/"), ("/\\x.test", "/")):
        reply = client.post("/sign-in", data={"name": "ann", "password": PASSWORD, "next": wanted})
        assert reply.json()["go"] == reached


def test_people_change_their_own_password_with_the_old_one(study):
    add_account(study, "ann", PASSWORD, "reader")
    client, new = (
        client_of(study, "ann"),
        {"password": "four other plain words", "again": "four other plain words"},
    )
    assert client.post("/password", data=new | {"current": "wrong"}).status_code == 400
    assert "is changed" in after(client, client.post("/password", data=new | {"current": PASSWORD}))
    assert client.post("/sign-in", data={"name": "ann", "password": PASSWORD}).status_code == 400


@pytest.mark.parametrize("length_is_stated", [True, False])
def test_an_upload_over_the_limit_is_refused_and_not_kept(study, client, monkeypatch, length_is_stated):
    monkeypatch.setitem(door._LARGEST_BODY, "application/octet-stream", 1000)
    upload, body = client.post("/scans/uploads").json()["upload"], b"x" * 1001
    refused = client.put(
        f"/scans/uploads/{upload}?name=big.pdf",
        content=body if length_is_stated else iter([body]),
        headers={"Content-Type": "application/octet-stream"},
    )
    assert refused.status_code == 413
    assert list((study.folder / "temporary" / "uploaded").iterdir()) == []


def test_the_command_prints_an_address_that_answers(study):
    arguments = command("review", study.folder, "--port", 0, "--no-browser")
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            assert "3 doubtful answers" in fetch(address)
        finally:
            process.terminate()


def test_another_host_is_refused_until_an_account_exists(study):
    refused = run("review", study.folder, "--host", "0.0.0.0", "--no-browser", timeout=120)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "has no account" in refused.stderr


def test_a_busy_port_is_passed_over_unless_it_was_asked_for(study, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        busy = other.getsockname()[1]
        monkeypatch.setattr(server, "USUAL_PORT", busy)
        with serving(study, port=None) as address:
            assert not address.endswith(f":{busy}")
            assert "What to do next" in fetch(address)
        with pytest.raises(TickscanError, match=f"Port {busy} is in use"):
            server.Server(study, port=busy)


def test_it_serves_tls_with_the_users_certificate(study, tmp_path):
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=localhost")
    now, pem = datetime.now(UTC), serialization.Encoding.PEM
    unsigned = x509.CertificateBuilder(
        name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1)
    )
    signed = unsigned.add_extension(x509.SubjectAlternativeName([x509.DNSName("localhost")]), False)
    files = {"certificate": tmp_path / "cert.pem", "key": tmp_path / "key.pem"}
    files["certificate"].write_bytes(signed.sign(key, hashes.SHA256()).public_bytes(pem))
    with pytest.raises(TickscanError, match=r"cert\.pem cannot be used"):
        server.Server(study, port=0, **files)
    unlocked = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    files["key"].write_bytes(key.private_bytes(pem, *unlocked))
    trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    trusting.load_verify_locations(files["certificate"])
    with serving(study, host="localhost", **files) as address:
        assert address.startswith("https://localhost:")
        assert "What to do next" in fetch(address, trusting)


def test_it_goes_on_accepting_after_clients_give_up_while_connecting():
    async def app(scope, receive, send):
        if scope["type"] == "http":
            await PlainTextResponse(type(asyncio.get_running_loop()).__name__)(scope, receive, send)

    listener = server.Listener(app, port=0)
    reset_on_close = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
    for _ in range(20):  # these wait unaccepted, and are dead by the time that it runs
        with socket.create_connection(("127.0.0.1", urlsplit(listener.address).port)) as client:
            client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, reset_on_close)
    (thread := threading.Thread(target=listener.run)).start()
    try:
        assert "Selector" in fetch(listener.address)
    finally:
        listener.stop()
        thread.join()
