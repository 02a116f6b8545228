//! What a suite returns: errors, each with its limit.

pub struct Case {
    pub name: String,
    pub checks: Vec<Check>,
}

pub struct Check {
    pub what: String,
    pub error: f64,
    pub limit: f64,
}

pub fn check(what: impl Into<String>, error: f64, limit: f64) -> Check {
    Check { what: what.into(), error, limit }
}

pub fn holds(what: impl Into<String>, is_true: bool) -> Check {
    check(what, f64::from(!is_true), 0.0)
}
