"""The routed emulator and its reducer."""
