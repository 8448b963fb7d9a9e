"""Words, numbers and charts for a terminal. The commands and the dashboard share them."""
