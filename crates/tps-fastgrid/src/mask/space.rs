//! Distance in the plane, or on the sphere, where coordinates and distances are in degrees.

#[derive(Clone, Copy, PartialEq)]
pub enum Space {
    Plane,
    Sphere,
}

pub type Vector = [f64; 3];

impl Space {
    /// A place as a point of the plane z = 0, or of the unit sphere.
    pub fn vector(self, [x, y]: [f64; 2]) -> Vector {
        if self == Self::Plane {
            return [x, y, 0.0];
        }
        let ((east, ahead), (up, out)) = (x.to_radians().sin_cos(), y.to_radians().sin_cos());
        [out * ahead, out * east, up]
    }

    /// The place of a vector, which on the sphere may have any length.
    pub fn place(self, [x, y, z]: Vector) -> [f64; 2] {
        match self {
            Self::Plane => [x, y],
            Self::Sphere => [y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees()],
        }
    }

    /// The distance between places whose vectors are `chord` apart.
    pub fn distance(self, chord: f64) -> f64 {
        match self {
            Self::Plane => chord,
            Self::Sphere => 2.0 * (0.5 * chord).min(1.0).asin().to_degrees(),
        }
    }

    /// How far in x a circle round a place at `y` reaches along the row at `row`, if it meets it.
    pub fn half_width(self, radius: f64, y: f64, row: f64) -> Option<f64> {
        let apart = (row - y).abs();
        (apart <= radius).then(|| match self {
            Self::Plane => (radius - apart).sqrt() * (radius + apart).sqrt(),
            Self::Sphere if radius >= 180.0 => 180.0,
            Self::Sphere => {
                // The haversine formula, solved for the longitude.
                let [less, more] = [radius - apart, radius + apart].map(|arc| (0.5 * arc).to_radians().sin());
                let share = less * more / (y.to_radians().cos() * row.to_radians().cos()).abs();
                2.0 * share.min(1.0).sqrt().asin().to_degrees()
            }
        })
    }

    /// No less than [`Self::half_width`] for any y from `low` to `high`.
    pub fn most_half_width(self, radius: f64, [low, high]: [f64; 2], row: f64) -> Option<f64> {
        let widest = match self {
            Self::Plane => row,
            Self::Sphere if radius >= 90.0 => return Some(180.0),
            Self::Sphere => {
                (row.to_radians().sin() / radius.to_radians().cos()).clamp(-1.0, 1.0).asin().to_degrees()
            }
        };
        self.half_width(radius, widest.clamp(low, high), row)
    }
}

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub fn norm(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// The point that is `share` of the way from `a` to `b`.
pub fn between(a: Vector, b: Vector, share: f64) -> Vector {
    [0, 1, 2].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}
