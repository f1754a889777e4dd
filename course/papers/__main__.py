"""``python -m course.papers``: run the stored experiments again, and replace their files."""

from course.papers import simulation_results as paper

for name in paper._EXPERIMENTS:
    means = paper._means(paper.experiment(name, n_jobs=-1))
    origin = f"# python -m course.papers; seed {paper.SEED}; {paper.REPLICATIONS} replications\n"
    text = origin + means.to_csv(index=False, float_format="%.5f", lineterminator="\n")
    paper._path(name).write_text(text, encoding="utf-8", newline="\n")
