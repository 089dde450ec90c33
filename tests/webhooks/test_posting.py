import base64
import hashlib
import hmac
import shutil
import ssl
import subprocess

import pytest

from service.store import Attempt
from tests.support.requirements import require
from worker.posting import post

KEY = bytes(range(32))
SECRET = "whsec_" + base64.b64encode(KEY).decode()
BODY = b'{"type":"job.succeeded"}'


def attempt(url):
    return Attempt("event-1", 1, "receiver-1", "control room", url, SECRET, BODY)


def test_the_signature_is_that_of_the_specification(receiver):
    assert post(attempt(receiver.url + "?token=a%20b")) is None
    (call,) = receiver.calls
    assert (call.path, call.id, call.body) == ("/hook?token=a%20b", "event-1", BODY)
    assert call.headers["Content-Type"] == "application/json"
    signed = f"event-1.{call.headers['webhook-timestamp']}.".encode() + BODY
    digest = base64.b64encode(hmac.digest(KEY, signed, hashlib.sha256)).decode()
    assert call.headers["webhook-signature"] == f"v1,{digest}"
    assert call.verified(SECRET) == {"type": "job.succeeded"}


def test_a_user_and_password_in_the_url_become_basic_authentication(receiver):
    assert post(attempt(receiver.url.replace("//", "//ops:p%40ss:w@"))) is None
    assert receiver.calls[0].headers["Authorization"] == "Basic b3BzOnBAc3M6dw=="  # ops:p@ss:w
    assert receiver.calls[0].headers["Host"] == f"127.0.0.1:{receiver.server_port}"


def test_a_url_may_have_a_query_and_no_path(receiver):
    assert post(attempt(receiver.url.replace("/hook", "?a=1"))) is None
    assert receiver.calls[0].path == "/?a=1"


@pytest.mark.parametrize(
    ("answer", "error"),
    [
        (200, None),
        (202, None),
        (302, "answered 302, and redirects are not followed"),
        (307, "answered 307, and redirects are not followed"),
        (404, "answered 404"),
        (503, "answered 503"),
        ("crash", "the connection failed before an answer came"),
        ("echo", "its answer is not HTTP"),
    ],
)
def test_only_a_success_counts_and_nothing_is_sent_twice(new_receiver, answer, error):
    receiver = new_receiver(answer)
    assert post(attempt(receiver.url), seconds=90) == error
    assert len(receiver.calls) == 1


@pytest.mark.parametrize("answer", ["hang", "trickle"])
def test_a_receiver_that_never_finishes_its_answer_is_hung_up_on(new_receiver, answer):
    assert post(attempt(new_receiver(answer).url), seconds=0.2) == "no answer within 0.2 s"


def test_a_receiver_that_is_down_is_named_so(new_receiver):
    assert post(attempt(new_receiver(listening=False).url)) == "Connection refused"


def test_a_proxy_is_used_except_for_loopback(new_receiver, monkeypatch):
    proxy, local = new_receiver(), new_receiver()
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", proxy.url.removesuffix("/hook"))
    assert post(attempt(local.url)) is None
    assert (len(local.calls), proxy.calls) == (1, [])
    assert post(attempt("http://control.invalid/hook")) is None
    assert [call.path for call in proxy.calls] == ["http://control.invalid/hook"]


@pytest.mark.slow
def test_a_certificate_is_checked(new_receiver, tmp_path, monkeypatch):
    require(shutil.which("openssl"), "OpenSSL")
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    make = "openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=receiver"
    options = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), *options], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    receiver = new_receiver(tls=tls)

    assert post(attempt(receiver.url), seconds=90).startswith("its certificate is not trusted")
    assert receiver.calls == []
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    assert post(attempt(receiver.url), seconds=90) is None
    receiver.answer = "trickle"
    assert post(attempt(receiver.url), seconds=0.3) == "no answer within 0.3 s"
