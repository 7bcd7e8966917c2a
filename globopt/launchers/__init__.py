"""Where a plan's jobs run: in this process, side by side on this machine, or on SLURM."""
