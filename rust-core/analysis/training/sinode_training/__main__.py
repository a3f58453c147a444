"""`python -m sinode_training`. Worker processes cannot import this module, so it holds nothing."""

from .pipeline import main

main()
