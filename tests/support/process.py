"""A real `fixgw serve` process on free ports.

with VenueProcess(tmp_path, config={"extends": "phlx-2018"}) as venue:
    venue.perform("halt", underlying="XYZ")
    venue.restart()
    venue.get("halts")
"""

import http.client
import json
import os
import re
import signal
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import yaml

TIMEOUT = 60
FIXGW = (sys.executable, "-m", "fixgw")
READY = re.compile(r"ready fix=(\S+):(\d+) control=(http://\S+:(\d+))\n")
WINDOWS = sys.platform == "win32"


def environment(extra=None):
    """This process's environment without the user's own fixgw variables. A child's output is UTF-8 on any system."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("FIXGW_")}
    return inherited | {"PYTHONIOENCODING": "utf-8"} | (extra or {})


def run_fixgw(*arguments, cwd=None, env=None):
    """Run a command that ends by itself."""
    command = [*FIXGW, *map(str, arguments)]
    return subprocess.run(
        command, cwd=cwd, env=environment(env), capture_output=True, encoding="utf-8", timeout=TIMEOUT
    )


def http_request(url, method, path, body=None, headers=None):
    """The status and the decoded JSON of one request. A dict is sent as JSON, any other body as it is."""
    with closing(http.client.HTTPConnection(urlsplit(url).netloc, timeout=TIMEOUT)) as connection:
        connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body, headers or {})
        response = connection.getresponse()
        return response.status, json.loads(response.read())


class VenueProcess:
    """`config` is a profile's name, a path, or a mapping to write as the venue file; None is the demo venue."""

    def __init__(self, directory, config=None, *, memory=False, options=(), env=None):
        self.directory = Path(directory)
        self.directory.mkdir(parents=True, exist_ok=True)
        self.data_dir = self.directory / "data"
        self.log_path = self.directory / "venue.log"
        if isinstance(config, dict):
            (self.directory / "venue.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
            config = self.directory / "venue.yaml"
        self.options = [
            *(["--config", str(config)] if config else []),
            *(["--memory"] if memory else ["--data-dir", str(self.data_dir)]),
            *options,
        ]
        self.env = environment(env)
        self.port = self.control_port = 0
        self.process = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.kill()

    def start(self, *options):
        """Start and wait for the ready line. A second start has the same ports and data directory."""
        ports = ["--port", str(self.port), "--control-port", str(self.control_port)]
        with self.log_path.open("ab") as log:
            self.process = subprocess.Popen(
                [*FIXGW, "serve", *ports, *self.options, *options],
                cwd=self.directory,
                env=self.env,
                stdout=subprocess.PIPE,
                stderr=log,
                encoding="utf-8",
                creationflags=subprocess.CREATE_NEW_PROCESS_GROUP if WINDOWS else 0,
            )
        watchdog = threading.Timer(TIMEOUT, self.process.kill)
        watchdog.start()
        try:
            line = self.process.stdout.readline()
        finally:
            watchdog.cancel()
        ready = READY.fullmatch(line)
        if not ready:
            self.kill()
            raise AssertionError(f"fixgw serve printed {line!r} and not its ready line. Its log:\n{self.log}")
        self.host, self.port, self.control_url, self.control_port = ready[1], int(ready[2]), ready[3], int(ready[4])
        return self

    def stop(self):
        """Stop it as a service manager would, and return its exit status."""
        self.process.send_signal(signal.CTRL_BREAK_EVENT if WINDOWS else signal.SIGTERM)
        return self.wait()

    def kill(self):
        """End it with no chance to tidy up."""
        self.process.kill()
        self.wait()

    def wait(self):
        status = self.process.wait(TIMEOUT)
        self.process.stdout.close()
        return status

    def restart(self, *options, kill=False):
        if kill:
            self.kill()
        else:
            assert self.stop() == 0, self.log
        return self.start(*options)

    @property
    def log(self):
        return self.log_path.read_text(errors="replace", encoding="utf-8")

    def request(self, method, path, body=None, headers=None):
        return http_request(self.control_url, method, path, body, headers)

    def perform(self, action, /, **arguments):
        """Do a control action that must succeed."""
        return self._succeed("POST", f"/api/v1/actions/{action}", arguments)

    def get(self, route, /, **parameters):
        """Read a route such as "orders" or "books/XYZ351221C00050000"."""
        return self._succeed("GET", f"/api/v1/{route}?{urlencode(parameters)}")

    def _succeed(self, method, path, body=None):
        token = self.env.get("FIXGW_TOKEN")
        status, answer = self.request(method, path, body, {"Authorization": f"Bearer {token}"} if token else None)
        assert status == 200, f"{method} {path} answered {status}: {answer}"
        return answer
