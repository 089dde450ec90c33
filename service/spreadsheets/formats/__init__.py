"""Bytes to sheets: encodings, CSV and xlsx."""
