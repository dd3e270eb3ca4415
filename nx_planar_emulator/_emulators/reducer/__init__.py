"""Making any emulator smaller. *Links* are edges if its measure is symmetric, and else arcs."""
