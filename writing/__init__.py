"""Tables whose text stays text, figures, and files written whole."""
