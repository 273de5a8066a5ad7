"""The bounds on a YAML file, against a real process under a memory cap."""

import subprocess

import pytest

from tests.support.process import FIXGW, TIMEOUT, environment

pytest.importorskip("resource")

CAP_KIB = 200 * 1024
BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 30))
CASES = {
    "size": ("#" * 2**22 + "\n", {}, "larger than the limit of 4,194,304 bytes; FIXGW_YAML_BYTES"),
    "depth": ("[\n" * 10**6, {}, "nested more than 32 deep; FIXGW_YAML_DEPTH"),
    "aliases": (BOMB, {}, "more than 1,000,000 characters; FIXGW_YAML_ALIAS_CHARACTERS"),
    "more size": ("#" * 2**22 + "\nnope: 1", {"FIXGW_YAML_BYTES": "5000000"}, "line 2, column 1: unknown key 'nope'"),
    "most depth": ("{a: " * 10**5, {"FIXGW_YAML_DEPTH": "200"}, "nested more than 200 deep"),
    "fewer aliases": (BOMB, {"FIXGW_YAML_ALIAS_CHARACTERS": "50"}, "more than 50 characters"),
    "bad bound": ("a: 1", {"FIXGW_YAML_BYTES": "4M"}, "FIXGW_YAML_BYTES is '4M', and must be a whole number from 1 to"),
}


@pytest.mark.parametrize("case", CASES)
def test_a_file_is_refused_with_its_bound(tmp_path, case):
    text, variables, refusal = CASES[case]
    (tmp_path / "venue.yaml").write_text(text, encoding="utf-8")
    capped = ["sh", "-c", f'ulimit -d {CAP_KIB}; exec "$@"', "sh", *FIXGW]
    command = [*capped, "serve", "--config", "venue.yaml", "--port", "0", "--control-port", "0"]
    done = subprocess.run(
        command, cwd=tmp_path, env=environment(variables), capture_output=True, encoding="utf-8", timeout=TIMEOUT
    )
    assert done.returncode == 2
    assert refusal in done.stderr
