"""Empty-space search (Zhang et al., Into the Void, section IV)."""
