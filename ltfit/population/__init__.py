"""Many devices at once: Vf bins, arrays and Monte Carlo. Nothing here knows of files."""
