"""Modbus TCP: values in holding registers."""
