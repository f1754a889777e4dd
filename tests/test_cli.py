import numpy as np
import pytest

from course.cli import main
from course.generators import RANDU


def test_course_test_prints_the_battery(tmp_path, capsys):
    path = tmp_path / "난수.csv"
    np.savetxt(
        path, np.c_[np.arange(10_000) ** 2, RANDU().random(10_000)], header="k u", comments=""
    )
    assert main(["test", str(path)]) == 1
    assert "Pass --column k or --column u." in capsys.readouterr().err
    assert main(["test", str(path), "--column", "k"]) == 1
    assert "u[2] is 4.0, but uniforms lie in [0, 1]" in capsys.readouterr().err
    assert main(["test", str(path), "--column", "u"]) == 0
    (line,) = (line for line in capsys.readouterr().out.splitlines() if "✗" in line)
    assert "serial, triples" in line


def test_jupyter_options_in_the_wrong_place_are_explained(capsys):
    with pytest.raises(SystemExit):
        main(["start", "x", "--port", "8900"])
    assert "go after --" in capsys.readouterr().err
