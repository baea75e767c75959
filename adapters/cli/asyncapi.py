"""`wcs asyncapi`."""


def asyncapi() -> None:
    """Print the AsyncAPI description of the MQTT topics."""
    from adapters.mqtt.asyncapi import document_text

    print(document_text(), end="")
