"""Tests of one device against the contract. They do no I/O but through the link they are given."""
