"""TLS on the FIX port, with real handshakes and certificates made for the run."""

import contextlib
import re
import socket
import ssl
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import trustme
from cryptography.hazmat.primitives import serialization
from structlog.testing import capture_logs

from fixgw.server.embedded import EmbeddedVenue
from fixgw.server.errors import ListenError
from fixgw.server.ports import open_ports
from fixgw.settings.errors import InputError
from fixgw.settings.loading import settings_from
from tests.limits.client import Client, order
from tests.support.process import FIXGW, READY, TIMEOUT, VenueProcess, environment, http_request, run_fixgw
from tests.support.quickfix import FIX44_XML, needs_quickfix

SERVER = {"certificate": "venue.pem", "key": "venue.key"}
MUTUAL = SERVER | {"client_ca": "ca.pem", "client_names": {"BROKER1": "OMS.example.com", "DESK": "Desk One"}}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, ca = tmp_path_factory.mktemp("tls"), trustme.CA()
    ca.cert_pem.write_to_path(folder / "ca.pem")
    leaves = {
        "venue": ca.create_child_ca().issue_cert("localhost", "127.0.0.1"),
        "oms": ca.issue_cert("oms.example.com"),
        "desk": ca.issue_cert("desk.example.com", common_name="Desk One", key_type=trustme.KeyType.RSA),
        "stranger": trustme.CA().issue_cert("oms.example.com"),
    }
    for name, leaf in leaves.items():
        (folder / f"{name}.pem").write_bytes(b"".join(blob.bytes() for blob in leaf.cert_chain_pems))
        leaf.private_key_pem.write_to_path(folder / f"{name}.key")
    leaves["venue"].private_key_and_cert_chain_pem.write_to_path(folder / "both.pem")
    key = serialization.load_pem_private_key(leaves["venue"].private_key_pem.bytes(), None)
    locked = serialization.BestAvailableEncryption(b"passphrase")
    (folder / "locked.key").write_bytes(
        key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, locked)
    )
    return folder


@pytest.fixture(params=["uvloop", "asyncio"])
def serving(request, monkeypatch, files):
    if request.param == "uvloop":
        pytest.importorskip("uvloop")
    else:
        monkeypatch.setitem(sys.modules, "uvloop", None)

    @contextlib.contextmanager
    def serving(tls, **limits):
        settings = settings_from({"tls": tls, "limits": limits}, files)
        with (
            capture_logs() as logs,
            open_ports(tls=settings.tls) as ports,
            EmbeddedVenue(settings, None, ports) as venue,
        ):
            venue.logs = logs
            yield venue

    return serving


def trusting(files, identity=None, version=ssl.TLSVersion.TLSv1_3):
    context = ssl.create_default_context(cafile=files / "ca.pem")
    context.maximum_version = version
    if identity:
        context.load_cert_chain(files / f"{identity}.pem", files / f"{identity}.key")
    return context


def failures(venue):
    return [log["reason"] for log in venue.logs if log["event"] == "tls_failed"]


@pytest.mark.parametrize("version", [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3])
def test_a_session_from_logon_to_close_notify(serving, files, version):
    with serving({"certificate": "both.pem"}) as venue, Client(venue, tls=trusting(files, None, version)) as client:
        client.log_on().send("D", *map(order, range(1000)))
        assert len(client.sync()) == 1000
        assert client.ask("5")[35] == "5"
        assert client.frame() == b""  # A bare end of the stream would raise.
    assert failures(venue) == []


def test_a_close_notify_ends_the_session_after_what_came_before_it(serving, files):
    with serving(SERVER) as venue, Client(venue, tls=trusting(files)) as client:
        client.log_on().send("0", "", "", "")
        client.socket.unwrap()
        session = venue.call(lambda venue: venue.sessions.by_name["BROKER1"].session)
        assert (session.next_in, session.connection) == (5, None)


def test_a_client_that_reads_late_gets_every_answer(serving, files):
    with (
        serving(SERVER, unsent_bytes=2_000_000, value_bytes=50_000) as venue,
        Client(venue, tls=trusting(files)) as late,
        Client(venue, "OTHER", trusting(files)) as other,
    ):
        late.log_on().ask("D", order("A", f"1={'x' * 40_000}|"))
        other.log_on()
        for _ in range(300):
            late.send("H", "11=A|55=XYZ|54=1|")
            assert other.is_served()
        assert venue.call(lambda venue: not venue.sessions.by_name["BROKER1"].link.writable)
        assert len(late.sync()) == 300


