//! Sinode's monitor for Kotlin, Swift and Python, through uniffi.
