"""Tables and plots, written as Markdown, LaTeX, CSV, PNG and PDF."""
