"""Machinery: cached tasks, their keys, the store and the cluster. It knows no subject."""

from .cached_task import gather, stream, task
