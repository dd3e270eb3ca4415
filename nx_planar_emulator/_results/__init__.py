"""From arrays to what users get: dicts, matrices, emulators, embeddings and snapshots."""
