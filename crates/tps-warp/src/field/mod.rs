//! The inverse at every cell of a grid.
//!
//! In each tile the mesh gives every cell a first guess (`guess`). Newton's method improves it in a table
//! of the spline (`table`) where a bound on that table's error (`bound`) allows, and else on the spline. On a fine grid
//! most cells are interpolated between others that are found in this way (`sparse`).

mod bound;
mod guess;
mod sparse;
mod table;

use ndarray::{Array3, ArrayViewMut3, Axis, aview2, s};
use spline_core::count::{expect_count, shaped};
use spline_core::{Exec, Threads};
use tps_fastgrid::Grid;

use self::sparse::{Block, STRIDE, Sparse};
use self::table::Table;
use crate::error::Error;
use crate::geometry::{Point, Rect};
use crate::mesh::{Mesh, pairs};
use crate::model::Warp;
use crate::tiles::{Tile, for_each_tile, zeros};

/// In source pixels.
const DEFAULT_TOLERANCE: f64 = 0.01;
/// Newton's method on the spline ends with a step below this share of the tolerance.
const LAST_STEP: f64 = 0.125;
/// The least tolerance is this many times the rounding.
const ROUNDING_MARGIN: f64 = 8.0;
const OUTLINE_PIECES: usize = 16;

/// A tile's sources, the cells that have only a guess yet, and its table.
type Progress = (Vec<Point>, Vec<usize>, Option<Table>);

/// The choices for a [`Field`].
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct FieldBuilder {
    tolerance: f64,
}

/// A plan for finding the source position of every cell of a grid of targets.
///
/// Where the map folds, a cell has several. It gets one where the image is not turned over.
///
/// Results are row-major. An unoptimised build is many times slower: see [the front page](crate#speed).
/// The examples of the methods go on from this one.
///
/// ```
/// use tps_warp::{Field, Grid, Warp};
///
/// // An image of 4 by 2 pixels of 10 m, under two cells of 20 m.
/// let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
/// let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
/// let warp = Warp::builder().fit(&pixels, &places)?;
/// let grid = Grid::from_bounds([100.0, 500.0, 140.0, 520.0], 2, 1)?;
/// let field = Field::builder().build(&warp, grid)?;
/// assert_eq!(field.grid().centre(1, 0), [130.0, 510.0]);
/// # Ok::<(), tps_warp::Error>(())
/// ```
#[doc(alias = "remap", alias = "map_coordinates")]
#[derive(Clone, Debug)]
pub struct Field<'a> {
    warp: &'a Warp,
    grid: Grid,
    tolerance: f64,
    pub(crate) mesh: Mesh,
    /// If there is one, cells whose sources lie outside it are of no interest.
    frame: Option<Rect>,
}

impl Default for FieldBuilder {
    fn default() -> Self {
        Self { tolerance: DEFAULT_TOLERANCE }
    }
}

