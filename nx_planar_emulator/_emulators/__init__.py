"""The emulator constructions."""
