"""Replenishment of totes from pallets, wave by wave, after Zhang et al."""
