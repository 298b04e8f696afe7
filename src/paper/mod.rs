//! The algorithms and models of Li and Qiao.
