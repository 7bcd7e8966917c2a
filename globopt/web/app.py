"""The page's two views. Its arguments are the program's name and the two folders."""

import sys
from pathlib import Path

import streamlit as st

from globopt.web import results_view, solve_view

program, results_dir, reports_dir = sys.argv[1:]
st.set_page_config(page_title="globopt", layout="wide")
st.title("globopt")
solving, results = st.tabs(["Solve", "Results"])
with solving:
    solve_view.show(program)
with results:
    # A fragment, so that browsing does not redraw the other view.
    st.fragment(results_view.show)(Path(results_dir), Path(reports_dir))
