"""Results as text, JSON, plots and workbooks. Nothing here knows how they were made."""
