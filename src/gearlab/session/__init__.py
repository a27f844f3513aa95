"""The session manager, which the TUI and the plain command line both drive."""
