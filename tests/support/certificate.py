"""A self-signed certificate for 127.0.0.1, and for no name."""

import subprocess


class Certificate:
    def __init__(self, folder):
        self.file, self.key = folder / "certificate.pem", folder / "key.pem"
        kind = ["-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]
        subject = ["-subj", "/CN=busbridge tests", "-addext", "subjectAltName=IP:127.0.0.1"]
        files = ["-out", self.file, "-keyout", self.key]
        subprocess.run(["openssl", "req", *kind, *subject, *files], check=True, capture_output=True)
