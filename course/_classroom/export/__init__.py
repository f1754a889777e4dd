"""The things that ``course export`` makes: slides, a book, and a course for nbgrader."""
