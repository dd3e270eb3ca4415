"""Making any emulator smaller. *Links* are edges if it is symmetric, and else arcs."""
