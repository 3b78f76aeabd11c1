//! Filling missing distances.
