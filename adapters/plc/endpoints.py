"""Where a PLC is, and how its protocol is spoken."""

from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, field_validator, model_validator

from wcs.site.table import Name, Table


def _without_port(host: str) -> str:
    if host.count(":") == 1:  # an IPv6 address has more
        raise ValueError("a host cannot hold a port; use the key port")
    return host


Host = Annotated[
    str, Field(pattern=r"^[A-Za-z0-9_.:%-]+$", max_length=253), AfterValidator(_without_port)
]
Port = Annotated[int, Field(ge=1, le=65535)]
Order = Literal["big", "little"]
Policy = Literal["None", "Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss"]

OPCUA_PORT = 4840
OPCUA_FILES = ("certificate", "key", "server_certificate", "server_key")


class EndpointTable(Table):
    id: Name
    poll: Annotated[float, Field(ge=0.001, le=60)] = 0.02  # seconds
    timeout: Annotated[float, Field(ge=0.01, le=600)] = 2.0  # seconds, for each request

    def beside(self, folder: Path) -> Self:
        """With the files that it names taken as relative to the folder."""
        files = {key: folder / value for key, value in self if isinstance(value, Path)}
        return self.model_copy(update=files)


class ModbusEndpoint(EndpointTable):
    protocol: Literal["modbus"]
    host: Host
    port: Port = 502
    unit: Annotated[int, Field(ge=0, le=255)] = 1
    word_order: Order = "big"  # big: a u32's high word is in its first register
    text_order: Order = "big"  # big: a register's first character is in its high byte
    read_gaps: bool = True  # a read may span registers that are not in the map


class S7Endpoint(EndpointTable):
    protocol: Literal["s7"]
    host: Host
    port: Port = 102
    rack: Annotated[int, Field(ge=0, le=7)] = 0
    slot: Annotated[int, Field(ge=0, le=31)] = 1


class OpcUaEndpoint(EndpointTable):
    protocol: Literal["opcua"]
    url: str
    namespace: Annotated[str, Field(min_length=1)] = "urn:wcs:plc"
    security_policy: Policy = "None"
    security_mode: Literal["Sign", "SignAndEncrypt"] = "SignAndEncrypt"
    certificate: Path | None = None  # the gateway's
    key: Path | None = None
    server_certificate: Path | None = None  # the only one that the gateway trusts
    server_key: Path | None = None  # for an emulated PLC
    user: Annotated[str, Field(min_length=1)] | None = None
    password_env: Annotated[str, Field(pattern=r"^[A-Za-z_][A-Za-z0-9_]*$")] | None = None

    @property
    def host(self) -> str:
        return urlsplit(self.url).hostname or ""

    @property
    def port(self) -> int:
        return urlsplit(self.url).port or OPCUA_PORT

    @field_validator("url")
    @classmethod
    def _check_url(cls, url: str) -> str:
        parts = urlsplit(url)
        if "@" in parts.netloc:
            raise ValueError("a url cannot hold a login; use the keys user and password_env")
        if parts.scheme != "opc.tcp" or not parts.hostname or parts.port == 0:
            raise ValueError("a url looks like opc.tcp://host:4840")
        return url

    @model_validator(mode="after")
    def _check_security(self) -> Self:
        if self.security_policy == "None":
            for key in ("security_mode", *OPCUA_FILES):
                if key in self.model_fields_set:
                    raise ValueError(f"{key} needs a security_policy, such as 'Basic256Sha256'")
        elif not (self.certificate and self.key and self.server_certificate):
            raise ValueError("a security_policy needs certificate, key and server_certificate")
        if (self.user is None) != (self.password_env is None):
            raise ValueError(
                "user goes with password_env, the environment variable that holds the password"
            )
        return self


Endpoint = Annotated[ModbusEndpoint | S7Endpoint | OpcUaEndpoint, Field(discriminator="protocol")]
