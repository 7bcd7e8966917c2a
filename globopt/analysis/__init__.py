"""From the frame of stored results to frames of figures. Nothing here solves or writes."""
