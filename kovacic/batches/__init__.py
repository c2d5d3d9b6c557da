"""Many questions: their files, and their answers in order."""
