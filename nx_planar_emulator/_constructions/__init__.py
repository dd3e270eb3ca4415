"""Terminal distances and emulators, from arrays to arrays."""
