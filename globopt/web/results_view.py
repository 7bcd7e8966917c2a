"""Browse the reports and the stored runs."""

import re
from pathlib import Path

import streamlit as st

from globopt.analysis.means import class_means
from globopt.analysis.variants import with_variants
from globopt.report.result_tables import means_table
from globopt.store.folder import ResultsFolder
from globopt.store.frame import finished, to_frame

_PICTURE = re.compile(r"(?m)^!\[.*\]\((\w+\.png)\)$")
_LINKS_TO_FILES = re.compile(r"(?m)^\[(CSV|PDF)\]\(.*$")


def show(results_dir: Path, reports_dir: Path) -> None:
    what = st.radio("Browse", ["Reports", "Stored runs"], horizontal=True)
    if what == "Reports":
        _reports(reports_dir)
    else:
        _runs(results_dir)


def _reports(folder: Path) -> None:
    names = sorted(str(path.parent.relative_to(folder)) for path in folder.glob("**/report.md"))
    if not names:
        st.text(f"There are no reports in {folder} yet. Every sweep and experiment writes one.")
    elif name := st.selectbox("Report", names, index=None):
        text = (folder / name / "report.md").read_text("utf-8", "replace")
        for place, piece in enumerate(_PICTURE.split(_LINKS_TO_FILES.sub("", text))):
            if place % 2 == 0:
                st.markdown(piece)
            elif (folder / name / piece).is_file():
                st.image((folder / name / piece).read_bytes())


def _runs(folder: Path) -> None:
    frame = to_frame(ResultsFolder(folder, st.text).shards())
    frame = finished(frame[frame.status == "current"])
    if frame.empty:
        st.text(f"No runs are stored in {folder} yet.")
        return
    title = st.selectbox("Problems", sorted(frame.title.unique()))
    rows = with_variants(frame[frame.title == title])
    st.markdown(means_table(class_means(rows)).markdown())
    columns = ["solver", "variant", "p", "instance", "seed", "solved", "trials", "best_value"]
    st.dataframe(rows[[*columns, "seconds", "timing"]], hide_index=True)
    st.download_button("Download every column", rows.to_csv(index=False), "results.csv")
