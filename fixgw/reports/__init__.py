"""One result model, shown in the terminal and written as JUnit, JSON and HTML."""
