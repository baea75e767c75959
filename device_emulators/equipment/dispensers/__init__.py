"""Placeholder."""

from device_emulators.device import Device

KINDS: dict[str, type[Device]] = {}
