"""Run a notebook on the Python that the course is installed in."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode

from course._classroom.jupyter import KERNEL, own_kernel


@contextmanager
def client_for(notebook: NotebookNode, seconds: int, **options: Any) -> Iterator[NotebookClient]:
    """Yield a client that allows each cell so many seconds."""
    with own_kernel() as private, warnings.catch_warnings():
        # On Windows, Jupyter's messaging library warns that it starts one more thread. That is
        # harmless, and a student can do nothing about it.
        warnings.filterwarnings("ignore", "Proactor event loop", RuntimeWarning)
        specs = KernelSpecManager(kernel_dirs=[str(private / "kernels")])
        yield NotebookClient(
            notebook,
            km=AsyncKernelManager(kernel_name=KERNEL["name"], kernel_spec_manager=specs),
            timeout=seconds,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            **options,
        )
