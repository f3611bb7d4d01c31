//! What only the library for hosts has.

mod options;

mod network;

mod queries;

mod failure;
