"""The Textual interface. It holds no gear or measuring logic."""
