"""nbval has no option for how it reaches its kernels, so we set that here."""

import os

import nbval.kernel
from jupyter_client.manager import KernelManager

from fishlab.training.kernels import connection

nbval.kernel.KernelManager = lambda **settings: KernelManager(**settings, **connection())


os.environ["FISHLAB_PROGRESS"] = "off"  # or what is printed would depend on the machine's speed
os.environ["FISHLAB_ANSWERS"] = "off"  # or a lesson would show what was last clicked in it
