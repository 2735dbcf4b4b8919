"""One function for each job. `ltfit` re-exports them as the public API."""
