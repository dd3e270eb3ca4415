"""Making any emulator smaller."""