def test_a_certificate_is_tied_to_its_session(serving, files):
    with serving(MUTUAL) as venue:
        for comp_id, identity in [("BROKER1", "oms"), ("DESK", "desk"), ("UNNAMED", "desk")]:
            with Client(venue, comp_id, trusting(files, identity)) as client:
                assert client.log_on().ask("5")[35] == "5"
        with Client(venue, "BROKER1", trusting(files, "desk")) as client:
            refusal = client.ask("A", "98=0|108=30|141=Y|")
        assert (refusal[35], refusal[58][:33]) == ("5", "the certificate is for 'Desk One'")
        assert venue.call(lambda venue: venue.sessions.by_name["BROKER1"].session.next_in) == 3


def test_a_failed_handshake_is_logged_with_its_cause(serving, files):
    with pytest.warns(DeprecationWarning, match="TLSv1_1"):
        old = trusting(files, "oms", ssl.TLSVersion.TLSv1_1)
    old.minimum_version = ssl.TLSVersion.MINIMUM_SUPPORTED
    old.set_ciphers("ALL:@SECLEVEL=0")
    contexts = {
        "showed no certificate": trusting(files),
        "does not pass tls.client_ca: unable to get local issuer": trusting(files, "stranger"),
        "does not trust the authority": ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
        "before TLS 1.2": old,
    }
    with serving(MUTUAL) as venue:
        for context in contexts.values():
            with pytest.raises(ssl.SSLError), Client(venue, tls=context) as client:
                client.frame()
        with Client(venue) as plain:
            assert plain.ask("A", "98=0|108=30|") == {}
        with Client(venue, tls=trusting(files, "oms")) as client:
            assert client.log_on().is_served()
    causes = [*contexts, "sent FIX in plain text"]
    assert [sum(cause in reason for reason in failures(venue)) for cause in causes] == [1] * 5, failures(venue)
    assert len(failures(venue)) == 5


@pytest.mark.parametrize(("sent", "logged"), [(b"", 0), (b"\x16\x03\x01", 1)], ids=["a probe", "half a handshake"])
def test_a_client_that_hangs_up_is_not_said_to_be_closed_by_the_venue(serving, sent, logged):
    with serving(SERVER) as venue, Client(venue) as client:
        client.socket.sendall(sent)
        client.socket.shutdown(socket.SHUT_WR)
        assert client.is_closed()
    assert [reason[:18] for reason in failures(venue)] == ["the client hung up"] * logged


def test_a_handshake_counts_as_a_connection_and_against_the_time_to_log_on(serving):
    with serving(SERVER, connections=1, logon_seconds=0.3) as venue, Client(venue) as stalled, Client(venue) as second:
        stalled.socket.sendall(b"\x16\x03\x01")
        assert second.is_closed()
        assert stalled.is_closed()
    assert [log["event"] for log in venue.logs] == ["connection_refused", "ended", "tls_failed"]
    assert venue.logs[1]["cause"] == "logon_timeout"


def test_a_damaged_record_ends_only_its_connection(serving, files):
    with serving(SERVER) as venue, Client(venue, tls=trusting(files)) as client:
        client.log_on()
        socket.socket.sendall(client.socket, b"\x17\x03\x03\x00\x20" + bytes(32))
        with pytest.raises(ssl.SSLError, match="BAD_RECORD_MAC"):
            client.frame()
        with Client(venue, tls=trusting(files)) as again:
            again.next_seq = 2
            assert again.log_on().is_served()
    assert failures(venue) == ["a TLS record from the client is damaged"]


@pytest.mark.parametrize("version", [ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3])
def test_a_logout_is_answered_although_a_close_notify_comes_with_it(serving, files, version):
    with serving(SERVER) as venue, Client(venue, tls=trusting(files, None, version)) as client:
        client.log_on().socket.setblocking(False)

        def send_while_the_venue_is_busy(_):
            client.send("5")
            with contextlib.suppress(ssl.SSLWantReadError):
                client.socket.unwrap()

        venue.call(send_while_the_venue_is_busy)
        client.socket.settimeout(TIMEOUT)
        assert client.receive()[35] == "5"
    assert [log["event"] for log in venue.logs] == ["logged_on", "logged_out"]


