//! Which cells of a map get a value. The answer for a cell depends on its centre alone, so windows match.

mod discs;
mod footprint;
mod mesh;
mod outline;
mod polygons;
mod row;
mod space;

use self::discs::Discs;
use self::footprint::Footprint;
use self::outline::outline;
pub use self::polygons::Edge;
use self::polygons::Polygons;
use self::row::Row;
pub use self::space::Space;

/// It keeps what is in a polygon or in a disc.
pub struct Mask {
    polygons: Option<Polygons>,
    discs: Option<Discs>,
}

impl Mask {
    /// What `places` surround or nearly touch. With it come those of them that are no strays.
    pub fn auto(space: Space, places: &[[f64; 2]]) -> (Self, Vec<[f64; 2]>) {
        let footprint = Footprint::auto(space, places);
        let discs = Discs::new(space, footprint.beads(), space.distance(footprint.margin));
        let company = places.iter().copied().filter(|&place| !footprint.is_stray(place)).collect();
        (Self { polygons: outline(&footprint.mesh), discs: Some(discs) }, company)
    }

    pub fn hull(space: Space, places: &[[f64; 2]]) -> Self {
        Self { polygons: outline(&Footprint::hull(space, places).mesh), discs: None }
    }

    pub fn near(space: Space, places: &[[f64; 2]], distance: f64) -> Self {
        Self { polygons: None, discs: Some(Discs::new(space, places.to_vec(), distance)) }
    }

    /// Each polygon is the edges of its rings.
    pub fn within(polygons: Vec<Vec<Edge>>) -> Self {
        Self { polygons: Some(Polygons::new(polygons)), discs: None }
    }

    /// The box of its polygons.
    pub fn bounds(&self) -> Option<[f64; 4]> {
        self.polygons.as_ref().map(Polygons::bounds)
    }

    /// Whether it keeps each cell of the row at `y`. Their centres `xs` rise.
    pub fn keeps(&self, xs: &[f64], y: f64, are_longitudes: bool) -> Vec<bool> {
        let mut kept = vec![false; xs.len()];
        let mut row = Row { xs, y, is_periodic: are_longitudes, kept: &mut kept };
        self.polygons.iter().for_each(|polygons| polygons.mark(&mut row));
        self.discs.iter().for_each(|discs| discs.mark(&mut row));
        kept
    }
}
