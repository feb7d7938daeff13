//! The drive and the load of an actuator.

#[derive(Clone, Debug)]
pub struct TransientPlan {
    pub duration: f64,
}
