"""What reports and exports share: tables whose text stays text, and files written whole."""
