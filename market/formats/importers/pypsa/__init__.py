"""The CSV folders that PyPSA exports."""

from .network import is_pypsa_folder, read_pypsa

__all__ = ["is_pypsa_folder", "read_pypsa"]
