"""The routed emulator."""
