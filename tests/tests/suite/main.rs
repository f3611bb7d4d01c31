//! Tests of the suite itself: the oracle is right, and a faulty back end fails.

mod faulty;
mod faulty_kernels;
mod oracle;
