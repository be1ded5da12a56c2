"""From the single questions to a plan for the whole fleet.

Import from the modules: a study uses `replay`, so this file must not import the studies.
"""
