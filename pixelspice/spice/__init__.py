"""Decks, process kits, running ngspice and reading its output."""
