"""Point patterns: at what distances events cluster or keep apart."""
