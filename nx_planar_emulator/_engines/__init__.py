"""The two engines that exploit separators, the network that they work on, and their costs."""
