"""The wording, inputs and charts that belong to one question, one module a page."""
