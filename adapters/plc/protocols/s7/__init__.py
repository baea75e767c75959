"""Siemens S7: values in data blocks."""
