"""The engines that compute distances, and what is built on any of them."""
