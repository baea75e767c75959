"""Offline models, one for each question that a designer asks."""
