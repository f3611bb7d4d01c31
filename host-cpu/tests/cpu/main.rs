//! The CPU back end, through its public interface.

mod conformance;
