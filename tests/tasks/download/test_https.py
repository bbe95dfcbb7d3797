import ssl
import sys
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tasks.errors import DownloadError
from tests.loopback import LoopbackServer, Reply

CSV = b"date,cases\n2021-01-01,5\n"


@pytest.fixture
def certificate(tmp_path):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=loopback")
    now, day = datetime.now(UTC), timedelta(days=1)
    signed = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    (tmp_path / "loopback.pem").write_bytes(private + signed.public_bytes(pem))
    return tmp_path / "loopback.pem"


@pytest.fixture
def secure(certificate):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    with LoopbackServer(context) as server:
        yield server


@pytest.mark.parametrize("variable", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_an_offices_own_certificate_can_be_named(secure, certificate, get, monkeypatch, variable):
    url = secure.serve("/cases.csv", CSV)
    with pytest.raises(DownloadError, match=r"not trusted.*SSL_CERT_FILE"):
        get(url)
    monkeypatch.setenv(variable, str(certificate))
    assert get(url).files[0].size == len(CSV)
    monkeypatch.setenv(variable, str(certificate.with_name("gone.pem")))
    with pytest.raises(DownloadError, match=rf"{variable} names .*gone.pem"):
        get(url)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the system's store is not OpenSSL's")
def test_the_systems_store_is_trusted(secure, certificate, get, monkeypatch):
    for name in ("SSL_CERT_FILE", "SSL_CERT_DIR", "REQUESTS_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    # Stands in for an entry in the machine's store, which a test must not change.
    monkeypatch.setattr(ssl.SSLContext, "set_default_verify_paths", lambda own: own.load_verify_locations(certificate))
    assert get(secure.serve("/cases.csv", CSV)).files[0].size == len(CSV)


def test_a_redirect_to_plain_http_is_not_followed(secure, server, certificate, get, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with pytest.raises(DownloadError, match="unencrypted"):
        get(secure.script("/cases.csv", Reply(302, headers={"Location": server.serve("/cases.csv", CSV)})))
    assert not server.requests
