//! Sinode's control center and its web pages.
