"""The file that one of the CDC's forecast hubs accepts. `submission.py` has the order of the steps."""
