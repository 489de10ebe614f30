//! Teaching: the completeness proof carried out on a goal, and proofs that a person writes.

pub mod by_hand;
pub mod explain;
