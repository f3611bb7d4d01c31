//! Tests of the HAL and of the dispatchers that it has.

mod conformance;
