//! How a choice is told to the trace.

use crate::trace::Method;

pub(super) const FORCED: &str = "the caller forced this matcher";

pub(super) const fn method(name: &'static str, reason: &'static str) -> Method {
    Method { name, reason }
}
