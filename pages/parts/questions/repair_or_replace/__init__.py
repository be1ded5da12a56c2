"""The words, inputs and pictures of the Repair or replace page."""
