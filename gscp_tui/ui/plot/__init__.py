"""The one way to draw a plot: describe a `Chart`, and hand it to `Plot` or to `draw_chart`."""
