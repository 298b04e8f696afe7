//! Reading and writing groups and spaces.