impl FieldBuilder {
    /// No position is further than this from the true inverse, in source units. The default is 0.01.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance }
    }

    /// Plans the work.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let grid = Grid::from_bounds([100.0, 500.0, 140.0, 520.0], 2, 1)?;
    /// let plan = |tolerance| Field::builder().tolerance(tolerance).build(&warp, grid);
    /// // A tolerance that is refused comes back with the least one possible.
    /// let Err(Error::ToleranceTooTight { least, .. }) = plan(1e-20) else { panic!() };
    /// assert!(plan(least).is_ok());
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidTolerance`] unless the tolerance is positive and finite, [`Error::ToleranceTooTight`]
    /// if rounding could exceed it, [`Error::InvalidBounds`] for a grid beyond ±1e60, and [`Error::Grid`] or
    /// [`Error::Spline`] if the spline cannot be evaluated under it.
    pub fn build<'a>(&self, warp: &'a Warp, grid: Grid) -> Result<Field<'a>, Error> {
        let precision = 1e-3 * warp.sources.bounds.longer_side();
        let outline = Rect::checked(grid.bounds())?.outline(OUTLINE_PIECES);
        // Cells that the mesh does not cover are searched for one by one, so this need not be complete.
        let sources = outline.filter_map(|target| warp.search(target, None, precision));
        let region = Rect::around(sources.chain([warp.sources.bounds.min, warp.sources.bounds.max]));
        self.plan(warp, grid, region, None)
    }

    pub(crate) fn build_for_image<'a>(
        &self,
        warp: &'a Warp,
        grid: Grid,
        frame: Rect,
    ) -> Result<Field<'a>, Error> {
        Rect::checked(grid.bounds())?;
        self.plan(warp, grid, frame, Some(frame))
    }

    fn plan<'a>(
        &self,
        warp: &'a Warp,
        grid: Grid,
        region: Rect,
        frame: Option<Rect>,
    ) -> Result<Field<'a>, Error> {
        let tolerance = self.tolerance;
        if !(tolerance.is_finite() && tolerance > 0.0) {
            return Err(Error::InvalidTolerance { value: tolerance });
        }
        let mut least = 0.0_f64;
        for corner in region.outline(1) {
            least = least
                .max(ROUNDING_MARGIN * warp.rounding_error(corner, warp.eval(corner)?) / warp.resolution());
        }
        if tolerance < least {
            // With a little over, so that the figure as printed is accepted.
            return Err(Error::ToleranceTooTight { tolerance, least: 1.06 * least });
        }
        let mesh = Mesh::new(warp, region, Threads::One.into())?;
        // A looser one would gain nothing, and Newton's first step could pass for its last.
        Ok(Field { warp, grid, tolerance: tolerance.min(mesh.nodes.lattice.step), mesh, frame })
    }
}

impl Field<'_> {
    /// Starts a plan, with a tolerance of 0.01.
    pub fn builder() -> FieldBuilder {
        FieldBuilder::default()
    }

    /// The grid that it was planned for.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The source position of each cell's centre, as a row-major array of shape (2, rows, columns): x, then y.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let grid = Grid::from_bounds([100.0, 500.0, 140.0, 520.0], 2, 1)?;
    /// # let field = Field::builder().build(&warp, grid)?;
    /// assert_eq!(field.eval_many(Threads::All)?.round(), array![[[1.0, 3.0]], [[1.0, 1.0]]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NotConverged`] if a cell has no source, [`Error::Grid`] or [`Error::Spline`] if the spline
    /// cannot be evaluated there, [`Error::OutOfMemory`] and [`Error::Cancelled`].
    pub fn eval_many<'a>(&self, exec: impl Into<Exec<'a>>) -> Result<Array3<f64>, Error> {
        let mut sources = zeros([2, self.grid.height(), self.grid.width()])?;
        self.eval_into(0, 0, sources.view_mut(), exec)?;
        Ok(sources)
    }

    /// [`eval_many`](Self::eval_many) less the cells' centres: the displacements that register one image on
    /// another, when sources and targets are both in pixels.
    ///
    /// ```
    /// use tps_warp::{Field, Grid, Threads, Warp};
    ///
    /// let moving = [[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]];
    /// let warp = Warp::builder().fit(&moving, &moving.map(|[x, y]| [x + 3.0, y]))?;
    /// let field = Field::builder().build(&warp, Grid::new([0.0; 2], [1.0; 2], 8, 8)?)?;
    /// assert!((field.displacement_many(Threads::All)?[(0, 5, 5)] + 3.0).abs() <= 0.01);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval_many`](Self::eval_many).
    #[doc(alias = "flow")]
    pub fn displacement_many<'a>(&self, exec: impl Into<Exec<'a>>) -> Result<Array3<f64>, Error> {
        Ok(self.less_centres(self.eval_many(exec)?))
    }

    /// Not generic, so that it is optimised with this crate and not with the caller's.
    fn less_centres(&self, mut field: Array3<f64>) -> Array3<f64> {
        for ((axis, row, column), value) in field.indexed_iter_mut() {
            *value -= self.grid.centre(column, row)[axis];
        }
        field
    }

    /// Fills `out`, of shape (2, rows, columns), with the window whose first cell is at `column` and `row`.
    /// A cell gets the same bits whatever the window and the threads.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let grid = Grid::from_bounds([100.0, 500.0, 140.0, 520.0], 2, 1)?;
    /// # let field = Field::builder().build(&warp, grid)?;
    /// let mut second_cell = Array3::zeros((2, 1, 1));
    /// field.eval_into(1, 0, second_cell.view_mut(), Threads::All)?;
    /// assert_eq!(second_cell.round(), array![[[3.0]], [[1.0]]]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval_many`](Self::eval_many), [`Error::WrongShape`] unless `out` has two layers, and
    /// [`Error::WindowOutside`] if it sticks out of the grid.
    pub fn eval_into<'a>(
        &self,
        column: usize,
        row: usize,
        out: ArrayViewMut3<'_, f64>,
        exec: impl Into<Exec<'a>>,
    ) -> Result<(), Error> {
        self.fill([column, row], out, exec.into())
    }

    /// All the cells, into a plain slice. It is row-major: every x row by row, and then every y.
    ///
    /// ```
    /// # use tps_warp::ndarray::{Array2, Array3, array};
    /// # use tps_warp::{Error, Field, Grid, Kernel, Threads, Warp, Warper};
    /// # let pixels = [[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 2.0]];
    /// # let places = [[100.0, 520.0], [140.0, 520.0], [100.0, 500.0], [140.0, 500.0]];
    /// # let warp = Warp::builder().fit(&pixels, &places)?;
    /// # let grid = Grid::from_bounds([100.0, 500.0, 140.0, 520.0], 2, 1)?;
    /// # let field = Field::builder().build(&warp, grid)?;
    /// let mut sources = [0.0; 4];
    /// field.eval_into_slice(&mut sources, Threads::All)?;
    /// assert_eq!(sources.map(f64::round), [1.0, 3.0, 1.0, 1.0]);
    /// # Ok::<(), tps_warp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`eval_many`](Self::eval_many), and [`Error::WrongShape`] unless `out` holds exactly 2 × rows
    /// × columns numbers.
    pub fn eval_into_slice<'a>(&self, out: &mut [f64], exec: impl Into<Exec<'a>>) -> Result<(), Error> {
        self.eval_into(0, 0, shaped(out, [2, self.grid.height(), self.grid.width()])?, exec)
    }

    fn fill(&self, first: [usize; 2], out: ArrayViewMut3<'_, f64>, exec: Exec<'_>) -> Result<(), Error> {
        expect_count("coordinates in the result", 2, out.len_of(Axis(0)))?;
        for_each_tile(self.grid, first, out.permuted_axes([1, 2, 0]), &exec, |tile, mut out| {
            let (sources, [columns, rows]) = (self.solve(tile, &exec)?, tile.wanted.clone());
            for (y, mut out) in rows.zip(out.outer_iter_mut()) {
                let sources = &sources[y * tile.size[0]..][columns.clone()];
                if let Some(x) = sources.iter().position(|source| source[0].is_nan()) {
                    let (column, row) = (tile.first[0] + columns.start + x, tile.first[1] + y);
                    let (index, target) = (row * self.grid.width() + column, self.grid.centre(column, row));
                    return Err(Error::NotConverged { index, target });
                }
                (0..2).for_each(|axis| out.column_mut(axis).assign(&aview2(sources).slice(s![.., axis])));
            }
            Ok(())
        })
    }

    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The sources of the tile's cells, row by row. NaN marks those that have none, or none near the frame.
    pub(crate) fn solve(&self, tile: &Tile, exec: &Exec<'_>) -> Result<Vec<Point>, Error> {
        let centres = [tile.centres(0), tile.centres(1)];
        let alone = Exec::from(Threads::One).instruction_set(exec.simd());
        let (mut sources, mut open, table) = match self.solve_sparsely(tile, &centres, alone)? {
            Some(outcome) => outcome,
            None => {
                let mut sources = guess::from_mesh(&self.mesh, tile, &centres, self.frame);
                let table = self.table(&sources, 1, 0.0, alone)?;
                let open = match &table {
                    Some(table) => table.solve(&centres, &mut sources, exec.simd()),
                    None => (0..sources.len()).filter(|&cell| !sources[cell][0].is_nan()).collect(),
                };
                (sources, open, table)
            }
        };
        if self.frame.is_none() {
            open.extend((0..sources.len()).filter(|&cell| sources[cell][0].is_nan()));
            open.sort_unstable();
        }
        for (done, &cell) in open.iter().enumerate() {
            let (x, y) = (cell % tile.size[0], cell / tile.size[0]);
            let found = self.search(table.as_ref(), [centres[0][x], centres[1][y]], sources[cell]);
            sources[cell] = found.unwrap_or([f64::NAN; 2]);
            // A search in vain is slow, and without a frame one is enough for an error.
            if found.is_none()
                && self.frame.is_none()
                && tile.wanted[0].contains(&x)
                && tile.wanted[1].contains(&y)
            {
                open[done..].iter().for_each(|&cell| sources[cell] = [f64::NAN; 2]);
                break;
            }
        }
        Ok(sources)
    }

    /// On the spline itself. `guess` may be NaN.
    fn search(&self, table: Option<&Table>, target: Point, guess: Point) -> Option<Point> {
        table.and_then(|table| table.polish(self.warp, target, guess)).or_else(|| {
            self.warp.search(
                target,
                Some(guess).filter(|guess| !guess[0].is_nan()),
                LAST_STEP * self.tolerance,
            )
        })
    }

    /// Each of `guesses` stands for so many `cells`, which lie within `reach` of it.
    fn table(
        &self,
        guesses: &[Point],
        cells: usize,
        reach: f64,
        exec: Exec<'_>,
    ) -> Result<Option<Table>, Error> {
        let region = Rect::around_all(guesses).padded(self.mesh.nodes.lattice.step / 8.0 + reach);
        Table::new(self.warp, region, (guesses, cells), self.tolerance, exec)
    }

    /// `None` where it does not pay.
    fn solve_sparsely(
        &self,
        tile: &Tile,
        centres: &[Vec<f64>; 2],
        exec: Exec<'_>,
    ) -> Result<Option<Progress>, Error> {
        let Some(sparse) = Sparse::over(tile, self.grid, self.warp, self.tolerance) else { return Ok(None) };
        let places = [sparse.nodes.centres(0), sparse.nodes.centres(1)];
        let mut nodes = guess::from_mesh(&self.mesh, &sparse.nodes, &places, self.frame);
        let Some(table) = self.table(&nodes, STRIDE * STRIDE, sparse.spacing, exec)? else { return Ok(None) };
        // The second time leaves them little but the table's own error, which the cubics enlarge.
        table.solve(&places, &mut nodes, exec.simd());
        for node in table.solve(&places, &mut nodes, exec.simd()) {
            let target = [places[0][node % places[0].len()], places[1][node / places[0].len()]];
            nodes[node] = self.search(Some(&table), target, nodes[node]).unwrap_or([f64::NAN; 2]);
        }

        let (verdicts, mut sources) = (
            sparse.judge(self.warp, &nodes, self.tolerance)?,
            sparse.interpolate(&nodes, tile.size, exec.simd()),
        );
        let guesses = verdicts
            .contains(&Block::Unknown)
            .then(|| guess::from_mesh(&self.mesh, tile, centres, self.frame));
        let (blocks, mut cells) = (pairs(&sparse.blocks().map(|count| 0..count)), Vec::new());
        for (block, verdict) in blocks.zip(verdicts).filter(|(_, verdict)| *verdict != Block::Done) {
            let [columns, rows] =
                [0, 1].map(|axis| STRIDE * block[axis]..tile.size[axis].min(STRIDE * (block[axis] + 1)));
            for row in rows {
                let (start, end) = (row * tile.size[0] + columns.start, row * tile.size[0] + columns.end);
                if let Some(guesses) = guesses.as_ref().filter(|_| verdict == Block::Unknown) {
                    sources[start..end].copy_from_slice(&guesses[start..end]);
                }
                let own = columns.clone().zip(&sources[start..end]).filter(|(_, source)| !source[0].is_nan());
                cells.extend(own.map(|(column, _)| [column, row]));
            }
        }
        let open = table.solve_some(centres, &cells, &mut sources, exec.simd());
        Ok(Some((sources, open, Some(table))))
    }
}
