"""Reading users' text: encodings, lines, numbers and times."""
