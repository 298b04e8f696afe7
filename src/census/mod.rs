//! Counting, listing and classifying.
