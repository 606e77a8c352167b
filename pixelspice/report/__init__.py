"""Results for people and for other programs: tables, plots, HTML and the terminal."""
