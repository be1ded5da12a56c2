"""The words, inputs and pictures that belong to one question, one sub-package a page."""
