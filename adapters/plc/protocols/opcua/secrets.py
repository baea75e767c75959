"""The certificates, keys and password that an endpoint names."""

import os
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey, RSAPublicKey

from adapters.plc.endpoints import OpcUaEndpoint
from adapters.plc.protocols.session import cause
from adapters.plc.tags import SetupError

PEM = b"-----BEGIN"


def password(endpoint: OpcUaEndpoint) -> str | None:
    if endpoint.password_env is None:
        return None
    if not (found := os.environ.get(endpoint.password_env)):
        raise SetupError(
            f"PLC {endpoint.id}: set {endpoint.password_env} to the password of {endpoint.user}"
        )
    return found


def certificate(endpoint: OpcUaEndpoint, key: str) -> x509.Certificate:
    path, data = _file(endpoint, key)
    load = x509.load_pem_x509_certificate if PEM in data else x509.load_der_x509_certificate
    try:
        found = load(data)
        if isinstance(found.public_key(), RSAPublicKey):
            return found
    except (ValueError, UnsupportedAlgorithm):
        pass
    raise SetupError(f"PLC {endpoint.id}: {key} {path} is not an RSA certificate in PEM or DER")


def private_key(endpoint: OpcUaEndpoint, key: str, owner: x509.Certificate) -> RSAPrivateKey:
    path, data = _file(endpoint, key)
    load = serialization.load_pem_private_key if PEM in data else serialization.load_der_private_key
    try:
        # The key is our own, and its check would hold up the loop at each reconnection.
        found = load(data, None, unsafe_skip_rsa_key_validation=True)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise SetupError(
            f"PLC {endpoint.id}: {key} {path} is not a key in PEM or DER without a passphrase"
        ) from None
    if not isinstance(found, RSAPrivateKey) or found.public_key() != owner.public_key():
        raise SetupError(f"PLC {endpoint.id}: {key} {path} does not belong to its certificate")
    return found


def application_uri(owner: x509.Certificate) -> str | None:
    """Peers refuse an application that gives another URI than its certificate does."""
    for extension in owner.extensions:
        if isinstance(extension.value, x509.SubjectAlternativeName):
            for uri in extension.value.get_values_for_type(x509.UniformResourceIdentifier):
                return uri
    return None


def _file(endpoint: OpcUaEndpoint, key: str) -> tuple[Path, bytes]:
    path: Path | None = getattr(endpoint, key)
    if path is None:
        raise SetupError(f"PLC {endpoint.id}: add {key}, the path of that file")
    try:
        return path, path.read_bytes()
    except OSError as error:
        raise SetupError(f"PLC {endpoint.id}: cannot read {key} {path}: {cause(error)}") from None
