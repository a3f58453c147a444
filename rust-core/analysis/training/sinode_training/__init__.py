"""Trains the models that Sinode's analyser embeds."""
