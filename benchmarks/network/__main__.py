"""Score the verdicts and station health on every INMET station of Rio Grande do Sul and Santa Catarina.

python -m benchmarks.network [--data-dir FOLDER]
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.network import bearing, health, importing, labels, planted
from windstream.settings import Settings
from windstream.store.opening import open_database

# Each is a module whose `figures(database)` yields Figures from the imported network.
STUDIES = (labels, health, bearing, planted)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data-dir",
        type=Path,
        help="keep the import here; if it exists, score it as it is and time no import",
    )
    kept = parser.parse_args().data_dir
    with TemporaryDirectory(prefix="windstream-") as folder:
        data_dir = (kept or Path(folder) / "data").resolve()
        figures = [] if data_dir.exists() else list(importing.figures(data_dir))
        with open_database(Settings(data_dir=data_dir, database_url=None)) as database:
            figures += [figure for study in STUDIES for figure in study.figures(database)]
    print(
        "| Item | Figure | Tuning stations | Set-aside stations | Target | Met |\n|---|---|---|---|---|---|"
    )
    for figure in sorted(figures, key=lambda figure: figure.item):
        print(figure.as_row())


if __name__ == "__main__":
    main()
