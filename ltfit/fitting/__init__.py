"""Curves in, fitted models out. Nothing here knows of files or simulators."""
