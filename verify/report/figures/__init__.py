"""Figures as SVG. They are simple, and a report has dozens, so they are written directly and not plotted."""
