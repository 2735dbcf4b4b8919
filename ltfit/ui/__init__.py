"""The local page: a thin front end over `workflows`."""
