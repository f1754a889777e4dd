"""``python -m course.papers``: run every stored experiment again, and replace its file."""

from course.papers._reproduce import PAPERS

for paper in PAPERS.values():
    paper.store(paper.run(quick=False, n_jobs=-1))