@pytest.mark.parametrize(
    ("change", "refusal"),
    [
        ({"certificate": "gone.pem"}, "gone.pem as tls.certificate: No such file"),
        ({"certificate": "venue.key"}, "venue.key as tls.certificate: it holds no certificate in PEM"),
        ({"key": "gone.key"}, "gone.key as tls.key: No such file"),
        ({"key": "."}, "as tls.key: "),
        ({"key": "ca.pem"}, "ca.pem as tls.key: it holds no private key in PEM."),
        ({"key": "none"}, "venue.pem as tls.certificate: it holds no private key in PEM. Name the key's file"),
        ({"key": "locked.key"}, "locked.key as tls.key: the key is encrypted"),
        ({"key": "oms.key"}, "oms.key as tls.key: it is not the key of the certificate in"),
        ({"key": "desk.key"}, "desk.key as tls.key: it is not the key of the certificate in"),
        ({"client_ca": "gone.pem"}, "gone.pem as tls.client_ca: No such file"),
        ({"client_ca": "oms.key"}, "oms.key as tls.client_ca: it holds no certificate in PEM"),
    ],
)
def test_a_file_that_will_not_do_is_named(files, change, refusal):
    tls = settings_from({"tls": SERVER | change}, files).tls
    with pytest.raises(ListenError, match=re.escape(refusal)), open_ports(tls=tls):
        pass


def test_names_that_could_never_be_checked_are_refused():
    with pytest.raises(InputError, match=r"only if tls\.client_ca is given"):
        settings_from({"tls": MUTUAL | {"client_ca": "none"}})
    with pytest.raises(InputError, match="DESK is not listed under sessions"):
        settings_from({"tls": MUTUAL, "sessions": [{"comp_id": "BROKER1"}]})


@pytest.fixture(scope="module")
def venue_file(files):
    (files / "venue.yaml").write_text(
        "tls: {certificate: venue.pem, key: venue.key, client_ca: ca.pem}", encoding="utf-8"
    )
    return files / "venue.yaml"


def test_serve_finds_the_files_beside_the_venue_file_and_a_bad_one_erases_nothing(tmp_path, files, venue_file):
    with VenueProcess(tmp_path, venue_file, options=["--record", "run.yaml"]) as venue:
        assert venue.get("status")["tls"] == {"client_certificates": True}
        with Client(venue, tls=trusting(files, "oms")) as client, ThreadPoolExecutor() as pool:
            assert client.log_on().ask("D", order("A"))[39] == "0"
            stopped = pool.submit(venue.stop)
            assert client.receive()[58] == "the venue is shutting down"
        assert stopped.result() == 0
    assert "tls" not in (tmp_path / "run.yaml").read_text(encoding="utf-8").partition("venue:")[2]
    stored = {path: path.read_bytes() for path in venue.data_dir.iterdir()}
    (tmp_path / "bad.yaml").write_text(f"extends: {venue_file}\ntls: {{certificate: gone.pem}}", encoding="utf-8")
    ports = ["--port", 0, "--control-port", 0]
    done = run_fixgw("serve", "--config", "bad.yaml", "--data-dir", venue.data_dir, "--fresh", *ports, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "Cannot use gone.pem as tls.certificate" in done.stderr
    assert {path: path.read_bytes() for path in venue.data_dir.iterdir()} == stored


def test_certify_takes_tls(files, venue_file):
    command = [*FIXGW, "certify", "--config", venue_file, "--port", "0", "--control-port", "0", "--timeout", "60"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, env=environment(), encoding="utf-8", **pipes) as run:
        try:
            run.host, run.port, url, _ = READY.fullmatch(run.stdout.readline()).groups()
            with Client(run, tls=trusting(files, "oms")) as client:
                client.log_on()
            assert http_request(url, "GET", "/api/v1/status")[1]["tls"] == {"client_certificates": True}
        finally:
            run.kill()


@needs_quickfix
def test_quickfix_trades_over_tls_with_a_client_certificate(tmp_path, files, venue_file):
    with VenueProcess(tmp_path, venue_file) as venue:
        (tmp_path / "oms.cfg").write_text(
            f"[DEFAULT]\nConnectionType=initiator\nSocketConnectHost=127.0.0.1\nSocketConnectPort={venue.port}\n"
            f"HeartBtInt=30\nStartTime=00:00:00\nEndTime=00:00:00\nDataDictionary={FIX44_XML}\nReconnectInterval=1\n"
            f"ClientCertificateFile={files / 'desk.pem'}\nClientCertificateKeyFile={files / 'desk.key'}\n"
            f"CertificationAuthoritiesFile={files / 'ca.pem'}\n"
            "[SESSION]\nBeginString=FIX.4.4\nSenderCompID=DESK\nTargetCompID=PHLX\n",
            encoding="utf-8",
        )
        command = [sys.executable, "-P", Path(__file__).with_name("quickfix_tls.py"), tmp_path / "oms.cfg"]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=TIMEOUT / 3)
        if "no TLS" in done.stderr or "HAVE_SSL" in done.stderr:
            pytest.skip("this QuickFIX wheel is built without TLS")
        assert done.returncode == 0, done.stdout + done.stderr + venue.log
        assert {"35=8", "11=Q1", "39=0"} <= set(done.stdout.splitlines()[-1].split("\x01"))
