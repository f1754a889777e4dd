"""A regular package, since Ciw installs a top-level `tests` that would hide a namespace one."""
