"""The one door for what users type or save."""
