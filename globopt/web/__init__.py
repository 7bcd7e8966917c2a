"""The web page, on Streamlit. `app.py` is the script that it runs for every change."""
